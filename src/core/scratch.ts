// Working memory for what may be a secret. The collector never moves it, and it is zero between calls. Pieces share
// a buffer, so none is ever shown to a caller's function: `lendCopy` is for that. Wiping follows `stack.ts`.

import { allocatePinned } from './allocate.ts';

/** Small pieces are stacked in one block, since pinned memory is slow to allocate. */
const BLOCK_SIZE = 0x1_0000;

/** The first few pieces that do not fit the block reuse memory too, up to this size, since it is slow to fault in. */
const MAX_REUSED = 0x100_0000;
const REUSED_COUNT = 4;

let block: Uint8Array | undefined;
let top = 0;

/** The live pieces that did not fit the block, counted by hand since shortening an array needs stack. */
const spilled: (Uint8Array | undefined)[] = [];
let spillCount = 0;

/** Held weakly, so that a large call leaves nothing that the collector cannot take. */
const reused: WeakRef<Uint8Array>[] = [];

function largePiece(length: number, index: number): Uint8Array {
  if (length > MAX_REUSED || index >= REUSED_COUNT || typeof WeakRef !== 'function')
    return allocatePinned(length);
  let memory = reused[index]?.deref();
  if (memory === undefined || memory.length < length) {
    // A weak reference holds its target until the task ends. Doubling bounds what one task can pile up.
    memory = allocatePinned(2 * length);
    reused[index] = new WeakRef(memory);
  }
  return memory.subarray(0, length);
}

function spill(length: number): Uint8Array {
  const piece = largePiece(length, spillCount);
  spilled[spillCount] = piece;
  spillCount++;
  return piece;
}

/** `length` zeroed bytes, aligned to 8, that last until the innermost {@link withScratchScope} ends. */
export function scratchBytes(length: number): Uint8Array {
  if (top + length > BLOCK_SIZE) return spill(length);
  block ??= allocatePinned(BLOCK_SIZE);
  const piece = block.subarray(top, top + length);
  top += (length + 7) & ~7;
  return piece;
}

/** As {@link scratchBytes}, in 32-bit words. */
export function scratchWords(length: number): Int32Array {
  const bytes = scratchBytes(4 * length);
  return new Int32Array(bytes.buffer, bytes.byteOffset, length);
}

/** Runs the synchronous `work`, then wipes and frees every piece that it took, on a throw too. Scopes nest. */
export function withScratchScope<T>(work: () => T): T {
  const start = top;
  const spills = spillCount;
  try {
    return work();
  } finally {
    if (top > start) block?.fill(0, start, top);
    top = start;
    while (spillCount > spills) {
      spilled[--spillCount]?.fill(0);
      spilled[spillCount] = undefined;
    }
  }
}

/**
 * Lends `length` zeroed bytes to `fn`, and wipes them when it returns or throws. It is not a scope: what `fn` takes
 * with {@link scratchBytes} lasts as long as the scope around this call.
 */
export function withScratch<T>(length: number, fn: (scratch: Uint8Array) => T): T {
  const start = top;
  const spills = spillCount;
  const scratch = scratchBytes(length);
  const end = top;
  const spillsEnd = spillCount;
  try {
    return fn(scratch);
  } finally {
    scratch.fill(0);
    if (top === end) top = start;
    if (spillsEnd > spills && spillCount === spillsEnd) spilled[--spillCount] = undefined;
  }
}

/** Scratch for work that awaits, and so cannot share the stack of pieces. Its owner calls `wipe` when the work ends. */
export class HeldScratch {
  readonly #pieces: Uint8Array[] = [];

  /** `length` zeroed bytes in a buffer of their own. */
  bytes(length: number): Uint8Array {
    return this.adopt(allocatePinned(length));
  }

  /** Has `bytes` wiped with the rest. */
  adopt<T extends Uint8Array>(bytes: T): T {
    this.#pieces.push(bytes);
    return bytes;
  }

  wipe(): void {
    for (const piece of this.#pieces.splice(0)) piece.fill(0);
  }
}
