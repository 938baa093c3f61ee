import { allocatePinned } from './allocate.ts';

/** Pinned memory costs about a microsecond to allocate, so short scratch comes from one reused stack. */
const STACK_SIZE = 16 * 1024;

let stack: Uint8Array | undefined;
let top = 0;

/** Lends `length` zeroed, pinned bytes to `fn`, and wipes them when it returns or throws. Calls may nest. */
export function withScratch<T>(length: number, fn: (scratch: Uint8Array) => T): T {
  const start = top;
  let scratch: Uint8Array;
  if (start + length <= STACK_SIZE) {
    stack ??= allocatePinned(STACK_SIZE);
    top += length;
    scratch = stack.subarray(start, top);
  } else {
    scratch = allocatePinned(length);
  }
  try {
    return fn(scratch);
  } finally {
    top = start;
    scratch.fill(0);
  }
}
