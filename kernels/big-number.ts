// A big-endian number between bytes and any radix to 94, by Horner's rule on limbs, lowest limb first.
// No division runs, and no branch or address depends on a digit.
//
// Encoding keeps 64-bit floating-point limbs in a base B = radix^k, two to a vector. A pass multiplies by
// M = 2^24 and hands each limb's quotient to its neighbour without waiting for that one's own:
//
//   t[j] = limb[j] * M      q[j] = floor(t[j] / B)      limb[j] = t[j] - q[j] * B + q[j - 1]
//
// With B >= 3 M, limbs stay under about 1.5 B and quotients under 2^25. The caller picks B <= 2^30 with an odd
// part under 2^28, so q * B has at most 53 significant bits and every step is exact. A smaller B gets M = 2^16.
//
// Decoding multiplies 32-bit limbs by B in 64-bit integers.

import { CHARS, lookup96, valuesOf } from './shared/alphabet';
import { extendText } from './shared/power-of-two';
import { zero } from './shared/wipe';

/** Limbs sit at the top of the scratch area, past the text and the bytes. */
const LIMBS: usize = 0x3_0000;

/** Just under 1, so that a rounded quotient is never too large and no limb turns negative. */
const ROUND_DOWN: f64 = 1 - 1 / 1099511627776.0;

/** floor(log2(x)) in 1/16ths of a bit, or a little less: the chord under the logarithm. */
function sixteenthsOfBits(x: u32): u32 {
  const whole = 31 - clz(x);
  return 16 * whole + ((x >> (whole - 4)) & 15);
}

/** Builds the limbs for `count` bytes, in the loose form above, and returns how many were written. */
function bytesToLimbs(bytes: usize, count: u32, base: u32): u32 {
  const step: u32 = base >= 3 << 24 ? 3 : 2;
  const scale = f64x2.splat(f64(1 << (8 * step)));
  const quotientScale = f64x2.splat((f64(1 << (8 * step)) / f64(base)) * ROUND_DOWN);
  const bases = f64x2.splat(f64(base));
  const pairBits = 2 * sixteenthsOfBits(base);

  let end = LIMBS + 16;
  let room = i32(pairBits);
  for (let taken: u32 = ((count - 1) % step) + 1; count > 0; count -= taken, bytes += taken, taken = step) {
    room -= 128 * taken;
    if (room < 0) {
      room += pairBits;
      end += 16;
    }
    let below = f64x2.splat(f64(bswap<u32>(load<u32>(bytes)) >> (32 - 8 * taken)));
    for (let at = LIMBS; at < end; at += 16) {
      const limbs = v128.load(at);
      const quotients = f64x2.floor(f64x2.mul(limbs, quotientScale));
      const rests = f64x2.sub(f64x2.mul(limbs, scale), f64x2.mul(quotients, bases));
      v128.store(at, f64x2.add(rests, i64x2.shuffle(below, quotients, 1, 2)));
      below = quotients;
    }
  }
  return u32(end - LIMBS) >> 3;
}

/** Writes `byteCount` bytes as exactly `charCount` characters, which must be enough. `base` is radix^`digits`. */
export function encode(
  table: usize,
  radix: u32,
  digits: u32,
  base: u32,
  bytes: usize,
  byteCount: u32,
  text: usize,
  charCount: u32,
): void {
  const limbCount = bytesToLimbs(bytes, byteCount, base);
  // Division by the radix as a multiplication, exact below 2^30 (Granlund and Montgomery, theorem 4.2).
  const shift = u64(62 - clz(radix - 1));
  const reciprocal = u64(i64(f64(u64(1) << shift) / f64(radix))) + 1;

  let carry: i32 = 0;
  for (let at = text + charCount, from = LIMBS; at > text; from += 8) {
    const sum = i32(load<f64>(from)) + carry;
    carry = (i32(base) - 1 - sum) >>> 31;
    let limb = u64(u32(sum) - (base & -carry));
    for (const stop = at - min<usize>(digits, at - text); at > stop; ) {
      const quotient = (limb * reciprocal) >> shift;
      store<u8>(--at, u32(limb) - u32(quotient) * radix);
      limb = quotient;
    }
  }
  for (let at = text; at < text + charCount; at += 16) {
    v128.store(at, inline.always(lookup96(table + CHARS, 0, v128.load(at))));
  }
  zero(LIMBS, 8 * limbCount);
}

/** Turns characters into values in place. Returns 1 if any was outside the alphabet. */
export function translate(table: usize, text: usize, charCount: u32): i32 {
  let bad = i8x16.splat(0);
  extendText(text + charCount, v128.load8_splat(table + CHARS));
  for (let at = text; at < text + charCount; at += 16) {
    const values = inline.always(valuesOf(table, v128.load(at)));
    bad = v128.or(bad, values);
    v128.store(at, values);
  }
  return i32(i8x16.bitmask(bad) != 0);
}

/** Writes `charCount` values as exactly `byteCount` bytes, which must be enough. */
export function decode(
  radix: u32,
  digits: u32,
  base: u32,
  bytes: usize,
  byteCount: u32,
  text: usize,
  charCount: u32,
): void {
  // A group adds fewer than this many sixteenths of a bit: the chord is under the logarithm by less than 2.4.
  const groupBits = sixteenthsOfBits(base) + 3;
  let end = LIMBS;
  let room: i32 = 0;
  for (let taken = ((charCount - 1) % digits) + 1; charCount > 0; charCount -= taken, taken = digits) {
    let group: u32 = 0;
    for (const stop = text + taken; text < stop; text++) group = group * radix + load<u8>(text);
    room -= groupBits;
    if (room < 0) {
      room += 16 * 32;
      end += 4;
    }
    let carry = u64(group);
    for (let at = LIMBS; at < end; at += 4) {
      carry += u64(load<u32>(at)) * u64(base);
      store<u32>(at, u32(carry));
      carry >>= 32;
    }
  }

  let done: u32 = 0;
  for (; done + 4 <= byteCount; done += 4)
    store<u32>(bytes + byteCount - done - 4, bswap<u32>(load<u32>(LIMBS + done)));
  for (; done < byteCount; done++) store<u8>(bytes + byteCount - done - 1, load<u8>(LIMBS + done));
  zero(LIMBS, end - LIMBS);
}

export function wipe(size: usize): void {
  zero(0, size);
}
