// The operands and results of operations: checks of places in them, copies of their parts, and overlap between them.

import { allocate, allocatePinned, MAX_ON_HEAP } from '../core/allocate.ts';
import { checkChoice, checkOptions, checkRoom, invalidArgument } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';

/** A part of an array. */
export interface RangeOptions {
  /** The index of its first byte. The default is 0. */
  readonly start?: number | undefined;
  /** The index after its last byte. The default is the length. */
  readonly end?: number | undefined;
}

/** The option that names an end of an array. */
export interface SideOptions {
  /** `left` is the first and most significant byte. The default is `right`. */
  readonly side?: 'left' | 'right' | undefined;
}

/**
 * Returns `value` if it is a whole number from `min` to `max`. Throws `invalid-argument` or `out-of-range`. No index
 * counts from the end and none is clamped, so that a mistake is an error.
 */
export function checkIndex(value: unknown, name: string, min: number, max: number): number {
  if (!Number.isInteger(value)) throw invalidArgument(`${name} must be a whole number`);
  if ((value as number) >= min && (value as number) <= max) return value as number;
  const advice = max < min ? 'the array is empty' : `it must be from ${min} to ${max}`;
  throw new HardbytesError('out-of-range', `${name} is out of range: ${advice}`);
}

/** The bounds of a range within `length` bytes. */
export function checkRange(start: unknown, end: unknown, length: number): [start: number, end: number] {
  const from = start === undefined ? 0 : checkIndex(start, 'start', 0, length);
  return [from, end === undefined ? length : checkIndex(end, 'end', from, length)];
}

/** Whether a `side` option names the left end. */
export function isLeft(side: unknown): boolean {
  return side !== undefined && checkChoice(side, 'side', ['left', 'right']) === 'left';
}

/** The most bytes of an operand that are staged at once. XOR is about as fast with 16 to 128 KiB on Node 20 and 26. */
export const CHUNK = 0x8000;

/** Where the second operand goes: the first multiple of 64 above `count`, since a shift reads one byte more. */
export function secondAt(count: number): number {
  return (count | 63) + 1;
}

/** Where the last chunk of `length` bytes starts. Negative when there are none. */
export function lastChunkAt(length: number): number {
  return length - 1 - ((length - 1 + CHUNK) % CHUNK);
}

/** Copies `count` bytes of `source`, from `start`, to `target` at `at`. */
export function copy(target: Uint8Array, at: number, source: Uint8Array, start: number, count: number): void {
  if (count === source.length) {
    target.set(source, at);
  } else if (source.length > MAX_ON_HEAP) {
    target.set(source.subarray(start, start + count), at);
  } else {
    // `subarray` would move a short array off the heap, which takes 1 µs and leaves its bytes behind.
    for (let i = 0; i < count; i++) target[at + i] = source[start + i];
  }
}

/** As {@link copy}, from a `source` that has zeros without end on both sides. */
export function copyPadded(
  target: Uint8Array,
  at: number,
  source: Uint8Array,
  start: number,
  count: number,
): void {
  const before = Math.min(count, Math.max(0, -start));
  const inside = Math.max(0, Math.min(count - before, source.length - Math.max(0, start)));
  if (inside < count) target.fill(0, at, at + count);
  if (inside > 0) copy(target, at + before, source, start + before, inside);
}

/** As {@link copy}, from a `source` that repeats without end. It is not empty, and `start` is not negative. */
export function copyRepeated(
  target: Uint8Array,
  at: number,
  source: Uint8Array,
  start: number,
  count: number,
): void {
  const phase = start % source.length;
  const period = Math.min(count, source.length);
  const head = Math.min(period, source.length - phase);
  copy(target, at, source, phase, head);
  if (head < period) copy(target, at + head, source, 0, period - head);
  for (let filled = period; filled < count; filled *= 2) {
    target.copyWithin(at + filled, at, at + Math.min(filled, count - filled));
  }
}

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
