// Short, valid input is the commonest, and the bookkeeping of windows would take as long as converting it.
// These functions decline at a fault, and the general ones then find its place or replace it.

import { MAX_ON_HEAP } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { chosenBackend } from '../../engine/backend.ts';
import type { Route } from '../../engine/route.ts';
import { SCRATCH_SIZE } from '../../engine/window.ts';
import { strictDecoder } from '../unicode/utf8-native.ts';
import { nativeRoute, tryDecode } from './natives.ts';
import { type Decoding, DONE, type Encoding, newCursor } from './scheme.ts';
import { readUnits } from './strings.ts';
import { wipe, workspace } from './workspace.ts';

/** Node 20 decodes 32 bytes of ASCII in 60 ns, and we in 150 ns. Up to 16 we are level. */
const asciiDecoder: Route<TextDecoder | false> = /* @__PURE__ */ nativeRoute(() => {
  const form = strictDecoder();
  return form && { form, from: 17 };
});

function isAscii(bytes: Uint8Array): boolean {
  for (let i = 0; i < bytes.length; i++) if (bytes[i] >= 0x80) return false;
  return true;
}

/** Whether input of this length takes the short path. A user who chose `simd` gets the kernels. */
export function isShort(length: number): boolean {
  return length <= MAX_ON_HEAP && chosenBackend !== 'simd';
}

/** The text of short bytes. */
export function decodeShort(decoding: Decoding, bytes: Uint8Array): string | undefined {
  const read = decoding.short?.pick(bytes.length);
  if (read) return read(bytes);
  const decoder = decoding.keepsAscii && asciiDecoder.pick(bytes.length);
  const ascii = decoder && isAscii(bytes) && tryDecode(decoder, bytes);
  if (ascii) return ascii;
  const cursor = newCursor();
  const space = workspace(false);
  try {
    const fault = decoding.decode(bytes, bytes.length, space.units, cursor);
    const text = fault === DONE ? readUnits(space, cursor.written) : undefined;
    wipe(space, cursor.written);
    return text;
  } catch (error) {
    space.bytes.fill(0, 0, SCRATCH_SIZE);
    throw error;
  }
}

/** The bytes of short text. */
export function encodeShort(encoding: Encoding, text: string): Bytes | undefined {
  const { length } = text;
  const cursor = newCursor();
  if (encoding.fixedWidth) {
    const out = new Uint8Array(encoding.widest * length);
    encoding.encode(text, length, out, cursor);
    return cursor.read === length ? out : undefined;
  }
  const shortcut = encoding.shortcut.pick(length);
  const whole = shortcut ? shortcut(text) : undefined;
  if (whole) return whole;
  const space = workspace(false);
  try {
    encoding.encode(text, length, space.bytes, cursor);
    encoding.finish?.(space.bytes, cursor);
    const out = space.bytes.slice(0, cursor.written);
    wipe(space, (cursor.written + 1) >> 1);
    return cursor.read === length ? out : undefined;
  } catch (error) {
    space.bytes.fill(0, 0, SCRATCH_SIZE);
    throw error;
  }
}
