// Operations that turn bytes into as many bytes. Each leaves its result at offset 0, and may write nonsense from
// `length` up to the next multiple of 64.
//
//   0                          second                     2 * second
//   | first operand, then result | second operand, if any   |
//
// The portable forms are in src/bytes/transform.ts.

const LANES: usize = 16;
const TURN: usize = 64;
/** Above this, the call out to the engine's memset pays for itself (Node 20: 107 ns against 134 for a 1 KiB XOR). */
const FILL_FROM: usize = 512;

function laneNumbers(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

function mix(a: v128, b: v128, product: v128, sum: v128, one: v128): v128 {
  return v128.xor(v128.xor(v128.and(v128.and(a, b), product), one), v128.and(v128.xor(a, b), sum));
}

function xor(second: usize, length: usize): void {
  for (let a: usize = 0; a < length; a += TURN) {
    const b = second + a;
    v128.store(a, v128.xor(v128.load(a), v128.load(b)));
    v128.store(a, v128.xor(v128.load(a, 16), v128.load(b, 16)), 16);
    v128.store(a, v128.xor(v128.load(a, 32), v128.load(b, 32)), 32);
    v128.store(a, v128.xor(v128.load(a, 48), v128.load(b, 48)), 48);
  }
}

/** The XOR of the terms that the bits of `terms` pick:  bit 0: a & b   bit 1: a ^ b   bit 2: all ones. */
export function combine(second: usize, length: usize, terms: i32): void {
  if (terms === 0b010) {
    xor(second, length);
    return;
  }
  const product = i32x4.splat(-(terms & 1));
  const sum = i32x4.splat(-((terms >> 1) & 1));
  const one = i32x4.splat(-(terms >> 2));
  for (let a: usize = 0; a < length; a += TURN) {
    const b = second + a;
    v128.store(a, mix(v128.load(a), v128.load(b), product, sum, one));
    v128.store(a, mix(v128.load(a, 16), v128.load(b, 16), product, sum, one), 16);
    v128.store(a, mix(v128.load(a, 32), v128.load(b, 32), product, sum, one), 32);
    v128.store(a, mix(v128.load(a, 48), v128.load(b, 48), product, sum, one), 48);
  }
}

/** Shifts `length + 1` bytes left by 0 to 7 bits. With 3:  aaabbbbb cccddddd  gives  bbbbbccc. */
export function shift(length: usize, bits: i32): void {
  // x86 has no byte shift, so shift pairs and pick from each the bits that stayed in their own byte.
  const high = i8x16.splat((0xff << bits) as i8);
  for (let at: usize = 0; at < length; at += LANES) {
    const own = i16x8.shl(v128.load(at), bits);
    const next = i16x8.shr_u(v128.load(at, 1), 8 - bits);
    v128.store(at, v128.bitselect(own, next, high));
  }
}

/** Reverses each word of `width` bytes, a power of two: byte i comes from byte i ^ (width - 1). */
export function swap(length: usize, width: i32): void {
  const order = v128.xor(laneNumbers(), i8x16.splat((width - 1) as i8));
  for (let at: usize = 0; at < length; at += LANES) v128.store(at, i8x16.swizzle(v128.load(at), order));
}

/** Reverses the second operand. */
export function reverse(second: usize, length: usize): void {
  const last = second + length - LANES;
  for (let at: usize = 0; at < length; at += LANES) {
    const bytes = v128.load(last - at);
    v128.store(at, i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
  }
}

/**
 * Subtracts the operand and `borrow` (0 or 1) from zero, and returns the new borrow. The bytes after it must be zero.
 * Every byte is negated, and those left of the last that is not zero lose one more:  12 34 00  gives  ed cc 00.
 */
export function negate(length: usize, borrow: i32): i32 {
  for (let at: usize = (length + LANES - 1) & ~(LANES - 1); at > 0; ) {
    at -= LANES;
    const bytes = v128.load(at);
    // The borrow stands as a seventeenth lane.
    const nonzero = i8x16.bitmask(i8x16.ne(bytes, i8x16.splat(0))) | (borrow << 16);
    const last = i8x16.splat((30 - clz((nonzero << 1) | 1)) as i8);
    v128.store(at, i8x16.sub(i8x16.lt_s(laneNumbers(), last), bytes));
    borrow = -nonzero >>> 31;
  }
  return borrow;
}

/** Zeroes the first `length` bytes, a multiple of 64. */
export function wipe(length: usize): void {
  if (length > FILL_FROM) {
    memory.fill(0, 0, length);
    return;
  }
  const zero = i8x16.splat(0);
  for (let at: usize = 0; at < length; at += TURN) {
    v128.store(at, zero);
    v128.store(at, zero, 16);
    v128.store(at, zero, 32);
    v128.store(at, zero, 48);
  }
}
