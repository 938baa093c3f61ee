// Counts of bits. Each reads every byte, so that its time depends on the length alone.

import { asBytes, type BytesLike } from '../core/bytes.ts';
import { equalTo } from '../core/masks.ts';
import { bytesScanKernel } from '../engine/generated/bytes-scan.ts';
import { loadKernel } from '../engine/kernel.ts';
import { Route } from '../engine/route.ts';
import { heap } from '../engine/window.ts';
import { CHUNK, copy } from './stage.ts';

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

/** The number of bits that are 1. */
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

/** The number of 0 bits before the first 1, from the most significant end. All zeros give the width in bits. */
export function leadingZeros(bytes: BytesLike): number {
  const [count, stop] = zeroRun(asBytes(bytes, 'bytes'), 0, 1);
  // The added bit keeps the operand from zero, and makes the count 8 for no byte, which the mask drops.
  return 8 * count + ((Math.clz32((stop << 1) | 1) - 23) & 7);
}

/** The number of 0 bits after the last 1, at the least significant end. All zeros give the width in bits. */
export function trailingZeros(bytes: BytesLike): number {
  const view = asBytes(bytes, 'bytes');
  const [count, stop] = zeroRun(view, view.length - 1, -1);
  // Subtracting one sets just the bits below the lowest 1. For no byte that is all 8, which the mask drops.
  return 8 * count + (onesInByte((stop - 1) & ~stop & 0xff) & 7);
}
