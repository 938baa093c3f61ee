/**
 * Lanes that are not zero where a byte cannot follow those before it, by the method of Keiser and Lemire.
 * Three nibbles each look up the errors that they allow, and an error is real if all three allow it.
 *
 *   bit  byte before      this byte
 *   0    C0..FF           not 80..BF    cut short
 *   1    00..7F           80..BF        stray continuation
 *   2    C0, C1           80..BF        overlong
 *   3    E0               80..9F        overlong
 *   4    ED               A0..BF        surrogate
 *   5    F4..FF           90..BF        past U+10FFFF
 *   6    F0, F5..FF       80..8F        overlong, or past U+10FFFF
 *   7    80..BF           80..BF        right exactly in a third or fourth byte
 */
function errorsIn(before: v128, bytes: v128): v128 {
  const back1 = i8x16.shuffle(before, bytes, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
  const back2 = i8x16.shuffle(before, bytes, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29);
  const back3 = i8x16.shuffle(before, bytes, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28);
  const nibble = i8x16.splat(15);
  const a = i8x16.swizzle(
    i64x2(0x0202020202020202, 0x6119010580808080),
    v128.and(i16x8.shr_u(back1, 4), nibble),
  );
  const b = i8x16.swizzle(i64x2(0xe3e3e3a3838387cf, 0xe3e3f3e3e3e3e3e3), v128.and(back1, nibble));
  const c = i8x16.swizzle(
    i64x2(0x0101010101010101, 0x01010101b6b6aece),
    v128.and(i16x8.shr_u(bytes, 4), nibble),
  );
  const late = v128.or(i8x16.sub_sat_u(back2, i8x16.splat(0x60)), i8x16.sub_sat_u(back3, i8x16.splat(0x70)));
  return v128.xor(v128.and(v128.and(a, b), c), v128.and(late, i8x16.splat(-0x80)));
}

export { errorsIn };
