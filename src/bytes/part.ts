// Copies a range of bytes or of numbers, with padding.

import { checkInteger, checkOptions } from '../core/arguments.ts';
import { asBytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import type { Make } from './output.ts';
import { checkRange, isLeft, type RangeOptions, type SideOptions } from './range.ts';
import { copy } from './stage.ts';

/** Which part of a source to copy, and how to pad it. `side` is where the padding goes. */
export interface PartOptions extends RangeOptions, SideOptions {
  /** The length to pad to. */
  readonly length?: number | undefined;
  /** The byte to pad with. The default is 0. */
  readonly fill?: number | undefined;
}

function copyNumbers(
  target: Uint8Array,
  at: number,
  source: readonly unknown[],
  start: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) {
    const value = source[start + i];
    if (typeof value !== 'number' || (value & 0xff) !== value) {
      throw new HardbytesError(
        'invalid-argument',
        'each byte must be a whole number from 0 to 255',
        start + i,
      );
    }
    target[at + i] = value;
  }
}

/** Copies a part of `source` into zeroed bytes from `make`. */
export function copyPart(make: Make, source: BytesLike | readonly number[], options?: PartOptions): void {
  const {
    start,
    end,
    length,
    side,
    fill = 0,
  } = checkOptions(options, ['start', 'end', 'length', 'side', 'fill']);
  const left = isLeft(side);
  checkInteger(fill, 'fill', 0, 0xff);
  const items = Array.isArray(source) ? source : asBytes(source, 'source');
  const [from, to] = checkRange(start, end, items.length);
  const count = to - from;
  const width = length === undefined ? count : checkInteger(length, 'length');
  if (width < count) {
    throw new HardbytesError(
      'invalid-length',
      `${count} bytes do not fit in ${width}: raise length, or set end`,
    );
  }
  const target = make(width);
  if (width > count) target.fill(fill);
  const at = left ? width - count : 0;
  if (Array.isArray(items)) copyNumbers(target, at, items, from, count);
  else copy(target, at, items, from, count);
}
