// Where a conversion builds its output: the kernel window, or a twin of it when no kernel runs.
// Both are all zero between calls. A conversion that ends wipes what it wrote. One that throws cannot know how far it
// came, and may have no stack left for a call, so its `catch` fills all of the workspace (see core/stack.ts).

import { allocate } from '../../core/allocate.ts';
import { Route } from '../../engine/route.ts';
import { heap, reserveTable, SCRATCH_SIZE } from '../../engine/window.ts';
import type { Runner } from './scheme.ts';

/** One memory, seen as bytes and as units. */
export interface Workspace {
  readonly bytes: Uint8Array;
  readonly units: Uint16Array;
}

/** Room left after the output and after the input, since kernels work in whole blocks. */
export const GAP = 64;

/** How much the portable form takes over when a kernel stops, so that dense faults cost few crossings. */
export const STRETCH = 32;

/** Up to this many units, a loop wipes faster than a call of `fill` (Node 20: 26 ns a call). */
const SHORT_WIPE = 32;

/** A weak reference holds on until the current task ends, so only requests up to this size get one. */
export const MAX_REUSED = 0x80_0000;

let shared: Workspace | undefined;
let spare: Workspace | undefined;
let large: WeakRef<Workspace> | undefined;

function over(buffer: ArrayBufferLike): Workspace {
  return { bytes: new Uint8Array(buffer), units: new Uint16Array(buffer) };
}

/** The workspace for a conversion with or without a kernel. */
export function workspace(runner: Runner | false): Workspace {
  if (runner) {
    shared ??= over(heap.buffer);
    return shared;
  }
  spare ??= over(new ArrayBuffer(SCRATCH_SIZE));
  return spare;
}

/**
 * A workspace of at least `size` bytes, an even number past `MAX_REUSED`. It is reused until the collector takes it, since touching fresh pages
 * takes longer than decoding into them (Node 20, 1 MiB of Shift_JIS: 2.5 ms against 0.8 ms).
 */
export function largeWorkspace(size: number): Workspace {
  if (size > MAX_REUSED) return over(allocate(size).buffer);
  let space = large?.deref();
  if (!space || space.bytes.length < size) {
    // Doubling bounds what one task can pile up.
    space = over(allocate(2 * size).buffer);
    if (globalThis.WeakRef) large = new WeakRef(space);
  }
  return space;
}

/** Zeroes the first `count` units. */
export function wipe({ bytes, units }: Workspace, count: number): void {
  if (count > SHORT_WIPE) bytes.fill(0, 0, 2 * count);
  else for (let i = 0; i < count; i++) units[i] = 0;
}

/** Whether a `Uint16Array` holds its units as WebAssembly does. */
export function isLittleEndian(): boolean {
  return new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
}

/** A route to a kernel, which gives `false` where the portable form works alone. */
export function kernelRoute(simdFrom: number, load: () => Runner | false): Route<Runner | false> {
  return new Route<Runner | false>({ portable: false, simd: () => isLittleEndian() && load(), simdFrom });
}

/** Copies a lookup table into the kernel window for good, and returns its offset. */
export function placeTable(table: Uint16Array | Int32Array): number {
  const offset = reserveTable(table.byteLength);
  heap.set(new Uint8Array(table.buffer), offset);
  return offset;
}
