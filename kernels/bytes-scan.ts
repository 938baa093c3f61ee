// Operations that read bytes and give a number. Each reads up to the next multiple of 32, where the window is zero,
// and zeroes what it has read, so that one call both answers and wipes.
//
//   0                 second
//   | a | zeros       | b, if any | zeros
//
// The portable forms are in src/bytes/compare.ts and src/bytes/bits.ts.

import { clearRegisters } from './shared/registers';

const LANES: usize = 16;

function take(at: usize): v128 {
  const bytes = v128.load(at);
  v128.store(at, i8x16.splat(0));
  return bytes;
}

/** 0 if the operands are equal, else 1. */
export function difference(second: usize, length: usize): i32 {
  let seen = i8x16.splat(0);
  for (let at: usize = 0; at < length; at += 2 * LANES) {
    const low = v128.xor(take(at), take(second + at));
    const high = v128.xor(take(at + LANES), take(second + at + LANES));
    seen = v128.or(seen, v128.or(low, high));
  }
  const differs = v128.any_true(seen) as i32;
  inline.always(clearRegisters());
  return differs;
}

/** -1 or 1 by the first byte that differs, or `tie` if none does. */
export function order(second: usize, length: usize, tie: i32): i32 {
  // Of the earliest 16 bytes that differ: a bit for each lane that differs, and one for each where a is not above b.
  let differs = 0;
  let notAbove = 0;
  for (let at: usize = (length + LANES - 1) & ~(LANES - 1); at > 0; ) {
    at -= LANES;
    const a = take(at);
    const b = take(second + at);
    const here = i8x16.bitmask(i8x16.eq(a, b)) ^ 0xffff;
    const same = (here - 1) >> 31;
    differs = here | (differs & same);
    notAbove = (i8x16.bitmask(i8x16.le_u(a, b)) & ~same) | (notAbove & same);
  }
  inline.always(clearRegisters());
  const first = differs & -differs;
  const below = -(first & notAbove) >> 31;
  const none = (differs - 1) >> 31;
  return (tie & none) | ((below | 1) & ~none);
}

/** The number of bits that are set. */
export function ones(length: usize): i32 {
  let sums = i32x4.splat(0);
  for (let at: usize = 0; at < length; at += 2 * LANES) {
    const counts = i8x16.add(i8x16.popcnt(take(at)), i8x16.popcnt(take(at + LANES)));
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(i16x8.extadd_pairwise_i8x16_u(counts)));
  }
  const total =
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3);
  inline.always(clearRegisters());
  return total;
}
