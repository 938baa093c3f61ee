// What a kernel and its portable twin have in common: a fixed, pinned memory that is zero between calls.

import { allocatePinned } from '../core/allocate.ts';
import { SCRATCH_SIZE } from '../engine/window.ts';

let twinMemory: Uint8Array | undefined;

/** The portable twins' stand-in for the kernel window. */
export function portableMemory(): Uint8Array {
  twinMemory ??= allocatePinned(SCRATCH_SIZE);
  return twinMemory;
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
