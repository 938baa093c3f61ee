// The boundary between strings and the units in a workspace, by the fastest way that the engine gets right.

import { readCodes } from '../../engine/ascii.ts';
import type { Native, Route } from '../../engine/route.ts';
import { nativeDecoder, nativeRoute, nodeCopier } from './natives.ts';
import { once } from './scheme.ts';
import { isLittleEndian, type Workspace } from './workspace.ts';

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

/** A fixed count of arguments is faster than `apply`. */
function sixteen(u: Uint16Array): string {
  // biome-ignore format: one line a half reads better than sixteen
  return String.fromCharCode(
    u[0], u[1], u[2], u[3], u[4], u[5], u[6], u[7],
    u[8], u[9], u[10], u[11], u[12], u[13], u[14], u[15],
  );
}

/** The first `count` units, which are well formed, as a string. */
export function readUnits({ bytes, units }: Workspace, count: number): string {
  const read = reader.pick(count);
  if (read) return read(bytes, 2 * count);
  return count <= 16 ? sixteen(units).slice(0, count) : readCodes(units, 0, count);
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
