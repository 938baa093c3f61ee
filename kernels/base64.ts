// Base64 in the two alphabets of RFC 4648, 12 bytes to 16 characters a step.
//
//   bytes       aaaaaabb bbbbcccc ccdddddd
//   values      00aaaaaa 00bbbbbb 00cccccc 00dddddd

import { CHARS } from './shared/alphabet';
import { BYTES, extendText } from './shared/power-of-two';

export { wipe } from './shared/power-of-two';

export function encode(table: usize, charCount: usize): void {
  // What to add to a value, by its class: 0 for A to Z, 1 for a to z, 2 to 11 for digits, then the last two.
  let shifts = i8x16(65, 71, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, 0, 0, 0, 0);
  shifts = i8x16.replace_lane(shifts, 12, load<i8>(table + CHARS + 62) - 62);
  shifts = i8x16.replace_lane(shifts, 13, load<i8>(table + CHARS + 63) - 63);

  let text: usize = 0;
  let bytes = BYTES;
  do {
    // 16-bit lanes: aaaaaabbbbbb.... and ....ccccccdddddd, then both with their 12 bits at the top.
    const pairs = i8x16.swizzle(v128.load(bytes), i8x16(1, 0, 2, 1, 4, 3, 5, 4, 7, 6, 8, 7, 10, 9, 11, 10));
    const top = i16x8.mul(pairs, i16x8(1, 16, 1, 16, 1, 16, 1, 16));
    const values = v128.or(i16x8.shr_u(top, 10), v128.and(i16x8.shl(top, 4), i16x8.splat(0x3f00)));
    const classes = i8x16.sub(i8x16.sub_sat_u(values, i8x16.splat(51)), i8x16.gt_s(values, i8x16.splat(25)));
    v128.store(text, i8x16.add(values, i8x16.swizzle(shifts, classes)));
    text += 16;
    bytes += 12;
  } while (text < charCount);
}

/** Returns 1 if any character is outside the alphabet. */
export function decode(table: usize, charCount: usize): i32 {
  // In the ASCII chart, a character's row is its high four bits and its column the low four. Each column has a bit
  // for each row that is allowed there, and rows without characters share a bit that no column has.
  const url = load<u8>(table + CHARS + 62) == 45;
  const rowBits = i8x16(1, 1, 2, 4, 8, 16, 32, 64, 1, 1, 1, 1, 1, 1, 1, 1);
  const goodRows = url
    ? i8x16(0x54, 0x7c, 0x7c, 0x7c, 0x7c, 0x7c, 0x7c, 0x7c, 0x7c, 0x7c, 0x78, 0x28, 0x28, 0x2a, 0x28, 0x38)
    : i8x16(0x54, 0x7c, 0x7c, 0x7c, 0x7c, 0x7c, 0x7c, 0x7c, 0x7c, 0x7c, 0x78, 0x2a, 0x28, 0x28, 0x28, 0x2a);
  // What to add to a character, by its row. The last of the alphabet shares a row, so it is filed under row 0.
  const shifts = url
    ? i8x16(-32, 0, 17, 4, -65, -65, -71, -71, 0, 0, 0, 0, 0, 0, 0, 0)
    : i8x16(16, 0, 19, 4, -65, -65, -71, -71, 0, 0, 0, 0, 0, 0, 0, 0);
  const last = v128.load8_splat(table + CHARS + 63);
  let text: usize = 0;
  let bytes = BYTES;
  let bad = i8x16.splat(0);
  extendText(charCount, v128.load8_splat(table + CHARS));
  do {
    const chars = v128.load(text);
    const rows = v128.and(i16x8.shr_u(chars, 4), i8x16.splat(15));
    const columns = v128.and(chars, i8x16.splat(15));
    bad = v128.or(bad, v128.andnot(i8x16.swizzle(rowBits, rows), i8x16.swizzle(goodRows, columns)));
    const values = i8x16.add(chars, i8x16.swizzle(shifts, v128.andnot(rows, i8x16.eq(chars, last))));
    // 16-bit lanes of 0000aaaaaabbbbbb, then 32-bit lanes of all 24 bits, then their bytes from the top down.
    const pairs = v128.or(i16x8.shr_u(i16x8.shl(values, 8), 2), i16x8.shr_u(values, 8));
    const groups = i32x4.dot_i16x8_s(pairs, i16x8(4096, 1, 4096, 1, 4096, 1, 4096, 1));
    v128.store(bytes, i8x16.swizzle(groups, i8x16(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, -1, -1, -1, -1)));
    text += 16;
    bytes += 12;
  } while (text < charCount);
  return i32(v128.any_true(bad));
}
