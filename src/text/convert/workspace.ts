// Where a conversion builds its output, and how strings get in and out of there.
//
// A workspace is the kernel window, or the portable memory when no kernel runs. Both are all zero
// between calls. A conversion that ends wipes what it wrote. One that throws cannot know how far it came, and may have
// no stack left for a call, so its `catch` fills all of the workspace (see core/stack.ts).

import { allocate } from '../../core/allocate.ts';
import { once } from '../../core/once.ts';
import { type Native, Route } from '../../engine/route.ts';
import { readCodes } from '../../engine/strings.ts';
import { heap, portableMemory, reserveTable } from '../../engine/window.ts';
import { nativeDecoder, nativeRoute, nodeCopier } from './natives.ts';
import type { Runner } from './scheme.ts';

/** One memory, seen as bytes and as units. */
export interface Workspace {
  readonly bytes: Uint8Array;
  readonly units: Uint16Array;
}

/** Room left after the output and after the input, since kernels work in whole blocks. */
export const GAP = 64;

/** How much the portable form takes over when a kernel stops, so that dense errors cost few crossings. */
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
  spare ??= over(portableMemory().buffer);
  return spare;
}

/**
 * A workspace of at least `size` bytes, an even number past `MAX_REUSED`. It is reused until the collector takes it, since
 * touching fresh pages takes longer than decoding into them (Node 20, 1 MiB of Shift_JIS: 2.5 ms against 0.8 ms).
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

type Read = (bytes: Uint8Array, end: number) => string;

const copier = /* @__PURE__ */ once(() => isLittleEndian() && nodeCopier('ucs2'));

/** On Node 20, `sixteen` takes 20 ns and Node's copy 43 ns. */
function readNative(): Native<Read> | undefined {
  const node = copier();
  if (node) return { form: (bytes, end) => node.slice.call(bytes, 0, end), from: 17 };
  const decoder = nativeDecoder('utf-16le', new Uint8Array(Uint16Array.of(0xfeff, 0x161).buffer));
  return decoder && { form: (bytes, end) => decoder.decode(bytes.subarray(0, end)), from: 128 };
}

const reader: Route<Read | false> = /* @__PURE__ */ nativeRoute(readNative);

/** A fixed count of arguments is faster than `apply` (Chromium 156, 32 units: by 100 ns). */
function sixteen(u: Uint16Array, i: number): string {
  // biome-ignore format: one line a half reads better than sixteen
  return String.fromCharCode(
    u[i], u[i + 1], u[i + 2], u[i + 3], u[i + 4], u[i + 5], u[i + 6], u[i + 7],
    u[i + 8], u[i + 9], u[i + 10], u[i + 11], u[i + 12], u[i + 13], u[i + 14], u[i + 15],
  );
}

/** The first `count` units, which are well formed, as a string. */
export function readUnits({ bytes, units }: Workspace, count: number): string {
  const read = reader.pick(count);
  if (read) return read(bytes, 2 * count);
  if (count > 64) return readCodes(units, 0, count);
  let text = '';
  for (let at = 0; at < count; at += 16) text += sixteen(units, at);
  return text.slice(0, count);
}

/**
 * Copies the units from `start` to `end` to the even byte offset `to`. A `secret` text is read unit by unit,
 * since an engine may copy a string that it is handed or asked to slice.
 */
export function writeUnits(
  text: string,
  start: number,
  end: number,
  { bytes, units }: Workspace,
  to: number,
  secret: boolean,
): void {
  const node = !secret && copier();
  if (node) node.write.call(bytes, text.slice(start, end), to, 2 * (end - start));
  else for (let from = start, at = to >> 1; from < end; from++) units[at++] = text.charCodeAt(from);
}
