import { allocatePinned } from './allocate.ts';

/** Pinned memory costs about a microsecond to allocate, so short scratch comes from one reused stack. */
const STACK_SIZE = 0x4000;

/** Longer scratch, up to this size, is used again if the collector has not taken it: fresh pages cost faults. */
const MAX_SPARE = 0x100_0000;

let stack: Uint8Array | undefined;
let top = 0;
let spare: WeakRef<Uint8Array> | undefined;
let spareTaken = false;

function takeSpare(length: number): Uint8Array {
  let memory = spare?.deref();
  if (memory === undefined || memory.length < length) {
    // A weak reference holds its target until the task ends. Powers of two bound what one task can pile up.
    memory = allocatePinned(1 << (32 - Math.clz32(length - 1)));
    spare = new WeakRef(memory);
  }
  spareTaken = true;
  return memory.subarray(0, length);
}

function take(length: number): Uint8Array {
  if (top + length <= STACK_SIZE) {
    stack ??= allocatePinned(STACK_SIZE);
    top += length;
    return stack.subarray(top - length, top);
  }
  return spareTaken || length > MAX_SPARE || typeof WeakRef !== 'function'
    ? allocatePinned(length)
    : takeSpare(length);
}

/** Lends `length` zeroed, pinned bytes to `fn`, and wipes them when it returns or throws. Calls may nest. */
export function withScratch<T>(length: number, fn: (scratch: Uint8Array) => T): T {
  const topBefore = top;
  const takenBefore = spareTaken;
  const scratch = take(length);
  try {
    return fn(scratch);
  } finally {
    top = topBefore;
    spareTaken = takenBefore;
    scratch.fill(0);
  }
}
