// UTF-8 to and from UTF-16. The twins are in src/text/unicode/utf8.ts.
//
//   unit                 bytes
//   00000000 0zzzzzzz    0zzzzzzz
//   00000yyy yyzzzzzz    110yyyyy 10zzzzzz
//   xxxxyyyy yyzzzzzz    1110xxxx 10yyyyyy 10zzzzzz
//
// Both directions work out every lane as if it were needed, then pack the needed lanes together.
// Surrogate pairs are converted one at a time.

import { isAscii, narrow, widen } from './shared/text-lanes';
import { faultsIn } from './shared/utf8-faults';

let outEnd: usize = 0;

/** Where the output of the last conversion ends. */
export function written(): usize {
  return outEnd;
}

/** Fills 256 rows of 8 bytes. Row m lists the set bits of m: row 0b1101 is 0, 2, 3. */
export function prepare(table: usize): void {
  for (let mask = 0; mask < 256; mask++) {
    let at = table + 8 * mask;
    for (let rest = mask; rest; rest &= rest - 1) store<u8>(at++, ctz(rest));
  }
}

/** The shuffle that moves the lanes in `keep` to the start of their half. */
function packing(table: usize, keep: i32): v128 {
  const low = v128.load64_zero(table + 8 * (keep & 0xff));
  return i64x2.replace_lane(low, 1, load<i64>(table + 8 * (keep >> 8)) + 0x0808080808080808);
}

/** The end of a run of whole, valid sequences. The zero at `end` shows up a sequence that is cut short. */
function validEnd(start: usize, end: usize): usize {
  let before = i8x16.splat(0);
  for (let at = start; at <= end; at += 16) {
    const bytes = v128.load(at);
    if (v128.any_true(inline.always(faultsIn(before, bytes)))) {
      while (at > start && load<i8>(--at) < -0x40) {}
      return at;
    }
    before = bytes;
  }
  return end;
}

/** Stores a unit for each lane in `keep`, which marks sequences of up to three bytes that start at `at`. */
function storeUnits(at: usize, out: usize, table: usize, keep: i32): usize {
  const lead = v128.load(at);
  const second = v128.load(at, 1);
  const wide = i8x16.lt_s(lead, i8x16.splat(0));
  const three = i8x16.ge_u(lead, i8x16.splat(-0x20));
  const y = v128.bitselect(second, lead, three);
  const z = v128.bitselect(v128.load(at, 2), second, three);
  const low = v128.bitselect(z, i16x8.shl(y, 6), i8x16.splat(0x3f));
  const high = v128.bitselect(i16x8.shr_u(y, 2), v128.and(i16x8.shl(lead, 4), three), i8x16.splat(15));
  const order = packing(table, keep);
  const lows = i8x16.swizzle(v128.bitselect(low, lead, wide), order);
  const highs = i8x16.swizzle(v128.and(high, wide), order);
  v128.store(out, i8x16.shuffle(lows, highs, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
  v128.store(
    out + 2 * popcnt(keep & 0xff),
    i8x16.shuffle(lows, highs, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
  );
  return out + 2 * popcnt(keep);
}

export function decode(at: usize, end: usize, out: usize, table: usize): usize {
  end = validEnd(at, end);
  while (at < end) {
    const bytes = v128.load(at);
    if (!i8x16.bitmask(bytes) && at + 16 <= end) {
      widen(out, bytes);
      at += 16;
      out += 32;
      continue;
    }
    let keep = i8x16.bitmask(i8x16.ge_s(bytes, i8x16.splat(-0x40)));
    const fours = i8x16.bitmask(i8x16.ge_u(bytes, i8x16.splat(-0x10)));
    let count: usize = 16;
    if (fours || at + 16 > end) {
      count = min<usize>(ctz(fours), end - at);
      keep &= (1 << (count as i32)) - 1;
    }
    out = inline.always(storeUnits(at, out, table, keep));
    for (at += count; fours && at < end && load<u8>(at) >= 0xf0; at += 4, out += 4) {
      const word = load<u32>(at);
      store<u16>(out, 0xd7c0 + (((word & 7) << 8) | ((word >> 6) & 0xfc) | ((word >> 20) & 3)));
      store<u16>(out, 0xdc00 | ((word >> 10) & 0x3c0) | ((word >> 24) & 0x3f), 2);
    }
  }
  outEnd = out;
  return end;
}

/** Stores the lanes that have their top bit set or are in `always`. */
function storeBytes(out: usize, table: usize, bytes: v128, always: i32): usize {
  const keep = i8x16.bitmask(bytes) | always;
  const packed = i8x16.swizzle(bytes, packing(table, keep));
  v128.store64_lane(out, packed, 0);
  v128.store64_lane(out + popcnt(keep & 0xff), packed, 1);
  return out + popcnt(keep);
}

/** Stores 8 units as if none were a surrogate. */
function storeSequences(out: usize, table: usize, units: v128): usize {
  const zero = i16x8.splat(0);
  const sixBits = i16x8.splat(0x3f);
  const one = i16x8.eq(i16x8.shr_u(units, 7), zero);
  const short = i16x8.eq(i16x8.shr_u(units, 11), zero);
  const yz = v128.or(v128.and(i16x8.shr_u(units, 6), sixBits), i16x8.shl(v128.and(units, sixBits), 8));
  const marked = v128.or(v128.or(yz, i16x8.splat(-0x7f80)), v128.and(short, i16x8.splat(0x40)));
  const tails = v128.bitselect(i16x8.shl(units, 8), marked, one);
  if (i16x8.all_true(short)) return inline.always(storeBytes(out, table, tails, 0xaaaa));
  const leads = v128.andnot(v128.or(i16x8.shr_u(units, 12), i16x8.splat(0xe0)), short);
  out = inline.always(storeBytes(out, table, i16x8.shuffle(leads, tails, 0, 8, 1, 9, 2, 10, 3, 11), 0x8888));
  return inline.always(
    storeBytes(out, table, i16x8.shuffle(leads, tails, 4, 12, 5, 13, 6, 14, 7, 15), 0x8888),
  );
}

export function encode(at: usize, end: usize, out: usize, table: usize): usize {
  while (at < end) {
    let units = v128.load(at);
    if (isAscii(units)) {
      narrow(out, units);
      at += 16;
      out += 8;
      continue;
    }
    const surrogates = i8x16.bitmask(i16x8.eq(i16x8.shr_u(units, 11), i16x8.splat(0x1b)));
    if (surrogates) {
      // From the first surrogate on, units become NULs, which take a byte each and are taken back.
      const kept = i16x8.lt_s(i16x8(0, 2, 4, 6, 8, 10, 12, 14), i16x8.splat(ctz(surrogates) as i16));
      units = v128.and(units, kept);
    }
    out = inline.always(storeSequences(out, table, units));
    if (!surrogates) {
      at += 16;
      continue;
    }
    at += ctz(surrogates);
    out -= 8 - (ctz(surrogates) >> 1);
    const first = at;
    for (; (load<u32>(at) & 0xfc00fc00) === 0xdc00d800; at += 4, out += 4) {
      const point: u32 = ((load<u16>(at) as u32) << 10) + load<u16>(at, 2) - 0x35fdc00;
      const tail = ((point >> 4) & 0x3f00) | ((point << 10) & 0x3f0000) | ((point & 0x3f) << 24);
      store<u32>(out, 0x808080f0 | (point >> 18) | tail);
    }
    if (at === first) end = at;
  }
  // The zeros after the end became a byte each.
  outEnd = out - ((at - end) >> 1);
  return end;
}
