// What a kernel and its portable twin have in common: a fixed, pinned memory that is zero between calls.

import { allocatePinned } from '../core/allocate.ts';
import { heap, reserveTable, SCRATCH_SIZE } from '../engine/window.ts';
import { type Alphabet, TABLE_SIZE } from './alphabet.ts';

let twinMemory: Uint8Array | undefined;

/** The portable twins' stand-in for the kernel window. */
export function portableMemory(): Uint8Array {
  twinMemory ??= allocatePinned(SCRATCH_SIZE);
  return twinMemory;
}

/** A place in the window for one alphabet at a time. */
export class TableSlot {
  readonly #offset: number = reserveTable(TABLE_SIZE);
  #held: Alphabet | undefined;

  /** Puts `alphabet` there, and returns the offset. */
  hold(alphabet: Alphabet): number {
    if (this.#held !== alphabet) {
      heap.set(alphabet.table, this.#offset);
      this.#held = alphabet;
    }
    return this.#offset;
  }
}

/** Making a view costs as much as converting a key, so views of a key's size are kept. */
const MAX_KEPT_VIEW = 256;

/** Where a result starts in a machine's memory. */
export class Area {
  readonly #memory: Uint8Array;
  readonly #start: number;
  readonly #views: (Uint8Array | undefined)[] = new Array(MAX_KEPT_VIEW + 1).fill(undefined);

  constructor(memory: Uint8Array, start: number) {
    this.#memory = memory;
    this.#start = start;
  }

  view(length: number): Uint8Array {
    if (length > MAX_KEPT_VIEW) return this.#memory.subarray(this.#start, this.#start + length);
    this.#views[length] ??= this.#memory.subarray(this.#start, this.#start + length);
    return this.#views[length];
  }
}

/** A loop beats making a view up to about this many bytes (Node 20). */
const VIEW_FROM = 40;

/** Copies `count` bytes of a machine's memory to `out`. */
export function copyOut(memory: Uint8Array, start: number, count: number, out: Uint8Array, at: number): void {
  if (count >= VIEW_FROM) out.set(memory.subarray(start, start + count), at);
  else for (let i = 0; i < count; i++) out[at + i] = memory[start + i];
}

/** The chunk of `size` bytes from `start`. An array that is one chunk needs no view, which would move a short one. */
export function part(bytes: Uint8Array, start: number, size: number): Uint8Array {
  return bytes.length <= size ? bytes : bytes.subarray(start, start + size);
}
