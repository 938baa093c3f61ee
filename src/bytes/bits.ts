// Single bits, runs of bits and counts of bits. Bit 0 is the least significant, as in `(n >> i) & 1`; with
// `side: 'left'` it is the most significant, as in the diagrams of most protocols. The place shows in the memory that
// is read; the bits do not. A count reads every byte, so that its time depends on the length alone.

import { checkOptions, invalidArgument } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { equalTo } from '../core/masks.ts';
import { bytesScanKernel } from '../engine/generated/bytes-scan.ts';
import { loadKernel } from '../engine/kernel.ts';
import { Route } from '../engine/route.ts';
import { heap } from '../engine/window.ts';
import {
  CHUNK,
  checkIndex,
  copy,
  copyPadded,
  isLeft,
  type OutOptions,
  outputFor,
  type SideOptions,
} from './operands.ts';
import { readBits } from './shift.ts';

/** The byte that holds bit `index`, and how far the bit is from that byte's low end. */
function locate(bytes: Uint8Array, index: number, left: boolean): [at: number, shift: number] {
  const whole = Math.floor(checkIndex(index, 'index', 0, 8 * bytes.length - 1) / 8);
  return left ? [whole, 7 - (index % 8)] : [bytes.length - 1 - whole, index % 8];
}

/**
 * Returns bit `index`. Bit 0 is the least significant, as in `(n >> i) & 1`. With `side: 'left'` it is the most
 * significant, as most protocols draw it. Throws `out-of-range`.
 *
 * @example
 * ```ts
 * import { getBit } from 'hardbytes';
 *
 * const bytes = Uint8Array.of(0b1000_0000, 0b0000_0100);
 * console.log(getBit(bytes, 0), getBit(bytes, 2), getBit(bytes, 0, { side: 'left' })); // 0 1 1
 * ```
 */
export function getBit(bytes: BytesLike, index: number, options?: SideOptions): 0 | 1 {
  const left = isLeft(checkOptions(options, ['side']).side);
  const view = asBytes(bytes, 'bytes');
  const [at, shift] = locate(view, index, left);
  return ((view[at] >> shift) & 1) as 0 | 1;
}

/**
 * Sets bit `index` to 0 or 1, in place. It counts bits as {@link getBit} does. Throws `out-of-range`.
 *
 * @example
 * ```ts
 * import { hex, setBit } from 'hardbytes';
 *
 * const bytes = new Uint8Array(2);
 * setBit(bytes, 8, 1);
 * console.log(hex.encode(bytes)); // 0100
 * ```
 */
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
 * Copies `count` bits, from bit `start` on, into a new array or `out`, as a number of `ceil(count / 8)` bytes. It
 * counts bits as {@link getBit} does. Throws `out-of-range`.
 *
 * @example
 * ```ts
 * import { extractBits, toBigInt } from 'hardbytes';
 *
 * const bytes = Uint8Array.of(0b1000_0000, 0b0110_0000, 0b0001_0100);
 * const elevenBits = (n: number) => toBigInt(extractBits(bytes, 11 * n, 11, { side: 'left' }));
 * console.log(elevenBits(0), elevenBits(1)); // 1027n 5n
 * ```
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

/** Sums neighbouring bits, then pairs, then halves. */
function onesInByte(byte: number): number {
  const pairs = byte - ((byte >> 1) & 0x55);
  const halves = (pairs & 0x33) + ((pairs >> 2) & 0x33);
  return (halves + (halves >> 4)) & 0x0f;
}

function ones(bytes: Uint8Array): number {
  let sum = 0;
  for (let i = 0; i < bytes.length; i++) sum += onesInByte(bytes[i]);
  return sum;
}

function onesSimd(): typeof ones {
  const kernel = loadKernel(bytesScanKernel);
  return (bytes) => {
    let sum = 0;
    for (let start = 0; start < bytes.length; start += CHUNK) {
      const count = Math.min(CHUNK, bytes.length - start);
      try {
        copy(heap, 0, bytes, start, count);
        sum += kernel.ones(count);
      } catch (error) {
        heap.fill(0, 0, count);
        throw error;
      }
    }
    return sum;
  };
}

// Node 20: the loop takes 23 ns for 12 bytes and 28 ns for 16, and the kernel 25 ns for either.
const route: Route<typeof ones> = /* @__PURE__ */ new Route({ portable: ones, simd: onesSimd, simdFrom: 16 });

/**
 * Counts the bits that are 1.
 *
 * @example
 * ```ts
 * import { popCount } from 'hardbytes';
 *
 * console.log(popCount(Uint8Array.of(0, 0b0011_0000))); // 2
 * ```
 */
export function popCount(bytes: BytesLike): number {
  const view = asBytes(bytes, 'bytes');
  return route.pick(view.length)(view);
}

/** Walks from `first` by `step`. Gives the zero bytes on the way, and the byte that ends them or 0. */
function zeroRun(bytes: Uint8Array, first: number, step: number): [count: number, stop: number] {
  let count = 0;
  let stop = 0;
  for (let left = bytes.length, i = first; left > 0; left--, i += step) {
    stop |= bytes[i] & equalTo(stop, 0);
    count -= equalTo(stop, 0);
  }
  return [count, stop];
}

/**
 * Counts the 0 bits before the first 1, from the most significant end. All zeros give the width in bits.
 *
 * @example
 * ```ts
 * import { leadingZeros } from 'hardbytes';
 *
 * console.log(leadingZeros(Uint8Array.of(0, 0b0011_0000))); // 10
 * ```
 */
export function leadingZeros(bytes: BytesLike): number {
  const [count, stop] = zeroRun(asBytes(bytes, 'bytes'), 0, 1);
  // The added bit keeps the operand from zero, and makes the count 8 for no byte, which the mask drops.
  return 8 * count + ((Math.clz32((stop << 1) | 1) - 23) & 7);
}

/**
 * Counts the 0 bits after the last 1, at the least significant end. All zeros give the width in bits.
 *
 * @example
 * ```ts
 * import { trailingZeros } from 'hardbytes';
 *
 * console.log(trailingZeros(Uint8Array.of(0, 0b0011_0000))); // 4
 * ```
 */
export function trailingZeros(bytes: BytesLike): number {
  const view = asBytes(bytes, 'bytes');
  const [count, stop] = zeroRun(view, view.length - 1, -1);
  // Subtracting one sets just the bits below the lowest 1. For no byte that is all 8, which the mask drops.
  return 8 * count + (onesInByte((stop - 1) & ~stop & 0xff) & 7);
}
