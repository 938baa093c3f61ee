// Hex, 16 bytes to 32 characters a step.
//
//   byte        hhhhllll
//   values      0000hhhh 0000llll
//
// `ten` is the character that is written for ten, `A` or `a`. `caseBit` is 0x20 if both cases are read, else 0.

import { BYTES, extendText, twoRuns } from './shared/power-of-two';

export { wipe } from './shared/power-of-two';

const ZERO: i8 = 48;

export function encode(ten: i32, charCount: usize): void {
  const digits = i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 65, 66, 67, 68, 69, 70);
  // Digits have the bit of lower case already.
  const chars = v128.or(digits, i8x16.splat(i8(ten) & 0x20));
  let text: usize = 0;
  let bytes = BYTES;
  do {
    const input = v128.load(bytes);
    const high = i8x16.swizzle(chars, v128.and(i16x8.shr_u(input, 4), i8x16.splat(15)));
    const low = i8x16.swizzle(chars, v128.and(input, i8x16.splat(15)));
    v128.store(text, i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
    v128.store(
      text,
      i8x16.shuffle(high, low, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
      16,
    );
    text += 32;
    bytes += 16;
  } while (text < charCount);
}

/** The digits as `twoRuns` takes them: 128 less the character after `9`, and 128 less their count. */
const DIGITS_END: i8 = 70;
const DIGITS_SKIP: i8 = 118;

function valuesOf(chars: v128, fold: v128, letterA: v128): v128 {
  const letters = v128.or(chars, fold);
  return inline.always(
    twoRuns(chars, i8x16.splat(DIGITS_END), i8x16.splat(DIGITS_SKIP), letters, letterA, i8x16.splat(10)),
  );
}

/** Each 16-bit lane holds h + 256 l. Adding 4096 h makes its high byte 16 h + l. */
function joinPairs(values: v128): v128 {
  return i16x8.shr_u(i16x8.mul(values, i16x8.splat(4097)), 8);
}

/** Returns 1 if any character is outside the alphabet. */
export function decode(ten: i32, caseBit: i32, charCount: usize): i32 {
  const fold = i8x16.splat(i8(caseBit));
  const letterA = v128.or(i8x16.splat(i8(ten)), fold);
  let text: usize = 0;
  let bytes = BYTES;
  let seen = i8x16.splat(0);
  extendText(charCount, i8x16.splat(ZERO));
  do {
    const left = inline.always(valuesOf(v128.load(text), fold, letterA));
    const right = inline.always(valuesOf(v128.load(text, 16), fold, letterA));
    seen = v128.or(seen, v128.or(left, right));
    v128.store(bytes, i8x16.narrow_i16x8_u(inline.always(joinPairs(left)), inline.always(joinPairs(right))));
    text += 32;
    bytes += 16;
  } while (text < charCount);
  return i32(v128.any_true(v128.andnot(seen, i8x16.splat(15))));
}
