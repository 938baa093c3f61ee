// Conversion of input that comes in chunks, which may be cut inside a character.

import { allocate, checkStringLength } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { decode } from './decode.ts';
import { encode, newJob } from './encode.ts';
import { type Decoding, type Encoding, newCursor } from './scheme.ts';
import { isHigh } from './surrogates.ts';

/** What a stream remembers between chunks. */
export interface Carry<Rest> {
  /** The start of a character that the last chunk cut short. */
  rest: Rest | undefined;
  mode: number;
  /** How much of the stream has been converted. After an error, that is its position. */
  position: number;
}

/** The state of a stream before its first chunk. */
export function newCarry<Rest>(): Carry<Rest> {
  return { rest: undefined, mode: 0, position: 0 };
}

/** The text that `chunk` completes, or `undefined` at an error, which drops the rest of the chunk. */
export function decodeChunk(
  decoding: Decoding,
  carry: Carry<Uint8Array>,
  chunk: Uint8Array,
  last: boolean,
  lossy: boolean,
): string | undefined {
  let bytes = chunk;
  if (carry.rest) {
    bytes = allocate(carry.rest.length + chunk.length);
    bytes.set(carry.rest);
    bytes.set(chunk, carry.rest.length);
  }
  const cursor = newCursor(last, carry.mode);
  const text = decode(decoding, bytes, cursor, lossy);
  // A copy, since the caller may reuse the chunk, and the `slice` of a Buffer is a view.
  carry.rest =
    text !== undefined && cursor.read < bytes.length
      ? new Uint8Array(bytes.subarray(cursor.read))
      : undefined;
  carry.mode = cursor.mode;
  carry.position += cursor.read;
  return text;
}

/** The bytes that `chunk` completes, or `undefined` at an error. */
export function encodeChunk(
  encoding: Encoding,
  carry: Carry<string>,
  chunk: string,
  last: boolean,
  lossy: boolean,
): Bytes | undefined {
  if (carry.rest) checkStringLength(chunk.length + 1);
  const text = (carry.rest ?? '') + chunk;
  carry.rest = !last && isHigh(text.charCodeAt(text.length - 1)) ? text.slice(-1) : undefined;
  const job = newJob(encoding, carry.rest ? text.slice(0, -1) : text, lossy);
  job.mode = carry.mode;
  job.last = last;
  const bytes = encode(job);
  carry.mode = job.mode;
  carry.position += bytes ? job.text.length : job.read;
  return bytes;
}
