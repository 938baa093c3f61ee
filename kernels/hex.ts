// Hex, 16 bytes to 32 characters a step.
//
//   byte        hhhhllll
//   values      0000hhhh 0000llll
//
// Digits and letters each fill part of one row of the ASCII chart, so a character's row says what to add to it.

import { BAD_ROWS, CHARS, extendText, outside, ROW_SHIFTS, rowsOf } from './shared/alphabet';
import { zero } from './shared/wipe';

export function encode(table: usize, _bits: i32, bytes: usize, text: usize, charCount: usize): void {
  const chars = v128.load(table + CHARS);
  const end = text + charCount;
  do {
    const input = v128.load(bytes);
    const high = i8x16.swizzle(chars, inline.always(rowsOf(input)));
    const low = i8x16.swizzle(chars, v128.and(input, i8x16.splat(15)));
    v128.store(text, i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
    v128.store(
      text,
      i8x16.shuffle(high, low, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
      16,
    );
    text += 32;
    bytes += 16;
  } while (text < end);
}

/** Each 16-bit lane holds h + 256 l. Adding 4096 h makes its high byte 16 h + l. */
function joinPairs(values: v128): v128 {
  return i16x8.shr_u(i16x8.add(values, i16x8.shl(values, 12)), 8);
}

/** Returns 1 if any character is outside the alphabet. */
export function decode(table: usize, _bits: i32, bytes: usize, text: usize, charCount: usize): i32 {
  const badRows = v128.load(table + BAD_ROWS);
  const shifts = v128.load(table + ROW_SHIFTS);
  let bad = i8x16.splat(0);
  extendText(table, text + charCount);
  const end = text + charCount;
  do {
    const first = v128.load(text);
    const second = v128.load(text, 16);
    const firstRows = inline.always(rowsOf(first));
    const secondRows = inline.always(rowsOf(second));
    bad = v128.or(bad, inline.always(outside(badRows, first, firstRows)));
    bad = v128.or(bad, inline.always(outside(badRows, second, secondRows)));
    const left = inline.always(joinPairs(i8x16.add(first, i8x16.swizzle(shifts, firstRows))));
    const right = inline.always(joinPairs(i8x16.add(second, i8x16.swizzle(shifts, secondRows))));
    v128.store(bytes, i8x16.narrow_i16x8_u(left, right));
    text += 32;
    bytes += 16;
  } while (text < end);
  return i32(v128.any_true(bad));
}

export function wipe(bytes: usize, byteCount: usize, text: usize, charCount: usize): void {
  zero(bytes, byteCount);
  zero(text, charCount);
}
