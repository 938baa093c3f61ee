// Working memory for what may be a secret. The collector never moves it, and it is zero between calls.
// A parser or corrector takes many pieces of sizes that it learns on the way, so they are freed by scope, not
// one by one.

import { allocatePinned } from '../core/allocate.ts';

const SIZE = 0x4000;

let block: Uint8Array | undefined;
let used = 0;
/** Requests that did not fit the block. */
const spilled: Uint8Array[] = [];

/** Runs `work`, then wipes and frees all that it took, on a throw too. Scopes nest. */
export function withArena<T>(work: () => T): T {
  const mark = used;
  const spills = spilled.length;
  try {
    return work();
  } finally {
    if (used > mark) block?.fill(0, mark, used);
    used = mark;
    while (spilled.length > spills) spilled.pop()?.fill(0);
  }
}

/** `length` zeroed bytes that last until the innermost {@link withArena} returns. */
export function arenaBytes(length: number): Uint8Array {
  if (used + length > SIZE) {
    const bytes = allocatePinned(length);
    spilled.push(bytes);
    return bytes;
  }
  block ??= allocatePinned(SIZE);
  const start = used;
  used += (length + 3) & ~3;
  return block.subarray(start, start + length);
}

/** As {@link arenaBytes}, in 32-bit words. */
export function arenaWords(length: number): Int32Array {
  const bytes = arenaBytes(4 * length);
  return new Int32Array(bytes.buffer, bytes.byteOffset, length);
}
