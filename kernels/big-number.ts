// A big-endian number between bytes and any radix to 94. No branch or address depends on a digit, and none is divided.
//
// Digits are taken in groups, as limbs in a base S, and the result is built in floating-point limbs of a base D, lowest
// first and two to a vector. Both bases are the largest powers of their radix up to 2^24. A public table holds S^0 to
// S^30 in base D, so that a key of up to 30 limbs needs only sums of products:
//
//   result[j] = sum of source[i] * power[i][j]
//
// A longer number goes on by Horner's rule, 15 limbs a step: result = result * S^15 + the next limbs. S^15 has at most
// 16 limbs where D is near 2^24, and more only where they are far smaller. So no sum passes 31.1 * 2^48, and all are exact.
//
// After each step a limb hands its quotient by D to its neighbour, twice, without waiting for that one's own. Since D is
// over 2^18, that leaves it under 1.01 D. Only the last step carries from limb to limb.

import { CHARS, lookup96, valuesOf } from './shared/alphabet';
import { extendText } from './shared/power-of-two';
import { zero } from './shared/wipe';

const FIRST_STEP: u32 = 30;
const STEP: u32 = 15;

/** At the top of the scratch area, past the text and the bytes: the source limbs of a step, then zeros, then the result. */
const SOURCE: usize = 0x3_0000;
const RESULT: usize = SOURCE + 512;

// A table of powers: the facts about two radixes, then a row for each power.
const RADIXES: usize = 0;
const SOURCE_DIGITS: usize = 4;
const RESULT_DIGITS: usize = 8;
const BASE: usize = 12;
/** How many limbs the last row has. */
const LONGEST_ROW: usize = 16;
const RECIPROCAL: usize = 24;
const QUOTIENT_SCALE: usize = 32;
const ROWS: usize = 64;
const ROW_SIZE: usize = 48 * 8;
const TABLE_SIZE: usize = 0x3000;

/** Tables are kept for this many radixes, in both directions. 10, 36, 58 and 62 have different remainders by it. */
const KEPT_RADIXES: u32 = 5;

/**
 * A limb is divided as a product with 2^SHIFT / divisor + 1, which is exact for divisors under 2^14 (Granlund and
 * Montgomery, theorem 4.2).
 */
const SHIFT: u64 = 38;

/** Just under 1, so that a rounded quotient is never too large and no limb turns negative. */
const ROUND_DOWN: f64 = 1 - 1 / 1099511627776.0;

/** The room that the caller must set aside for tables. */
export function tablesSize(): usize {
  return 2 * KEPT_RADIXES * TABLE_SIZE;
}

/** The largest power of `radix` up to 2^24. Its exponent goes to `at`. */
function baseOf(radix: u32, at: usize): u32 {
  let base: u32 = 1;
  let digits: u32 = 0;
  for (; u64(base) * radix <= 1 << 24; digits++) base *= radix;
  store<u32>(at, digits);
  return base;
}

function buildTable(table: usize, from: u32, to: u32): void {
  // A stack overflow here must not leave half a table under the old name.
  store<u32>(table, 0, RADIXES);
  const scale = baseOf(from, table + SOURCE_DIGITS);
  const base = baseOf(to, table + RESULT_DIGITS);
  store<u32>(table, base, BASE);
  store<f64>(table, ROUND_DOWN / f64(base), QUOTIENT_SCALE);
  store<u64>(table, (u64(1) << SHIFT) / to + 1, RECIPROCAL);

  memory.fill(table + ROWS, 0, TABLE_SIZE - ROWS);
  store<f64>(table, 1, ROWS);
  let size: usize = 8;
  for (let row = table + ROWS; row < table + ROWS + usize(FIRST_STEP) * ROW_SIZE; row += ROW_SIZE) {
    let at: usize = 0;
    for (let carry: u64 = 0; at < size || carry > 0; at += 8, carry /= base) {
      carry += u64(i32(load<f64>(row + at))) * scale;
      store<f64>(row + at, f64(i32(carry % base)), ROW_SIZE);
    }
    size = at;
  }
  store<u32>(table, size >> 3, LONGEST_ROW);
  store<u32>(table, (from << 16) | to, RADIXES);
}

/** The value of the digits from `at` to `end`. */
function limbOf(at: usize, end: usize, radix: u32): f64 {
  let limb: i32 = 0;
  do limb = limb * radix + load<u8>(at);
  while (++at < end);
  return f64(limb);
}

/** Reads `count` limbs into SOURCE, from its end. The first has the digits from `start` to `firstEnd`. */
function readLimbs(start: usize, firstEnd: usize, count: u32, radix: u32, digits: u32): void {
  let place = SOURCE + 8 * (count - 1);
  let at = firstEnd;
  store<f64>(place, inline.always(limbOf(start, at, radix)));
  if (radix == 256) {
    for (; place > SOURCE; at += 3) {
      place -= 8;
      store<f64>(place, f64(i32(load<u8>(at)) * 0x1_0000 + i32(load<u8>(at, 1)) * 0x100 + load<u8>(at, 2)));
    }
  } else if (digits == 4) {
    for (; place > SOURCE; at += 4) {
      const four = load<u32>(at);
      const halves = (four & 0xff_00ff) * radix + ((four >> 8) & 0xff_00ff);
      place -= 8;
      store<f64>(place, f64(i32((halves & 0xffff) * (radix * radix) + (halves >> 16))));
    }
  } else {
    for (; place > SOURCE; at += digits) {
      place -= 8;
      store<f64>(place, inline.always(limbOf(at, at + digits, radix)));
    }
  }
}

/**
 * Adds to the eight limbs at `sums` the products of `count` factors, each with eight limbs of its own row. With
 * `replaces`, the sum starts from zero.
 */
function addProducts(
  sums: usize,
  replaces: bool,
  factors: usize,
  count: u32,
  row: usize,
  stride: isize,
): void {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  if (!replaces) {
    a = v128.load(sums);
    b = v128.load(sums, 16);
    c = v128.load(sums, 32);
    d = v128.load(sums, 48);
  }
  const end = factors + 8 * count;
  do {
    const factor = v128.load64_splat(factors);
    a = f64x2.add(a, f64x2.mul(factor, v128.load(row)));
    b = f64x2.add(b, f64x2.mul(factor, v128.load(row, 16)));
    c = f64x2.add(c, f64x2.mul(factor, v128.load(row, 32)));
    d = f64x2.add(d, f64x2.mul(factor, v128.load(row, 48)));
    row += stride;
    factors += 8;
  } while (factors < end);
  v128.store(sums, a);
  v128.store(sums, b, 16);
  v128.store(sums, c, 32);
  v128.store(sums, d, 48);
}

/** Brings the limbs before `end` under 1.01 D. */
function shareQuotients(table: usize, end: usize): void {
  const scale = v128.load64_splat(table, QUOTIENT_SCALE);
  const base = f64x2.splat(f64(load<i32>(table, BASE)));
  let firstBelow = f64x2.splat(0);
  let secondBelow = firstBelow;
  let at = RESULT;
  do {
    let limbs = v128.load(at);
    const first = f64x2.floor(f64x2.mul(limbs, scale));
    limbs = f64x2.add(f64x2.sub(limbs, f64x2.mul(first, base)), i64x2.shuffle(firstBelow, first, 1, 2));
    const second = f64x2.floor(f64x2.mul(limbs, scale));
    limbs = f64x2.add(f64x2.sub(limbs, f64x2.mul(second, base)), i64x2.shuffle(secondBelow, second, 1, 2));
    v128.store(at, limbs);
    firstBelow = first;
    secondBelow = second;
    at += 16;
  } while (at < end);
}

/** The limb at `at`, which is under 2^31. Adding 2^52 puts it in the low bits, faster than a conversion does. */
function limbAt(at: usize): i32 {
  return i32(reinterpret<i64>(load<f64>(at) + 4503599627370496.0));
}

/** Writes the result as the bytes from `start` to `end`. A shift divides by D here, so limbs may have any size. */
function writeBytes(start: usize, end: usize): void {
  let at = end;
  let from = RESULT;
  let sum = i64(load<f64>(from));
  // The next limb overwrites the fourth byte.
  for (; at >= start + 4; at -= 3) {
    store<i32>(at - 4, bswap<i32>(i32(sum)));
    from += 8;
    sum = (sum >> 24) + i64(load<f64>(from));
  }
  for (; at > start; sum >>= 8) store<u8>(--at, sum);
}

/** Four limbs of four digits each, as those digits. Quotients are rounded, and a negative rest corrects them. */
function splitLimbs(limbs: v128, radix: u32): v128 {
  const square = i32x4.splat(radix * radix);
  const magic = f32x4.splat(8388608);
  const scaled = f32x4.mul(f32x4.convert_i32x4_s(limbs), f32x4.splat(f32(1) / f32(radix * radix)));
  // Adding 2^23 rounds to the nearest whole number, and leaves that in the low bits.
  let high = i32x4.sub(f32x4.add(scaled, magic), magic);
  let low = i32x4.sub(limbs, i32x4.dot_i16x8_s(high, square));
  const over = i32x4.shr_s(low, 31);
  high = i32x4.add(high, over);
  low = i32x4.add(low, v128.and(over, square));
  const halves = v128.or(high, i32x4.shl(low, 16));
  const radixes = i16x8.splat(i16(radix));
  let upper = i16x8.q15mulr_sat_s(halves, i16x8.splat(i16(i32(f32(32768) / f32(radix) + 0.5))));
  let lower = i16x8.sub(halves, i16x8.mul(upper, radixes));
  const under = i16x8.shr_s(lower, 15);
  upper = i16x8.add(upper, under);
  lower = i16x8.add(lower, v128.and(under, radixes));
  return v128.or(upper, i16x8.shl(lower, 8));
}

/**
 * Writes the result as the digits from `start` to `end`. Alphabets of 28 to 63 characters have four digits a limb, and
 * a loop of their own for all but the highest digits.
 */
function writeDigits(table: usize, radix: u32, start: usize, end: usize): void {
  const digits = load<u32>(table, RESULT_DIGITS);
  const base = load<i32>(table, BASE);
  const reciprocal = load<u64>(table, RECIPROCAL);
  let at = end;
  let from = RESULT;
  let carry: i32 = 0;
  if (digits == 4 && end - start >= 16) {
    // Whole limbs go where their digits will be, and are then split there. The first vector may overlap the next.
    for (; at >= start + 4; at -= 4, from += 8) {
      const sum = inline.always(limbAt(from)) + carry;
      carry = (base - 1 - sum) >>> 31;
      store<i32>(at - 4, sum - (base & -carry));
    }
    const highest = inline.always(splitLimbs(v128.load(at), radix));
    for (let stop = end; stop > at + 16; stop -= 16)
      v128.store(stop - 16, inline.always(splitLimbs(v128.load(stop - 16), radix)));
    v128.store(at, highest);
  }
  for (; at > start; from += 8) {
    const sum = inline.always(limbAt(from)) + carry;
    carry = (base - 1 - sum) >>> 31;
    let limb = u32(sum - (base & -carry));
    for (const stop = at - min<usize>(digits, at - start); at > stop; ) {
      const quotient = u32((u64(limb) * reciprocal) >> SHIFT);
      store<u8>(--at, limb - quotient * radix);
      limb = quotient;
    }
  }
}

/** Enough limbs of the result for `count` limbs of the source. */
function limbsFor(table: usize, count: u32): u32 {
  return (count * load<u32>(table, LONGEST_ROW)) / FIRST_STEP + 1;
}

/**
 * Writes the `sourceCount` digits in radix `from` as exactly `targetCount` digits in radix `to`, which must be enough.
 * One of the radixes is 256. Once it has touched a digit it makes no call, so no stack overflow can leave limbs behind.
 */
export function rebase(
  tables: usize,
  from: u32,
  source: usize,
  sourceCount: u32,
  to: u32,
  target: usize,
  targetCount: u32,
): void {
  const table = tables + (2 * ((from + to) % KEPT_RADIXES) + u32(to == 256)) * TABLE_SIZE;
  if (load<u32>(table, RADIXES) != ((from << 16) | to)) buildTable(table, from, to);
  const digits = load<u32>(table, SOURCE_DIGITS);
  const total = (sourceCount + digits - 1) / digits;
  let end = RESULT;

  let left = total;
  let count = left <= FIRST_STEP ? left : FIRST_STEP - ((STEP - (left % STEP)) % STEP);
  for (let at = source; left > 0; count = STEP) {
    const firstEnd = source + sourceCount - (left - 1) * digits;
    inline.always(readLimbs(at, firstEnd, count, from, digits));
    at = firstEnd + (count - 1) * digits;
    const isFirst = left == total;
    left -= count;
    end = RESULT + 8 * inline.always(limbsFor(table, total - left));
    if (!isFirst) {
      // From the top down, so that each product reads limbs that have not changed yet.
      const power = table + ROWS + usize(STEP) * ROW_SIZE;
      const length = inline.always(limbsFor(table, STEP));
      for (let sums = (end - 1) & ~63; sums >= RESULT; sums -= 64)
        inline.always(addProducts(sums, true, power, length, sums, -8));
    }
    const size = usize(inline.always(limbsFor(table, count))) * 8;
    // Eight limbs take at least six powers, since D is over 2^18, so lower ones have only zeros in the next column.
    for (
      let column: usize = 0, skipped: u32 = 0;
      column < size && skipped < count;
      column += 64, skipped += 6
    ) {
      const row = table + ROWS + usize(skipped) * ROW_SIZE + column;
      inline.always(
        addProducts(RESULT + column, false, SOURCE + 8 * skipped, count - skipped, row, ROW_SIZE),
      );
    }
    if (left > 0 || to != 256) inline.always(shareQuotients(table, end));
  }

  if (to == 256) inline.always(writeBytes(target, target + targetCount));
  else inline.always(writeDigits(table, to, target, target + targetCount));
  inline.always(zero(SOURCE, 8 * min(total, FIRST_STEP)));
  inline.always(zero(RESULT, end - RESULT));
}

/** Writes `byteCount` bytes as exactly `charCount` characters of the alphabet at `alphabet`, which must be enough. */
export function encode(
  tables: usize,
  alphabet: usize,
  radix: u32,
  bytes: usize,
  byteCount: u32,
  text: usize,
  charCount: u32,
): void {
  rebase(tables, 256, bytes, byteCount, radix, text, charCount);
  for (let at = text; at < text + charCount; at += 16) {
    v128.store(at, inline.always(lookup96(alphabet + CHARS, 0, v128.load(at))));
  }
}

/** Turns characters into values in place. Returns 1 if any was outside the alphabet. */
export function translate(alphabet: usize, text: usize, charCount: u32): i32 {
  let bad = i8x16.splat(0);
  extendText(text + charCount, v128.load8_splat(alphabet + CHARS));
  for (let at = text; at < text + charCount; at += 16) {
    const values = inline.always(valuesOf(alphabet, v128.load(at)));
    bad = v128.or(bad, values);
    v128.store(at, values);
  }
  return i32(i8x16.bitmask(bad) != 0);
}

export function wipe(size: usize): void {
  zero(0, size);
}
