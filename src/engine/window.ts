// The one memory that every kernel works in. It never grows, so a large call leaves nothing large behind.
//
//   0              SCRATCH_SIZE                                   PAGES * 64 KiB
//   | scratch: all zero between calls | lookup tables: public data, kept |
//
// Pages that were never touched take no physical memory.

import { allocatePinned, MAX_ON_HEAP } from '../core/allocate.ts';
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

let portable: Uint8Array | undefined;

/** Where portable code works in place of the window's scratch. It too is pinned, and all zero between calls. */
export function portableMemory(): Uint8Array {
  portable ??= allocatePinned(SCRATCH_SIZE);
  return portable;
}

/** The start of the portable memory in words of 8 bytes. For so few, a loop wipes in a quarter of the time of `fill`. */
export function shortWords(): Float64Array {
  return new Float64Array(portableMemory().buffer, 0, MAX_ON_HEAP / 8);
}

/** Making a view costs as much as converting a key, so views of a key's size are kept. */
const MAX_KEPT_VIEW = 256;

/** Gives views of either memory from `start` on, by their length. */
export function viewsAt(memory: Uint8Array, start: number): (length: number) => Uint8Array {
  const kept: Uint8Array[] = [];
  return (length) => {
    const view = kept[length] ?? memory.subarray(start, start + length);
    if (length <= MAX_KEPT_VIEW) kept[length] = view;
    return view;
  };
}

/** A loop beats making a view up to about this many bytes (Node 20). */
const VIEW_FROM = 40;

/** Copies `count` bytes of either memory to `out`. */
export function copyOut(memory: Uint8Array, start: number, count: number, out: Uint8Array, at: number): void {
  if (count >= VIEW_FROM) out.set(memory.subarray(start, start + count), at);
  else for (let i = 0; i < count; i++) out[at + i] = memory[start + i];
}

/** The chunk of `size` bytes from `start`. An array that is one chunk needs no view, which would move a short one. */
export function part(bytes: Uint8Array, start: number, size: number): Uint8Array {
  return bytes.length <= size ? bytes : bytes.subarray(start, start + size);
}
