// A key file is put together as a list of views and copied once, so that no half-built copy is left to wipe.

import { base64 } from '../../codecs/formats/base64.ts';
import type { Codec } from '../../core/codec.ts';
import { scratchBytes, withScratchScope } from '../../core/scratch.ts';

export type Pieces = readonly Uint8Array[];

/** Gives zeroed, pinned bytes that are wiped when the work ends. */
export type Scratch = (length: number) => Uint8Array;

/** Runs `fn`, then wipes all the scratch that it took, after a throw too. Scratch taken in a nested call ends with that. */
export function withAllocator<T>(fn: (scratch: Scratch) => T): T {
  return withScratchScope(() => fn(scratchBytes));
}

export function lengthOf(pieces: Pieces): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

/** Copies `pieces` end to end into the array that `make` gives for their length. */
export function join<Out extends Uint8Array>(pieces: Pieces, make: (length: number) => Out): Out {
  const out = make(lengthOf(pieces));
  let at = 0;
  for (const piece of pieces) {
    out.set(piece, at);
    at += piece.length;
  }
  return out;
}

/** An unsigned big-endian number, widened with zeros to `size` bytes, which it does not pass. */
export function widened(number: Uint8Array, size: number): Pieces {
  return [new Uint8Array(size - number.length), number];
}

/** Whether the ASCII `text` stands at `at`. It stops at the first byte that differs, so it is for markers and names. */
export function standsAt(bytes: Uint8Array, at: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}

/** Whether `bytes` are the ASCII `text` and no more. */
export function isExactly(bytes: Uint8Array | undefined, text: string): boolean {
  return bytes?.length === text.length && standsAt(bytes, 0, text);
}

/** An unsigned big-endian number without its leading zeros. */
export function trimmed(number: Uint8Array): Uint8Array {
  let start = 0;
  while (number[start] === 0) start++;
  return number.subarray(start);
}

/** Decodes `text` into scratch. Throws as the codec does. */
export function decodeWith(codec: Codec, text: Uint8Array, scratch: Scratch): Uint8Array {
  const out = scratch(codec.maxDecodedLength(text.length));
  return out.subarray(0, codec.decodeInto(text, out));
}

let anyBase64: Codec | undefined;

/** Decodes base64 in either alphabet, with or without padding and whitespace. */
export function decodeBase64(text: Uint8Array, scratch: Scratch): Uint8Array {
  anyBase64 ??= base64.with({ alphabet: 'any', padding: 'optional', whitespace: 'ignore' });
  return decodeWith(anyBase64, text, scratch);
}

/** Whether the ASCII `marker` stands anywhere in `bytes`. It compares every place in full, since a key may lie there. */
export function contains(bytes: Uint8Array, marker: string): boolean {
  for (let at = 0; at + marker.length <= bytes.length; at++) {
    let difference = 0;
    for (let i = 0; i < marker.length; i++) difference |= bytes[at + i] ^ marker.charCodeAt(i);
    if (difference === 0) return true;
  }
  return false;
}
