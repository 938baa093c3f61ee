// Searches by Knuth, Morris and Pratt, so that time is linear for any input. It depends on the bytes.

import { allocatePinned } from '../core/allocate.ts';
import { checkInteger, checkOptions } from '../core/arguments.ts';
import { asBytes, type BytesLike } from '../core/bytes.ts';
import { checkRange, type RangeOptions } from './range.ts';

/** A table of this many entries stays on the heap, where making it is 30 times cheaper. */
const SHORT_TABLE = 16;

/**
 * Calls `found` with the index of each match of `needle`, which is not empty, that lies from `start` to `end`, until it
 * returns `false`. Matches do not overlap. `step` is 1 to go forward and -1 to go backward.
 */
export function eachMatch(
  bytes: Uint8Array,
  needle: Uint8Array,
  [start, end]: readonly [number, number],
  step: 1 | -1,
  found: (index: number) => boolean,
): void {
  const { length } = needle;
  if (length > end - start) return;
  const origin = step === 1 ? 0 : length - 1;
  const lead = needle[origin];
  // fallback[i]: how much of the needle still matches when a match of i + 1 bytes cannot go on.
  const fallback =
    length <= SHORT_TABLE ? new Int32Array(length) : new Int32Array(allocatePinned(4 * length).buffer);
  const advance = (matched: number, byte: number): number => {
    let kept = matched;
    while (kept > 0 && needle[origin + step * kept] !== byte) kept = fallback[kept - 1];
    return needle[origin + step * kept] === byte ? kept + 1 : 0;
  };
  try {
    for (let i = 1; i < length; i++) fallback[i] = advance(fallback[i - 1], needle[origin + step * i]);
    const stop = step === 1 ? end : start - 1;
    for (let i = step === 1 ? start : end - 1, matched = 0; i !== stop; i += step) {
      if (matched === 0 && bytes[i] !== lead) continue;
      matched = advance(matched, bytes[i]);
      if (matched < length) continue;
      if (!found(step === 1 ? i + 1 - length : i)) return;
      matched = 0;
    }
  } finally {
    fallback.fill(0);
  }
}

function search(bytes: BytesLike, needle: BytesLike | number, step: 1 | -1, options?: RangeOptions): number {
  const { start, end } = checkOptions(options, ['start', 'end']);
  const view = asBytes(bytes, 'bytes');
  const sought =
    typeof needle === 'number'
      ? Uint8Array.of(checkInteger(needle, 'needle', 0, 0xff))
      : asBytes(needle, 'needle');
  const range = checkRange(start, end, view.length);
  if (sought.length === 0) return range[step === 1 ? 0 : 1];
  let first = -1;
  eachMatch(view, sought, range, step, (index) => {
    first = index;
    return false;
  });
  return first;
}

/** Where `needle`, bytes or one byte, first lies wholly within the range, or -1. Time depends on the contents. */
export function indexOf(bytes: BytesLike, needle: BytesLike | number, options?: RangeOptions): number {
  return search(bytes, needle, 1, options);
}

/** Where `needle`, bytes or one byte, last lies wholly within the range, or -1. Time depends on the contents. */
export function lastIndexOf(bytes: BytesLike, needle: BytesLike | number, options?: RangeOptions): number {
  return search(bytes, needle, -1, options);
}
