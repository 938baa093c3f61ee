// Single bits and runs of bits. Bit 0 is the least significant, as in `(n >> i) & 1`; with `side: 'left'` it is the
// most significant, as in the diagrams of most protocols. The place shows in the memory that is read; the bits do not.

import { checkOptions, invalidArgument } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { type OutOptions, outputFor } from './output.ts';
import { checkIndex, isLeft, type SideOptions } from './range.ts';
import { readBits } from './shift.ts';
import { copyPadded } from './stage.ts';

/** The byte that holds bit `index`, and how far the bit is from that byte's low end. */
function locate(bytes: Uint8Array, index: number, left: boolean): [at: number, shift: number] {
  const whole = Math.floor(checkIndex(index, 'index', 0, 8 * bytes.length - 1) / 8);
  return left ? [whole, 7 - (index % 8)] : [bytes.length - 1 - whole, index % 8];
}

/** Bit `index`, counted from the least significant or from `side`. Throws `out-of-range`. */
export function getBit(bytes: BytesLike, index: number, options?: SideOptions): 0 | 1 {
  const left = isLeft(checkOptions(options, ['side']).side);
  const view = asBytes(bytes, 'bytes');
  const [at, shift] = locate(view, index, left);
  return ((view[at] >> shift) & 1) as 0 | 1;
}

/** Sets bit `index` to 0 or 1, in place. It counts as {@link getBit} does. Throws `out-of-range`. */
export function setBit(bytes: BytesLike, index: number, bit: number, options?: SideOptions): void {
  const left = isLeft(checkOptions(options, ['side']).side);
  if (typeof bit !== 'number' || (bit & 1) !== bit) throw invalidArgument('bit must be 0 or 1');
  const view = asBytes(bytes, 'bytes');
  const [at, shift] = locate(view, index, left);
  view[at] = (view[at] & ~(1 << shift)) | (bit << shift);
}

/** The length of the result of {@link extractBits}. Throws `out-of-range`. */
export function extractedLength(bytes: Uint8Array, start: number, count: number): number {
  const width = 8 * bytes.length;
  return Math.ceil(checkIndex(count, 'count', 0, width - checkIndex(start, 'start', 0, width)) / 8);
}

/**
 * Copies `count` bits from bit `start` on, as a number of `ceil(count / 8)` bytes, into a new array or `out`.
 * It counts as {@link getBit} does. Throws `out-of-range`.
 */
export function extractBits<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  start: number,
  count: number,
  options?: SideOptions & OutOptions<Out>,
): NoInfer<Out> {
  const { side, out } = checkOptions(options, ['side', 'out']);
  const left = isLeft(side);
  const source = asBytes(bytes, 'bytes');
  const target = outputFor(out, extractedLength(source, start, count));
  const spare = 8 * target.length - count;
  readBits(source, (left ? start : 8 * source.length - start - count) - spare, copyPadded, target);
  if (spare > 0) target[0] &= 0xff >> spare;
  return (out ?? target) as Out;
}
