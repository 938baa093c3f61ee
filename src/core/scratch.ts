import { allocatePinned } from './allocate.ts';

/** Scratch up to this depth comes from one reused stack, since pinned memory is slow to allocate and to fault in. */
const MAX_REUSED = 0x100_0000;

/** Held weakly, so that a large call leaves nothing that the collector cannot take. */
let stack: WeakRef<Uint8Array> | undefined;
let top = 0;

function stackOf(size: number): Uint8Array {
  let memory = stack?.deref();
  if (memory === undefined || memory.length < size) {
    // A weak reference holds its target until the task ends. Doubling bounds what one task can pile up.
    memory = allocatePinned(2 * size);
    if (typeof WeakRef === 'function') stack = new WeakRef(memory);
  }
  return memory;
}

/** Lends `length` zeroed, pinned bytes to `fn`, and wipes them when it returns or throws. Calls may nest. */
export function withScratch<T>(length: number, fn: (scratch: Uint8Array) => T): T {
  const start = top;
  const end = start + length;
  const scratch = end > MAX_REUSED ? allocatePinned(length) : stackOf(end).subarray(start, end);
  if (end <= MAX_REUSED) top = end;
  try {
    return fn(scratch);
  } finally {
    top = start;
    scratch.fill(0);
  }
}
