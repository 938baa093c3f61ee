// The public UTF-16 charsets. They also convert a `Uint16Array`, which is UTF-16 in the byte order of the machine.

import { invalidArgument } from '../core/arguments.ts';
import { once } from '../core/once.ts';
import { isLossy, makeCharset, undecodable } from './convert/charset.ts';
import { decode } from './convert/decode.ts';
import { newCursor, type Scheme } from './convert/scheme.ts';
import { isLittleEndian } from './convert/workspace.ts';
import { UTF16BE, UTF16LE } from './schemes/utf16.ts';
import type { TextOptions, Utf16Charset } from './types.ts';

const machineScheme = /* @__PURE__ */ once(() => (isLittleEndian() ? UTF16LE : UTF16BE));
const machineCharset = /* @__PURE__ */ once(() => makeCharset(machineScheme()));

function toUnits(text: string, options?: TextOptions): ReturnType<typeof Uint16Array.of> {
  return new Uint16Array(machineCharset().toBytes(text, options).buffer);
}

function fromUnits(units: Uint16Array, options?: TextOptions): string {
  if (Reflect.get(Uint16Array.prototype, Symbol.toStringTag, units) !== 'Uint16Array') {
    throw invalidArgument('units must be a Uint16Array: use fromBytes for bytes');
  }
  const lossy = isLossy(options);
  if (units.length === 0) return '';
  const cursor = newCursor();
  const bytes = new Uint8Array(units.buffer, units.byteOffset, units.byteLength);
  const text = decode(machineScheme().decoding(), bytes, cursor, lossy);
  if (text === undefined) throw undecodable('utf-16', cursor.read / 2);
  return text;
}

/** The public object for a byte order of UTF-16. */
function makeUtf16(scheme: Scheme): Utf16Charset {
  return Object.freeze({ ...makeCharset(scheme), toUnits, fromUnits });
}

/**
 * UTF-16 with the low byte first, as Windows writes it.
 *
 * @example
 * ```ts
 * import { utf16le } from 'hardbytes/text';
 *
 * utf16le.toBytes('A€'); // Uint8Array [0x41, 0x00, 0xac, 0x20]
 * utf16le.fromUnits(Uint16Array.of(0x41, 0x20ac)); // 'A€'
 * ```
 */
export const utf16le: Utf16Charset = /* @__PURE__ */ makeUtf16(UTF16LE);

/**
 * UTF-16 with the high byte first.
 *
 * @example
 * ```ts
 * import { utf16be } from 'hardbytes/text';
 *
 * utf16be.fromBytes(Uint8Array.of(0x00, 0x41, 0x20, 0xac)); // 'A€'
 * ```
 */
export const utf16be: Utf16Charset = /* @__PURE__ */ makeUtf16(UTF16BE);
