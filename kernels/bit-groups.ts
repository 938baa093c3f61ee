// Any alphabet of 2^bits characters, for 1 to 6 bits. Eight values make `bits` bytes, which fit a 64-bit lane.
// Encoding halves the lane three times and decoding joins it again. For base32:
//
//   64 bits     aaaaabbbbbcccccdddddeeeeefffffggggghhhhh
//   32 bits     aaaaabbbbbcccccddddd | eeeeefffffggggghhhhh
//   16 bits     aaaaabbbbb | cccccddddd | eeeeefffff | ggggghhhhh
//    8 bits     aaaaa | bbbbb | ccccc | ddddd | eeeee | fffff | ggggg | hhhhh

import { BITS, CHARS, lookup32, valuesOf } from './shared/alphabet';
import { BYTES, extendText } from './shared/power-of-two';

export { wipe } from './shared/power-of-two';

/** A swizzle that loads `bits` bytes into each 64-bit lane as a big-endian number. */
function spreadOrder(bits: i8): v128 {
  const place = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7);
  const last = i8x16.add(i8x16.splat(bits - 1), v128.and(i64x2(0, -1), i8x16.splat(bits)));
  return v128.or(i8x16.sub(last, place), i8x16.ge_s(place, i8x16.splat(bits)));
}

/** The inverse of `spreadOrder`, over the first `2 * bits` bytes. */
function gatherOrder(bits: i8): v128 {
  const place = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const second = v128.and(i8x16.ge_s(place, i8x16.splat(bits)), i8x16.splat(bits + 8));
  return i8x16.sub(i8x16.add(i8x16.splat(bits - 1), second), place);
}

export function encode(table: usize, charCount: usize): void {
  const bits = i32(load<u8>(table + BITS));
  const order = spreadOrder(bits as i8);
  const four = i32x4.splat((1 << (4 * bits)) - 1);
  const two = i16x8.splat(i16(u32(0xffff) >> (16 - 2 * bits)));
  const one = i8x16.splat(i8(u32(0xff) >> (8 - bits)));

  let text: usize = 0;
  let bytes = BYTES;
  do {
    let values = i8x16.swizzle(v128.load(bytes), order);
    values = v128.and(v128.or(i64x2.shr_u(values, 4 * bits), i64x2.shl(values, 32)), four);
    values = v128.and(v128.or(i32x4.shr_u(values, 2 * bits), i32x4.shl(values, 16)), two);
    values = v128.and(v128.or(i16x8.shr_u(values, bits), i16x8.shl(values, 8)), one);
    let chars = inline.always(lookup32(table + CHARS, 0, values));
    if (bits == 6) chars = v128.or(chars, inline.always(lookup32(table + CHARS, 32, values)));
    v128.store(text, chars);
    text += 16;
    bytes += 2 * bits;
  } while (text < charCount);
}

/** Returns 1 if any character is outside the alphabet. */
export function decode(table: usize, charCount: usize): i32 {
  const bits = i32(load<u8>(table + BITS));
  const order = gatherOrder(bits as i8);
  const pairWeights = i32x4.splat((1 << 16) | (1 << (2 * bits)));
  let bad = i8x16.splat(0);
  extendText(charCount, v128.load8_splat(table + CHARS));

  let text: usize = 0;
  let bytes = BYTES;
  do {
    let values = inline.always(valuesOf(table, v128.load(text)));
    bad = v128.or(bad, values);
    values = v128.or(i16x8.shr_u(i16x8.shl(values, 8), 8 - bits), i16x8.shr_u(values, 8));
    values = i32x4.dot_i16x8_s(values, pairWeights);
    values = v128.or(i64x2.shr_u(i64x2.shl(values, 32), 32 - 4 * bits), i64x2.shr_u(values, 32));
    v128.store(bytes, i8x16.swizzle(values, order));
    text += 16;
    bytes += 2 * bits;
  } while (text < charCount);
  return i32(i8x16.bitmask(bad) != 0);
}
