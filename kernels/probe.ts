// The smallest use of SIMD, to learn whether the engine compiles and runs it.

/** One bit for each of the 16 lanes that equals 1. */
export function probe(byte: i32): i32 {
  return i8x16.bitmask(i8x16.eq(i8x16.splat(byte as i8), i8x16.splat(1)));
}
