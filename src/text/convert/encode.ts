// Encodes text in any encoding, a window at a time.
//
//   workspace:  | bytes out, at most `widest` a unit | GAP | units in, for a kernel | zeros

import { allocate } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { SCRATCH_SIZE } from '../../engine/window.ts';
import type { Cursor, Encoding, Runner } from './scheme.ts';
import { boundary } from './surrogates.ts';
import {
  GAP,
  largeWorkspace,
  MAX_REUSED,
  STRETCH,
  type Workspace,
  wipe,
  workspace,
  writeUnits,
} from './workspace.ts';

/** One call's input and choices. */
export interface Job extends Cursor {
  readonly encoding: Encoding;
  readonly text: string;
  readonly lossy: boolean;
  /** Whether the engine must not be handed the text. */
  readonly secret: boolean;
}

/** Takes the first `count` bytes of a workspace, before they are wiped. */
type Take<Result> = (bytes: Uint8Array, count: number) => Result;

/** A job at the start of `text`, which no more text follows. */
export function newJob(encoding: Encoding, text: string, lossy: boolean, secret = false): Job {
  return { read: 0, written: 0, mode: 0, last: true, encoding, text, lossy, secret };
}

/** Encodes up to `end` in portable code, and tells whether it got there. */
function encodeStretch(job: Job, end: number, out: Uint8Array): boolean {
  const { encoding, text } = job;
  for (;;) {
    encoding.encode(text, end, out, job);
    if (job.read === end) return true;
    if (!job.lossy) return false;
    const next = job.read + ((text.codePointAt(job.read) as number) > 0xffff ? 2 : 1);
    job.read = 0;
    encoding.encode(encoding.replacement, 1, out, job);
    job.read = next;
  }
}

/** As `encodeStretch`, with the kernel taking all that it can from a copy of the text at `input`. */
function encodeWithKernel(job: Job, runner: Runner, end: number, space: Workspace, input: number): boolean {
  const shift = input - 2 * job.read;
  writeUnits(job.text, job.read, end, space, input, job.secret);
  while (job.read < end) {
    job.read = (runner.run(2 * job.read + shift, 2 * end + shift, job.written, runner.table) - shift) >> 1;
    job.written = runner.written();
    if (job.read === end) break;
    if (!encodeStretch(job, Math.min(end, boundary(job.text, job.read + STRETCH)), space.bytes)) return false;
  }
  return true;
}

function unitsAWindow({ widest }: Encoding): number {
  return ((SCRATCH_SIZE - 2 * GAP) / (widest + 2)) | 0;
}

/** Encodes up to `end` and gives the bytes to `take`, or returns `undefined` at an error. Wipes the workspace. */
function encodeWindow<Result>(job: Job, end: number, take: Take<Result>): Result | undefined {
  const { encoding } = job;
  const size = end - job.read;
  const runner = encoding.kernel.pick(size);
  const space = workspace(runner);
  const input = (encoding.widest * size + GAP) & ~15;
  job.written = 0;
  try {
    const whole = runner
      ? encodeWithKernel(job, runner, end, space, input)
      : encodeStretch(job, end, space.bytes);
    if (whole && job.last && end === job.text.length) encoding.finish?.(space.bytes, job);
    const result = whole ? take(space.bytes, job.written) : undefined;
    wipe(space, runner ? (input >> 1) + size : (job.written + 1) >> 1);
    return result;
  } catch (error) {
    space.bytes.fill(0, 0, SCRATCH_SIZE);
    throw error;
  }
}

function copyOut(bytes: Uint8Array, count: number): Bytes {
  return bytes.slice(0, count);
}

/**
 * Encodes the whole text to the start of `out`, or only counts when there is none. Returns the count, or
 * `undefined` with the job at the first error.
 */
export function encodeTo(job: Job, out?: Uint8Array): number | undefined {
  let total = 0;
  const take: Take<number> = (bytes, count) => {
    if (out) out.set(bytes.subarray(0, count), total);
    return count;
  };
  job.read = 0;
  do {
    const count = encodeWindow(job, boundary(job.text, job.read + unitsAWindow(job.encoding)), take);
    if (count === undefined) return undefined;
    total += count;
  } while (job.read < job.text.length);
  return total;
}

/** Gathers the bytes in a workspace. Where that is too large, it measures first, and allocates only the result. */
function encodeLong(job: Job): Bytes | undefined {
  const { encoding, mode } = job;
  const most = encoding.widest * job.text.length + GAP;
  if (!encoding.fixedWidth && most <= MAX_REUSED) {
    const space = largeWorkspace(most);
    try {
      const count = encodeTo(job, space.bytes);
      const out = count === undefined ? undefined : copyOut(space.bytes, count);
      wipe(space, ((count ?? most) + 1) >> 1);
      return out;
    } catch (error) {
      space.bytes.fill(0);
      throw error;
    }
  }
  const room = encoding.fixedWidth ? most - GAP : encodeTo(job);
  if (room === undefined) return undefined;
  const out = allocate(room);
  job.mode = mode;
  const count = encodeTo(job, out);
  if (count === undefined) return undefined;
  // A pair that was replaced took the room of one unit.
  return count === room ? out : out.slice(0, count);
}

/** The bytes of the whole text, or `undefined` with the job at the first error. Throws `too-long`. */
export function encode(job: Job): Bytes | undefined {
  const { encoding, text } = job;
  const shortcut = encoding.shortcut.pick(text.length);
  const bytes = shortcut ? shortcut(text) : undefined;
  if (bytes) return bytes;
  return text.length > unitsAWindow(encoding) ? encodeLong(job) : encodeWindow(job, text.length, copyOut);
}
