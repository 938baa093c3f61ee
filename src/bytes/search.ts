// Searches by Knuth, Morris and Pratt, so that time is linear for any input. It depends on the bytes.

import { allocate, allocatePinned } from '../core/allocate.ts';
import { checkInteger, checkLimit, checkOptions, invalidArgument } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { checkRange, copy, type RangeOptions } from './operands.ts';

/** A table of this many entries stays on the heap, where making it is 30 times cheaper. */
const SHORT_TABLE = 16;

/**
 * Calls `found` with the index of each match of `needle`, which is not empty, that lies from `start` to `end`, until it
 * returns `false`. Matches do not overlap. `step` is 1 to go forward and -1 to go backward.
 */
function eachMatch(
  bytes: Uint8Array,
  needle: Uint8Array,
  [start, end]: readonly [number, number],
  step: 1 | -1,
  found: (index: number) => boolean,
): void {
  const { length } = needle;
  if (length > end - start) return;
  const origin = step === 1 ? 0 : length - 1;
  const lead = needle[origin];
  // fallback[i]: how much of the needle still matches when a match of i + 1 bytes cannot go on.
  const fallback =
    length <= SHORT_TABLE ? new Int32Array(length) : new Int32Array(allocatePinned(4 * length).buffer);
  const advance = (matched: number, byte: number): number => {
    let kept = matched;
    while (kept > 0 && needle[origin + step * kept] !== byte) kept = fallback[kept - 1];
    return needle[origin + step * kept] === byte ? kept + 1 : 0;
  };
  try {
    for (let i = 1; i < length; i++) fallback[i] = advance(fallback[i - 1], needle[origin + step * i]);
    const stop = step === 1 ? end : start - 1;
    for (let i = step === 1 ? start : end - 1, matched = 0; i !== stop; i += step) {
      if (matched === 0 && bytes[i] !== lead) continue;
      matched = advance(matched, bytes[i]);
      if (matched < length) continue;
      if (!found(step === 1 ? i + 1 - length : i)) return;
      matched = 0;
    }
  } finally {
    fallback.fill(0);
  }
}

function search(bytes: BytesLike, needle: BytesLike | number, step: 1 | -1, options?: RangeOptions): number {
  const { start, end } = checkOptions(options, ['start', 'end']);
  const view = asBytes(bytes, 'bytes');
  const sought =
    typeof needle === 'number'
      ? Uint8Array.of(checkInteger(needle, 'needle', 0, 0xff))
      : asBytes(needle, 'needle');
  const range = checkRange(start, end, view.length);
  if (sought.length === 0) return range[step === 1 ? 0 : 1];
  let first = -1;
  eachMatch(view, sought, range, step, (index) => {
    first = index;
    return false;
  });
  return first;
}

/**
 * Returns the index of the first match of `needle`, which is bytes or one byte, or -1. With `start` or `end`, the
 * match must lie wholly between them. Its time depends on the contents.
 *
 * @example
 * ```ts
 * import { hex, indexOf } from 'hardbytes';
 *
 * console.log(indexOf(hex.decode('aa00bb00'), 0), indexOf(hex.decode('aa00bb00'), 0, { start: 2 })); // 1 3
 * ```
 */
export function indexOf(bytes: BytesLike, needle: BytesLike | number, options?: RangeOptions): number {
  return search(bytes, needle, 1, options);
}

/**
 * Returns the index of the last match of `needle`, or -1. It takes the same arguments as {@link indexOf}.
 *
 * @example
 * ```ts
 * import { hex, lastIndexOf } from 'hardbytes';
 *
 * console.log(lastIndexOf(hex.decode('aa00bb00'), 0)); // 3
 * ```
 */
export function lastIndexOf(bytes: BytesLike, needle: BytesLike | number, options?: RangeOptions): number {
  return search(bytes, needle, -1, options);
}

/** The option of operations that cut an array up. */
export interface PieceOptions {
  /** The most pieces to make, 1,048,576 by default. More is an error, and nothing is dropped. */
  readonly limit?: number | undefined;
}

/** Makes one piece from the bytes from `start` to `end`. */
type Cut<Piece> = (bytes: Uint8Array, start: number, end: number) => Piece;

/** A piece costs about 200 bytes of heap however short it is, and a full heap ends the process. */
const DEFAULT_LIMIT = 0x10_0000;

function limitOf(options: PieceOptions | undefined): number {
  return checkLimit(checkOptions(options, ['limit']).limit, DEFAULT_LIMIT);
}

function checkPieces(count: number, limit: number): void {
  if (count > limit) {
    throw new HardbytesError(
      'too-long',
      `there would be more than ${limit} pieces: raise limit, or work in parts`,
    );
  }
}

function copyOf(bytes: Uint8Array, start: number, end: number): Bytes {
  const piece = allocate(end - start);
  copy(piece, 0, bytes, start, end - start);
  return piece;
}

/** {@link split}, with pieces from `cut`. */
export function splitWith<Piece>(
  cut: Cut<Piece>,
  bytes: BytesLike,
  separator: BytesLike,
  options?: PieceOptions,
): Piece[] {
  const limit = limitOf(options);
  const view = asBytes(bytes, 'bytes');
  if (typeof separator === 'number') {
    throw invalidArgument(
      'separator must be bytes, as a number could mean a byte or a place: use Uint8Array.of(byte)',
    );
  }
  const mark = asBytes(separator, 'separator');
  if (mark.length === 0) throw invalidArgument('separator must not be empty: use chunks to cut by size');
  const ends: number[] = [];
  eachMatch(view, mark, [0, view.length], 1, (index) => ends.push(index) < limit);
  checkPieces(ends.push(view.length), limit);
  return ends.map((end, i) => cut(view, i === 0 ? 0 : ends[i - 1] + mark.length, end));
}

/** {@link chunks}, with pieces from `cut`. */
export function chunksWith<Piece>(
  cut: Cut<Piece>,
  bytes: BytesLike,
  size: number,
  options?: PieceOptions,
): Piece[] {
  const limit = limitOf(options);
  const view = asBytes(bytes, 'bytes');
  const length = Math.ceil(view.length / checkInteger(size, 'size', 1));
  checkPieces(length, limit);
  return Array.from({ length }, (_, i) => cut(view, i * size, Math.min(view.length, (i + 1) * size)));
}

/**
 * Returns copies of the pieces between the separators, including empty ones. Its time depends on the contents. More
 * pieces than `limit`, 1,048,576 by default, throw `too-long`: none is dropped.
 *
 * @example
 * ```ts
 * import { hex, split } from 'hardbytes';
 *
 * console.log(split(hex.decode('aa0000bb'), Uint8Array.of(0)).map(hex.encode)); // [ 'aa', '', 'bb' ]
 * ```
 */
export function split(bytes: BytesLike, separator: BytesLike, options?: PieceOptions): Bytes[] {
  return splitWith(copyOf, bytes, separator, options);
}

/**
 * Returns copies of each `size` bytes in turn. The last may be shorter. `limit` works as in {@link split}.
 *
 * @example
 * ```ts
 * import { chunks, hex } from 'hardbytes';
 *
 * console.log(chunks(hex.decode('0102030405'), 2).map(hex.encode)); // [ '0102', '0304', '05' ]
 * ```
 */
export function chunks(bytes: BytesLike, size: number, options?: PieceOptions): Bytes[] {
  return chunksWith(copyOf, bytes, size, options);
}
