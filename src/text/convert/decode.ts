// Decodes bytes of any encoding, a window at a time.
//
//   workspace:  | units out, at most one a byte | GAP | bytes in, for a kernel | zeros

import { checkStringLength, MAX_STRING_LENGTH } from '../../core/allocate.ts';
import { SCRATCH_SIZE } from '../../engine/window.ts';
import { CUT_SHORT, type Cursor, type Decoding, DONE, type Runner } from './scheme.ts';
import { GAP, largeWorkspace, readUnits, STRETCH, type Workspace, wipe, workspace } from './workspace.ts';

/** Three times this fits the workspace. */
const WINDOW = 0x1_4000;

/** Takes the first `count` units of a workspace, before they are wiped. */
type Take<Result> = (space: Workspace, count: number) => Result;

/** Decodes up to `end` in portable code. Returns `DONE`, `CUT_SHORT`, or an error if not `lossy`. */
function decodeStretch(
  decoding: Decoding,
  bytes: Uint8Array,
  end: number,
  units: Uint16Array,
  cursor: Cursor,
  lossy: boolean,
): number {
  for (;;) {
    let status = decoding.decode(bytes, end, units, cursor);
    if (status === CUT_SHORT && cursor.last && end === bytes.length) status = end - cursor.read;
    if (status <= DONE || !lossy) return status;
    units[cursor.written++] = 0xfffd;
    cursor.read += status;
  }
}

/** As `decodeStretch`, with the kernel taking all that it can. */
function decodeWithKernel(
  decoding: Decoding,
  runner: Runner,
  bytes: Uint8Array,
  end: number,
  space: Workspace,
  cursor: Cursor,
  lossy: boolean,
): number {
  const size = end - cursor.read;
  const shift = 2 * size + GAP - cursor.read;
  space.bytes.set(size === bytes.length ? bytes : bytes.subarray(cursor.read, end), cursor.read + shift);
  while (cursor.read < end) {
    cursor.read = runner.run(cursor.read + shift, end + shift, 2 * cursor.written, runner.table) - shift;
    cursor.written = runner.written() >> 1;
    if (cursor.read === end) break;
    const stop = Math.min(end, cursor.read + STRETCH);
    const status = decodeStretch(decoding, bytes, stop, space.units, cursor, lossy);
    if (status > DONE || stop === end) return status;
  }
  return DONE;
}

/** Decodes up to `end` and gives the units to `take`, or returns `undefined` at an error. Wipes the workspace. */
function decodeWindow<Result>(
  decoding: Decoding,
  bytes: Uint8Array,
  end: number,
  cursor: Cursor,
  lossy: boolean,
  take: Take<Result>,
): Result | undefined {
  const size = end - cursor.read;
  const runner = decoding.kernel.pick(size);
  const space = workspace(runner);
  cursor.written = 0;
  try {
    const status = runner
      ? decodeWithKernel(decoding, runner, bytes, end, space, cursor, lossy)
      : decodeStretch(decoding, bytes, end, space.units, cursor, lossy);
    const result = status > DONE ? undefined : take(space, cursor.written);
    wipe(space, runner ? (3 * size + GAP + 1) >> 1 : cursor.written);
    return result;
  } catch (error) {
    space.bytes.fill(0, 0, SCRATCH_SIZE);
    throw error;
  }
}

/** Decodes the rest to the start of `out`, or only checks it. Returns the count, or `undefined` at an error. */
export function decodeTo(
  decoding: Decoding,
  bytes: Uint8Array,
  cursor: Cursor,
  lossy: boolean,
  forString = false,
  out?: Uint16Array,
): number | undefined {
  let total = 0;
  const take: Take<number> = ({ units }, count) => {
    if (forString) checkStringLength(total + count);
    out?.set(units.subarray(0, count), total);
    return count;
  };
  for (let end = 0; end < bytes.length; ) {
    end = Math.min(bytes.length, cursor.read + WINDOW);
    const count = decodeWindow(decoding, bytes, end, cursor, lossy, take);
    if (count === undefined) return undefined;
    total += count;
  }
  return total;
}

/** Gathers the units first, since a string for each window would be copied again by the collector and to join. */
function decodeLong(
  decoding: Decoding,
  bytes: Uint8Array,
  cursor: Cursor,
  lossy: boolean,
): string | undefined {
  checkStringLength(Math.floor(bytes.length / decoding.widest));
  // A trial run refuses what is too long before a gigabyte is spent on it.
  if (bytes.length > MAX_STRING_LENGTH) decodeTo(decoding, bytes, { ...cursor }, lossy, true);
  const space = largeWorkspace(2 * Math.min(bytes.length, MAX_STRING_LENGTH) + GAP);
  try {
    const count = decodeTo(decoding, bytes, cursor, lossy, true, space.units);
    const text = count === undefined ? undefined : readUnits(space, count);
    wipe(space, count ?? cursor.read);
    return text;
  } catch (error) {
    space.bytes.fill(0);
    throw error;
  }
}

/**
 * Decodes `bytes`, or gives `undefined` with the cursor at the first error. Unless the cursor is `last`, it
 * stops before a final sequence that is cut short. Throws `too-long`.
 */
export function decode(
  decoding: Decoding,
  bytes: Uint8Array,
  cursor: Cursor,
  lossy: boolean,
): string | undefined {
  const { length } = bytes;
  const shortcut = length <= MAX_STRING_LENGTH && decoding.shortcut.pick(length);
  const start = shortcut ? shortcut(bytes, cursor) : '';
  if (cursor.read === length) return start;
  const rest =
    length - cursor.read > WINDOW
      ? decodeLong(decoding, bytes, cursor, lossy)
      : decodeWindow(decoding, bytes, length, cursor, lossy, readUnits);
  return rest === undefined ? undefined : start + rest;
}
