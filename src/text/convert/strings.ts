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
