// Shortcuts for conversions that are plain copies: ASCII in most encodings, Latin-1, and UTF-16LE.

import { allocate, MAX_ON_HEAP } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { Native } from '../../engine/route.ts';
import { isWellFormed, nativesAreFast, nodeBuffer, nodeCopier } from './natives.ts';
import type { DecodeShortcut, EncodeShortcut } from './scheme.ts';

/** V8 answers at once for a string that it stores in single bytes. */
function isLatin1(text: string): boolean {
  // A match leaves the text in `RegExp.input`, so a second match takes it out again.
  return !(/[^\0-\xff]/.test(text) && /^/.test(''));
}

/** The bytes of a short text if every unit is below `limit`. */
function narrow(text: string, limit: number): Bytes | undefined {
  if (text.charCodeAt(0) >= limit) return undefined;
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= limit) return undefined;
    bytes[i] = unit;
  }
  return bytes;
}

/** Decodes ASCII, or with a `limit` of 0x100 Latin-1. */
export function readNarrow(limit: number): Native<DecodeShortcut> | undefined {
  const node = nodeCopier('latin1');
  const isAscii = nodeBuffer()?.isAscii;
  if (!(node && isAscii)) return undefined;
  const form: DecodeShortcut = (bytes, cursor) => {
    if (limit === 0x80 && !isAscii(bytes)) return '';
    cursor.read = bytes.length;
    return node.slice.call(bytes, 0, bytes.length);
  };
  // Node moves a shorter array off the heap before it works on it, which takes longer than a loop.
  return { form, from: MAX_ON_HEAP + 1 };
}

/** Encodes ASCII, which alone has as many UTF-8 bytes as units, or with a `limit` of 0x100 Latin-1. */
export function writeNarrow(limit: number): Native<EncodeShortcut> {
  const node = nodeCopier('latin1');
  const buffer = nodeBuffer()?.Buffer;
  const form: EncodeShortcut = (text) => {
    const { length } = text;
    if (length <= MAX_ON_HEAP) return narrow(text, limit);
    if (!(node && isLatin1(text) && (limit > 0x80 || buffer?.byteLength(text) === length))) return undefined;
    const bytes = allocate(length);
    node.write.call(bytes, text, 0, length);
    return bytes;
  };
  return { form };
}

/** Decodes UTF-16LE, where the engine's check for lone surrogates is fast. */
export function readWide(): Native<DecodeShortcut> | undefined {
  const node = nativesAreFast() && nodeCopier('ucs2');
  if (!node) return undefined;
  const form: DecodeShortcut = (bytes, cursor) => {
    const text = node.slice.call(bytes, 0, bytes.length & ~1);
    if (!isWellFormed(text)) return '';
    cursor.read = 2 * text.length;
    return text;
  };
  return { form, from: MAX_ON_HEAP + 1 };
}

/** Encodes UTF-16LE, where the engine's check for lone surrogates is fast. */
export function writeWide(): Native<EncodeShortcut> | undefined {
  const node = nativesAreFast() && nodeCopier('ucs2');
  if (!node) return undefined;
  const form: EncodeShortcut = (text) => {
    if (!isWellFormed(text)) return undefined;
    const bytes = allocate(2 * text.length);
    node.write.call(bytes, text, 0, bytes.length);
    return bytes;
  };
  return { form, from: MAX_ON_HEAP / 2 + 1 };
}
