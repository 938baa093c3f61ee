// Shortcuts for conversions that are plain copies: ASCII in most encodings, Latin-1, and UTF-16LE.

import { allocate, MAX_ON_HEAP } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { isLatin1 } from '../../engine/latin1.ts';
import type { Native } from '../../engine/route.ts';
import {
  type Copier,
  isWellFormed,
  nativeDecoder,
  nativesAreFast,
  nodeBuffer,
  nodeCopier,
  tryDecode,
} from './natives.ts';
import type { DecodeShortcut, EncodeShortcut } from './scheme.ts';

/** From here to 32 MiB, past which memory comes zeroed, zeroing adds a third to a copy on Node 20 and 26. */
export const LONG_COPY = 0x2000;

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

/** `text` fills the new array to its last byte, so a long one need not be zeroed first. */
function copy(node: Copier, text: string, size: number): Bytes {
  const raw = size >= LONG_COPY && size < 0x200_0000 && nodeBuffer()?.Buffer.allocUnsafeSlow(size);
  const bytes = raw ? new Uint8Array(raw.buffer as ArrayBuffer) : allocate(size);
  node.write.call(bytes, text, 0, size);
  return bytes;
}

/** A shortcut through `read`, which gives a unit for every `width` bytes, or declines with the empty string. */
export function wholeBy(read: (bytes: Uint8Array) => string, width = 1): DecodeShortcut {
  return (bytes, cursor) => {
    const text = read(bytes);
    cursor.read = width * text.length;
    return text;
  };
}

/** Decodes ASCII, or with a `limit` of 0x100 Latin-1. */
export function readNarrow(limit: number): Native<DecodeShortcut> | undefined {
  const node = nodeCopier('latin1');
  const isAscii = nodeBuffer()?.isAscii;
  if (!(node && isAscii)) return undefined;
  const form = wholeBy((bytes) =>
    limit > 0x80 || isAscii(bytes) ? node.slice.call(bytes, 0, bytes.length) : '',
  );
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
    const fits = node && isLatin1(text) && (limit > 0x80 || buffer?.byteLength(text) === length);
    return fits ? copy(node, text, length) : undefined;
  };
  return { form };
}

/** Whether the high bytes of some units are zero. Longer input gets more of them, since a wrong guess costs more. */
function seemsLatin1(bytes: Uint8Array): boolean {
  const step = 2 * (1 + Math.floor(Math.sqrt(bytes.length)));
  for (let at = 1; at < bytes.length; at += step) if (bytes[at] > 0) return false;
  return true;
}

/**
 * Decodes UTF-16LE. Node 20 checks for lone surrogates at a third of the kernel's speed, but at once in
 * Latin-1 text, which a sample hints at. A browser's decoder would else be run on the kernel's output.
 */
export function readWide(): Native<DecodeShortcut> | undefined {
  const node = nodeCopier('ucs2');
  const fast = nativesAreFast();
  const decoder = !node && nativeDecoder('utf-16le', Uint8Array.of(0xff, 0xfe, 0x61, 1));
  const read = (bytes: Uint8Array): string => {
    if (decoder) return tryDecode(decoder, bytes);
    const worthIt = node && (fast || seemsLatin1(bytes));
    const text = worthIt ? node.slice.call(bytes, 0, bytes.length & ~1) : '';
    return isWellFormed(text) ? text : '';
  };
  const isLax = decoder && tryDecode(decoder, Uint8Array.of(0xd8, 0xd8));
  return isLax ? undefined : { form: wholeBy(read, 2), from: MAX_ON_HEAP + 1 };
}

/** Encodes UTF-16LE, where the engine's check for lone surrogates is fast. */
export function writeWide(): Native<EncodeShortcut> | undefined {
  const node = nodeCopier('ucs2');
  const isSound = nativesAreFast() ? isWellFormed : isLatin1;
  if (!node) return undefined;
  return { form: (text) => (isSound(text) ? copy(node, text, 2 * text.length) : undefined) };
}
