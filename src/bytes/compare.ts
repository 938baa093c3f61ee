// Comparisons whose time depends on the lengths alone. The kernels wipe what they read; a `catch` wipes for one that
// the stack had no room to call.

import { MAX_BYTES, MAX_ON_HEAP } from '../core/allocate.ts';
import { invalidArgument } from '../core/arguments.ts';
import { asBytes, type BytesLike, isBytesLike } from '../core/bytes.ts';
import { equalTo, lessThan, select } from '../core/masks.ts';
import { bytesScanKernel } from '../engine/generated/bytes-scan.ts';
import { loadKernel } from '../engine/kernel.ts';
import { Route } from '../engine/route.ts';
import { heap } from '../engine/window.ts';
import { CHUNK, copy, lastChunkAt, secondAt } from './operands.ts';

/** For the length of most keys and tags. Constant indexes take a quarter less time than the loop on Node 20. */
function differenceOf32(a: Uint8Array, b: Uint8Array): number {
  let seen = (a[31] ^ b[31]) | (a[30] ^ b[30]) | (a[29] ^ b[29]) | (a[28] ^ b[28]);
  seen |= (a[27] ^ b[27]) | (a[26] ^ b[26]) | (a[25] ^ b[25]) | (a[24] ^ b[24]);
  seen |= (a[23] ^ b[23]) | (a[22] ^ b[22]) | (a[21] ^ b[21]) | (a[20] ^ b[20]);
  seen |= (a[19] ^ b[19]) | (a[18] ^ b[18]) | (a[17] ^ b[17]) | (a[16] ^ b[16]);
  seen |= (a[15] ^ b[15]) | (a[14] ^ b[14]) | (a[13] ^ b[13]) | (a[12] ^ b[12]);
  seen |= (a[11] ^ b[11]) | (a[10] ^ b[10]) | (a[9] ^ b[9]) | (a[8] ^ b[8]);
  seen |= (a[7] ^ b[7]) | (a[6] ^ b[6]) | (a[5] ^ b[5]) | (a[4] ^ b[4]);
  seen |= (a[3] ^ b[3]) | (a[2] ^ b[2]) | (a[1] ^ b[1]) | (a[0] ^ b[0]);
  return seen;
}

/** Zero only if `a` and `b`, of one length, are equal. Eight bytes a turn take a third less time on Node 20. */
function difference(a: Uint8Array, b: Uint8Array): number {
  const { length } = a;
  let seen = 0;
  let i = 0;
  // `i | 1` is quicker than `i + 1`, and the same only while i fits a signed 32-bit integer.
  for (const end = Math.min(length, MAX_BYTES); i + 8 <= end; i += 8) {
    seen |= (a[i] ^ b[i]) | (a[i | 1] ^ b[i | 1]) | (a[i | 2] ^ b[i | 2]) | (a[i | 3] ^ b[i | 3]);
    seen |= (a[i | 4] ^ b[i | 4]) | (a[i | 5] ^ b[i | 5]) | (a[i | 6] ^ b[i | 6]) | (a[i | 7] ^ b[i | 7]);
  }
  for (; i < length; i++) seen |= a[i] ^ b[i];
  return seen;
}

function differenceSimd(): typeof difference {
  const kernel = loadKernel(bytesScanKernel);
  const memory = heap;
  function ofChunk(a: Uint8Array, b: Uint8Array): number {
    const { length } = a;
    const second = secondAt(length);
    try {
      memory.set(a);
      memory.set(b, second);
      return kernel.difference(second, length);
    } catch (error) {
      memory.fill(0, 0, 2 * second);
      throw error;
    }
  }
  function ofChunks(a: Uint8Array, b: Uint8Array): number {
    let seen = 0;
    for (let at = 0; at < a.length; at += CHUNK)
      seen |= ofChunk(a.subarray(at, at + CHUNK), b.subarray(at, at + CHUNK));
    return seen;
  }
  return (a, b) => (a.length <= CHUNK ? ofChunk(a, b) : ofChunks(a, b));
}

/** -1 or 1 by the first of `length` bytes that differs, or `tie`. Going backward lets each difference overrule the last. */
function order(a: Uint8Array, b: Uint8Array, length: number, tie: number): number {
  let found = tie;
  for (let i = length - 1; i >= 0; i--) found = select(equalTo(a[i], b[i]), found, lessThan(a[i], b[i]) | 1);
  return found;
}

function orderSimd(): typeof order {
  const kernel = loadKernel(bytesScanKernel);
  return (a, b, length, tie) => {
    let found = tie;
    for (let start = lastChunkAt(length); start >= 0; start -= CHUNK) {
      const count = Math.min(CHUNK, length - start);
      const second = secondAt(count);
      try {
        copy(heap, 0, a, start, count);
        copy(heap, second, b, start, count);
        found = kernel.order(second, count, found);
      } catch (error) {
        heap.fill(0, 0, 2 * second);
        throw error;
      }
    }
    return found;
  };
}

// For 32 bytes the loop is level with the kernel on Node 20, and a third faster on Chromium 156.
const differences: Route<typeof difference> = /* @__PURE__ */ new Route({
  portable: difference,
  simd: differenceSimd,
  simdFrom: 48,
});
// Node 20: the loop takes 40 ns for 12 bytes and 50 ns for 16, and the kernel 46 ns for either.
const orders: Route<typeof order> = /* @__PURE__ */ new Route({
  portable: order,
  simd: orderSimd,
  simdFrom: 16,
});

/**
 * Whether `a` and `b` hold the same bytes, in time that depends only on the lengths. Unequal lengths give `false`,
 * where Node's `timingSafeEqual` throws.
 *
 * @example
 * ```ts
 * import { equals, hex } from 'hardbytes';
 *
 * const tag = hex.decode('c0ffee');
 * console.log(equals(tag, hex.decode('c0ffee')), equals(tag, hex.decode('c0ff'))); // true false
 * ```
 */
export function equals(a: BytesLike, b: BytesLike): boolean;
export function equals(a: BytesLike, b: BytesLike, third?: unknown): boolean {
  if (third !== undefined && isBytesLike(third))
    throw invalidArgument('equals compares two arrays: call it for each pair');
  const x = asBytes(a, 'a');
  const y = asBytes(b, 'b');
  if (x.length === 32 && y.length === 32) return differenceOf32(x, y) === 0;
  return x.length === y.length && differences.pick(y.length)(x, y) === 0;
}

/**
 * Returns -1, 0 or 1 as `a` sorts before, with or after `b`, in time that depends only on the lengths. As in
 * `Buffer.compare`, the first byte that differs decides, and a prefix sorts first. For equal lengths this is the order
 * of big-endian numbers.
 *
 * @example
 * ```ts
 * import { compare, hex } from 'hardbytes';
 *
 * const sorted = ['02', '01ff', '01'].map(hex.decode).sort(compare);
 * console.log(sorted.map(hex.encode)); // [ '01', '01ff', '02' ]
 * ```
 */
export function compare(a: BytesLike, b: BytesLike): -1 | 0 | 1 {
  const x = asBytes(a, 'a');
  const y = asBytes(b, 'b');
  const length = Math.min(x.length, y.length);
  return orders.pick(length)(x, y, length, Math.sign(x.length - y.length)) as -1 | 0 | 1;
}

function holdsAt(whole: Uint8Array, offset: number, part: Uint8Array): boolean {
  if (part.length > whole.length) return false;
  if (part.length > MAX_ON_HEAP) return equals(whole.subarray(offset, offset + part.length), part);
  let seen = 0;
  for (let i = 0; i < part.length; i++) seen |= whole[offset + i] ^ part[i];
  return seen === 0;
}

/**
 * Whether `bytes` starts with `prefix`, in time that depends only on the lengths.
 *
 * @example
 * ```ts
 * import { hex, startsWith } from 'hardbytes';
 *
 * console.log(startsWith(hex.decode('1f8b08'), hex.decode('1f8b'))); // true
 * ```
 */
export function startsWith(bytes: BytesLike, prefix: BytesLike): boolean {
  return holdsAt(asBytes(bytes, 'bytes'), 0, asBytes(prefix, 'prefix'));
}

/**
 * Whether `bytes` ends with `suffix`, in time that depends only on the lengths.
 *
 * @example
 * ```ts
 * import { endsWith, hex } from 'hardbytes';
 *
 * console.log(endsWith(hex.decode('68690d0a'), hex.decode('0d0a'))); // true
 * ```
 */
export function endsWith(bytes: BytesLike, suffix: BytesLike): boolean {
  const whole = asBytes(bytes, 'bytes');
  const part = asBytes(suffix, 'suffix');
  return holdsAt(whole, whole.length - part.length, part);
}
