// Base32 in the two alphabets of RFC 4648, 10 bytes to 16 characters a step. Each alphabet is two runs.
//
//   bytes       aaaaabbb bbcccccd ddddeeee efffffgg ggghhhhh
//   values      000aaaaa 000bbbbb 000ccccc 000ddddd 000eeeee 000fffff 000ggggg 000hhhhh

import { CHARS, caseBit } from './shared/alphabet';
import { BYTES, extendText, twoRuns } from './shared/power-of-two';

export { wipe } from './shared/power-of-two';

/** 10 for `0-9` then `A-V`, and 26 for `A-Z` then `2-7`. */
function firstRunLength(table: usize): u8 {
  return load<u8>(table + CHARS) == 48 ? 10 : 26;
}

export function encode(table: usize, charCount: usize): void {
  const length = firstRunLength(table);
  const lastOfFirst = i8x16.splat(length - 1);
  const firstChar = v128.load8_splat(table + CHARS);
  const jump = i8x16.sub(i8x16.splat(load<u8>(table + CHARS + length) - length), firstChar);
  let text: usize = 0;
  let bytes = BYTES;
  do {
    // Each 16-bit lane gets the two bytes around a pair of values, and then has those 10 bits at the top.
    const pairs = i8x16.swizzle(v128.load(bytes), i8x16(1, 0, 2, 1, 3, 2, 4, 3, 6, 5, 7, 6, 8, 7, 9, 8));
    const top = i16x8.mul(pairs, i16x8(1, 4, 16, 64, 1, 4, 16, 64));
    const values = v128.or(i16x8.shr_u(top, 11), v128.and(i16x8.shl(top, 2), i16x8.splat(0x1f00)));
    v128.store(
      text,
      i8x16.add(i8x16.add(values, firstChar), v128.and(i8x16.gt_s(values, lastOfFirst), jump)),
    );
    text += 16;
    bytes += 10;
  } while (text < charCount);
}

/** Returns 1 if any character is outside the alphabet. */
export function decode(table: usize, charCount: usize): i32 {
  const length = firstRunLength(table);
  const lowLength = i8x16.splat(length);
  const lowFold = caseBit(table, load<u8>(table + CHARS));
  const highFold = caseBit(table, load<u8>(table + CHARS + length));
  const lowSkip = i8x16.sub(i8x16.splat(-128), lowLength);
  const lowEnd = i8x16.sub(lowSkip, v128.or(v128.load8_splat(table + CHARS), lowFold));
  const highStart = v128.or(v128.load8_splat(table + CHARS + length), highFold);
  let text: usize = 0;
  let bytes = BYTES;
  let seen = i8x16.splat(0);
  extendText(charCount, v128.load8_splat(table + CHARS));
  do {
    const chars = v128.load(text);
    const values = inline.always(
      twoRuns(v128.or(chars, lowFold), lowEnd, lowSkip, v128.or(chars, highFold), highStart, lowLength),
    );
    seen = v128.or(seen, values);
    // 10 bits a 16-bit lane, then 20 a 32-bit lane. Even lanes move up 4, so that both halves lie on byte bounds.
    const pairs = v128.or(i16x8.shr_u(i16x8.shl(values, 8), 3), i16x8.shr_u(values, 8));
    const halves = i32x4.dot_i16x8_s(pairs, i16x8(16384, 16, 1024, 1, 16384, 16, 1024, 1));
    const whole = i8x16.swizzle(halves, i8x16(2, 1, 0, 5, 4, 10, 9, 8, 13, 12, -1, -1, -1, -1, -1, -1));
    const shared = i8x16.swizzle(
      halves,
      i8x16(-1, -1, 6, -1, -1, -1, -1, 14, -1, -1, -1, -1, -1, -1, -1, -1),
    );
    v128.store(bytes, v128.or(whole, shared));
    text += 16;
    bytes += 10;
  } while (text < charCount);
  return i32(v128.any_true(v128.andnot(seen, i8x16.splat(31))));
}
