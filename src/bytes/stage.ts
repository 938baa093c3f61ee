// Copies parts of arrays, chiefly into the memory where the kernels work.

import { MAX_ON_HEAP } from '../core/allocate.ts';

/** The most bytes of an operand that are staged at once. XOR is about as fast with 16 to 128 KiB on Node 20 and 26. */
export const CHUNK = 0x8000;

/** Where the second operand goes: the first multiple of 64 above `count`, since a shift reads one byte more. */
export function secondAt(count: number): number {
  return (count | 63) + 1;
}

/** Where the last chunk of `length` bytes starts. Negative when there are none. */
export function lastChunkAt(length: number): number {
  return length - 1 - ((length - 1 + CHUNK) % CHUNK);
}

/** Copies `count` bytes of `source`, from `start`, to `target` at `at`. */
export function copy(target: Uint8Array, at: number, source: Uint8Array, start: number, count: number): void {
  if (count === source.length) {
    target.set(source, at);
  } else if (source.length > MAX_ON_HEAP) {
    target.set(source.subarray(start, start + count), at);
  } else {
    // `subarray` would move a short array off the heap, which takes 1 µs and leaves its bytes behind.
    for (let i = 0; i < count; i++) target[at + i] = source[start + i];
  }
}

/** As {@link copy}, from a `source` that has zeros without end on both sides. */
export function copyPadded(
  target: Uint8Array,
  at: number,
  source: Uint8Array,
  start: number,
  count: number,
): void {
  const before = Math.min(count, Math.max(0, -start));
  const inside = Math.max(0, Math.min(count - before, source.length - Math.max(0, start)));
  if (inside < count) target.fill(0, at, at + count);
  if (inside > 0) copy(target, at + before, source, start + before, inside);
}

/** As {@link copy}, from a `source` that repeats without end. It is not empty, and `start` is not negative. */
export function copyRepeated(
  target: Uint8Array,
  at: number,
  source: Uint8Array,
  start: number,
  count: number,
): void {
  const phase = start % source.length;
  const period = Math.min(count, source.length);
  const head = Math.min(period, source.length - phase);
  copy(target, at, source, phase, head);
  if (head < period) copy(target, at + head, source, 0, period - head);
  for (let filled = period; filled < count; filled *= 2) {
    target.copyWithin(at + filled, at, at + Math.min(filled, count - filled));
  }
}
