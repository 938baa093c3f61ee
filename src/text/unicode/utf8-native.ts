// Hands valid UTF-8 to the engine where that is faster. Faults always come back to our own decoder.

import { MAX_ON_HEAP } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { Native } from '../../engine/route.ts';
import { LONG_COPY, readNarrow, writeNarrow } from '../convert/identity.ts';
import { isWellFormed, nativeDecoder, nativeEncoder, nativesAreFast, tryDecode } from '../convert/natives.ts';
import type { DecodeShortcut, EncodeShortcut } from '../convert/scheme.ts';

/** An overlong form, a surrogate, a code point past the last, and a sequence cut short. */
const INVALID: readonly number[][] = [
  [0xc0, 0x80],
  [0xed, 0xa0, 0x80],
  [0xf4, 0x90, 0x80, 0x80],
  [0x41, 0xe2],
];

/** The engine's decoder, if it is strict. */
export function strictDecoder(): TextDecoder | undefined {
  const decoder = nativeDecoder('utf-8', Uint8Array.of(0xef, 0xbb, 0xbf, 0xc5, 0xa1));
  return decoder && INVALID.some((bytes) => tryDecode(decoder, Uint8Array.from(bytes))) ? undefined : decoder;
}

/** Up to this length, Node 20's decoder reads ASCII faster than a check and a copy (128 bytes: 76 ns, 116 ns). */
const SHORT_ASCII = 512;

/**
 * Whether the engine's decoder is likely to beat ours. Node 20 and 26 read 32 bytes of ASCII in 60 ns, and of
 * Japanese in 160 ns. ASCII is guessed from three bytes, and a wrong guess costs only speed.
 */
export function suitsNative(bytes: Uint8Array, fast: boolean): boolean {
  const { length } = bytes;
  if (fast && length > MAX_ON_HEAP) return true;
  return length <= SHORT_ASCII && (bytes[0] | bytes[length >> 1] | bytes[length - 1]) < 0x80;
}

/** Where the last sequence starts if it is not ASCII, since the next chunk may hold the rest of it. */
function wholeEnd(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= bytes.length - 3; at--) if (bytes[at] >= 0xc0) return at;
  return bytes.length;
}

/** The engine's fastest way to decode, which on a slow engine takes only ASCII. */
export function decodeNative(): Native<DecodeShortcut> | undefined {
  const decoder = strictDecoder();
  const ascii = readNarrow(0x80);
  if (!decoder) return ascii;
  const fast = nativesAreFast();
  const form: DecodeShortcut = (bytes, cursor) => {
    if (!suitsNative(bytes, fast))
      return ascii && bytes.length > SHORT_ASCII ? ascii.form(bytes, cursor) : '';
    const end = cursor.last ? bytes.length : wholeEnd(bytes);
    const text = tryDecode(decoder, end === bytes.length ? bytes : bytes.subarray(0, end));
    if (text) cursor.read = end;
    return text;
  };
  return { form, from: 1 };
}

/** The engine's fastest way to encode, which on a slow engine takes only ASCII. */
export function encodeNative(): Native<EncodeShortcut> {
  const ascii = writeNarrow(0x80);
  const encoder = nativesAreFast() && nativeEncoder();
  if (!encoder) return ascii;
  const form: EncodeShortcut = (text) => {
    const { length } = text;
    if (length <= MAX_ON_HEAP) return ascii.form(text);
    const copied = length >= LONG_COPY && ascii.form(text);
    return copied || (isWellFormed(text) ? (encoder.encode(text) as Bytes) : undefined);
  };
  return { form };
}
