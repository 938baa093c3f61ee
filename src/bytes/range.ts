// Checks for places in an array. None counts from the end and none is clamped, so that a slip is an error.

import { checkChoice, invalidArgument } from '../core/arguments.ts';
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

/** Returns `value` if it is a whole number from `min` to `max`. Throws `invalid-argument` or `out-of-range`. */
export function checkIndex(value: unknown, name: string, min: number, max: number): number {
  if (!Number.isInteger(value)) throw invalidArgument(`${name} must be a whole number`);
  if ((value as number) >= min && (value as number) <= max) return value as number;
  const mend = max < min ? 'the array is empty' : `it must be from ${min} to ${max}`;
  throw new HardbytesError('out-of-range', `${name} is out of range: ${mend}`);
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
