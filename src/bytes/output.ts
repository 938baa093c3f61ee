// Where a result goes, and what to do when that is also where an input lies.

import { allocate, allocatePinned, MAX_ON_HEAP } from '../core/allocate.ts';
import { checkOptions, checkRoom } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { CHUNK } from './stage.ts';

/** The option of every operation that gives bytes. */
export interface OutOptions<Out extends BytesLike = Bytes> {
  /** Receives the result, and is returned. It has the result's length, and may overlap an input in any way. */
  readonly out?: Out | undefined;
}

/** Gives zeroed bytes for a result: plain ones for a function, or the storage of a new `ByteArray`. */
export type Make = (length: number) => Bytes;

const OUT_ONLY = ['out'] as const;

function refuseOutput(view: Uint8Array, length: number): never {
  checkRoom(view, length);
  throw new HardbytesError(
    'invalid-length',
    `out holds ${view.length} bytes and the result ${length}: pass a subarray`,
  );
}

/** `out` as a view, or a new array when it is absent. Throws `output-too-small` or `invalid-length`. */
export function outputFor(out: unknown, length: number): Uint8Array {
  if (out === undefined) return allocate(length);
  const view = asBytes(out, 'out');
  return view.length === length ? view : refuseOutput(view, length);
}

/** Checks the arguments of an operation that keeps the length of its one operand, and runs it. */
export function unary<Out extends BytesLike>(
  bytes: BytesLike,
  options: OutOptions<Out> | undefined,
  run: (source: Uint8Array, target: Uint8Array) => void,
): Out {
  const { out } = checkOptions(options, OUT_ONLY);
  const source = asBytes(bytes, 'bytes');
  const target = outputFor(out, source.length);
  run(source, target);
  return (out ?? target) as Out;
}

function overlaps(a: Uint8Array, b: Uint8Array): boolean {
  if (a.byteOffset >= b.byteOffset + b.length || b.byteOffset >= a.byteOffset + a.length) return false;
  // Two SharedArrayBuffer objects can stand for one memory.
  return a.buffer === b.buffer || !(a.buffer instanceof ArrayBuffer || b.buffer instanceof ArrayBuffer);
}

/**
 * Runs `use` on `source`, or on a copy, wiped afterwards, if writing `target` chunk by chunk could change bytes that
 * are yet to be read. `inStep` says that each chunk of the result depends on that same chunk of `source` alone.
 */
export function apartFrom(
  target: Uint8Array,
  source: Uint8Array,
  inStep: boolean,
  use: (source: Uint8Array) => void,
): void {
  const safe =
    target.length <= CHUNK ||
    (inStep && source.byteOffset === target.byteOffset) ||
    // A short source is copied unasked, since asking for its buffer would move it.
    (source.length > MAX_ON_HEAP && !overlaps(source, target));
  if (safe) {
    use(source);
    return;
  }
  const spare = allocatePinned(source.length);
  try {
    spare.set(source);
    use(spare);
  } finally {
    spare.fill(0);
  }
}
