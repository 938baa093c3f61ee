// The one memory that every kernel works in. It never grows, so a large call leaves nothing large behind.
//
//   0              SCRATCH_SIZE                                   PAGES * 64 KiB
//   | scratch: all zero between calls | lookup tables: public data, kept |
//
// Pages that were never touched take no physical memory.

import { HardbytesError } from '../core/errors.ts';

/** The size of the window in 64 KiB pages. The kernels are compiled for it. */
export const PAGES = 32;

/** Kernels may use any bytes below this offset, and their callers zero them again before returning. */
export const SCRATCH_SIZE = 0x4_0000;

/** The window's bytes. Empty until the first kernel is loaded. */
export let heap: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

let memory: WebAssembly.Memory | undefined;
let tablesEnd: number = SCRATCH_SIZE;

/** Makes the window at first need. Throws where WebAssembly is absent or address space is short. */
export function openWindow(): WebAssembly.Memory {
  if (memory === undefined) {
    const made = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
    heap = new Uint8Array(made.buffer);
    memory = made;
  }
  return memory;
}

/** Sets `size` bytes aside for good and returns their offset, a multiple of 16. */
export function reserveTable(size: number): number {
  const offset = tablesEnd;
  if (offset + size > heap.length)
    throw new HardbytesError('too-long', 'the kernel window has no room for a table');
  tablesEnd += (size + 15) & ~15;
  return offset;
}
