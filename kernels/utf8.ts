// UTF-8 to and from UTF-16. The portable forms are in src/text/schemes/utf8.ts.
//
//   units                                     bytes
//   00000000 0zzzzzzz                         0zzzzzzz
//   00000yyy yyzzzzzz                         110yyyyy 10zzzzzz
//   xxxxyyyy yyzzzzzz                         1110xxxx 10yyyyyy 10zzzzzz
//   110110pp ppxxxxyy  110111yy yyzzzzzz      11110www 10wwxxxx 10yyyyyy 10zzzzzz      w = p + 1
//
// Both directions work out every lane as if it were needed, then pack the needed lanes together. In Latin
// scripts ASCII comes and goes every few words, and a branch for each block would be mispredicted. So a way is
// chosen for a whole stride.

import { narrow, widen } from './shared/text-runner';
import { errorsIn } from './shared/utf8-errors';

/** The bytes of input that are converted in one way. */
const STRIDE: usize = 128;

/** Where the encoder's rows start in the table. */
const SEQUENCES: usize = 256 * 8;

/** The top six bits of the two kinds of surrogate. */
const HIGH: i16 = 0x36;
const LOW: i16 = 0x37;

let outEnd: usize = 0;

/** Where the output of the last conversion ends. */
export function written(): usize {
  return outEnd;
}

/**
 * Fills 256 rows of 8 bytes for the decoder. Row m lists the set bits of m: row 0b1101 is 0, 2, 3.
 * Then 256 rows of 16 for the encoder, which spreads a unit over four lanes: lead, unused, middle, last. Row m
 * lists the lanes that four units keep, where two bits of m for each unit drop its lead and its middle.
 */
export function prepare(table: usize): void {
  for (let mask = 0; mask < 256; mask++) {
    let at = table + 8 * mask;
    for (let rest = mask; rest; rest &= rest - 1) store<u8>(at++, ctz(rest));
    at = table + SEQUENCES + 16 * mask;
    for (let lane = 0; lane < 16; lane += 4) {
      if (!((mask >> (lane >> 1)) & 1)) store<u8>(at++, lane);
      if (!((mask >> (lane >> 1)) & 2)) store<u8>(at++, lane + 2);
      store<u8>(at++, lane + 3);
    }
  }
}

/** Both directions look two bytes back, where an error that the portable form has replaced must not count. */
function forgetBefore(at: usize): void {
  store<u16>(at - 2, 0);
}

/** The shuffle that moves the lanes in `keep` to the start of their half. */
function packing(table: usize, keep: i32): v128 {
  const low = v128.load64_zero(table + 8 * (keep & 0xff));
  return i64x2.replace_lane(low, 1, load<i64>(table + 8 * (keep >> 8)) + 0x0808080808080808);
}

/** The end of a run of whole, valid sequences. The zero at `end` shows up a sequence that is cut short. */
function validEnd(start: usize, end: usize): usize {
  let before = i8x16.splat(0);
  let at = start;
  let faulty = false;
  do {
    const bytes = v128.load(at);
    faulty = v128.any_true(inline.always(errorsIn(before, bytes)));
    before = bytes;
    at += 16;
  } while (i32(!faulty) & i32(at <= end));
  if (!faulty) return end;
  for (at -= 16; at > start && load<i8>(--at) < -0x40; ) {}
  return at;
}

function startsFour(bytes: v128): v128 {
  return i8x16.ge_u(bytes, i8x16.splat(-0x10));
}

/** Stores the units of the sequences that start in the `count` bytes from `at`, which are at most 16. */
function storeUnits(at: usize, count: i32, out: usize, table: usize, pairs: bool): usize {
  const nibble = i8x16.splat(15);
  const lead = v128.load(at);
  const second = v128.load(at, 1);
  const wide = i8x16.lt_s(lead, i8x16.splat(0));
  const three = i8x16.ge_u(lead, i8x16.splat(-0x20));
  const y = v128.bitselect(second, lead, three);
  const z = v128.bitselect(v128.load(at, 2), second, three);
  let low = v128.bitselect(v128.bitselect(z, i16x8.shl(y, 6), i8x16.splat(0x3f)), lead, wide);
  let high = v128.and(v128.bitselect(i16x8.shr_u(y, 2), v128.and(i16x8.shl(lead, 4), three), nibble), wide);
  let keep = i8x16.ge_s(lead, i8x16.splat(-0x40));
  if (pairs) {
    // The first lane of four now holds 0wwwwwxx xxyyyyyy, and the third 0000yyyy yyzzzzzz.
    const first = startsFour(lead);
    const third = startsFour(v128.load(at - 2));
    const top = i8x16.sub(high, i8x16.splat(4));
    const marks = v128.or(i8x16.splat(-0x28), v128.and(third, i8x16.splat(4)));
    const surrogate = v128.bitselect(v128.bitselect(high, i16x8.shr_u(top, 4), third), marks, i8x16.splat(3));
    low = v128.bitselect(v128.bitselect(i16x8.shr_u(low, 4), i16x8.shl(top, 4), nibble), low, first);
    high = v128.bitselect(surrogate, high, v128.or(first, third));
    keep = v128.or(keep, third);
  }
  const kept = i8x16.bitmask(keep) & ((1 << count) - 1);
  const order = packing(table, kept);
  const lows = i8x16.swizzle(low, order);
  const highs = i8x16.swizzle(high, order);
  v128.store(out, i8x16.shuffle(lows, highs, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
  v128.store(
    out + 2 * popcnt(kept & 0xff),
    i8x16.shuffle(lows, highs, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
  );
  return out + 2 * popcnt(kept);
}

export function decode(at: usize, end: usize, out: usize, table: usize): usize {
  end = validEnd(at, end);
  forgetBefore(at);
  while (at < end) {
    const stop = min(end, at + STRIDE);
    let highest = v128.load(at - 2);
    for (let next = at; next < stop; next += 16) highest = i8x16.max_u(highest, v128.load(next));
    if (!i8x16.bitmask(highest)) {
      for (let next = at; next < stop; next += 16) widen(out + 2 * (next - at), v128.load(next));
      out += 2 * (stop - at);
      at = stop;
      continue;
    }
    const pairs = v128.any_true(startsFour(highest));
    do {
      out = inline.always(storeUnits(at, min<i32>(16, i32(end - at)), out, table, pairs));
      at += 16;
    } while (at < stop);
  }
  outEnd = out;
  return end;
}

/** The lanes whose bits from `shift` up are `value`. */
function having(units: v128, shift: i32, value: i16): v128 {
  return i16x8.eq(i16x8.shr_u(units, shift), i16x8.splat(value));
}

/** Stores the sequences of four units, by row `spared` of the table. */
function storeBytes(out: usize, table: usize, lanes: v128, spared: i32): usize {
  v128.store(out, i8x16.swizzle(lanes, v128.load(table + 16 * spared, SEQUENCES)));
  return out + 12 - popcnt(spared);
}

/** Stores the sequences of the 8 units at `at`. Each half of a pair gives two of its four bytes. */
function storeSequences(at: usize, out: usize, table: usize, pairs: bool): usize {
  let units = v128.load(at);
  const one = having(units, 7, 0);
  let short = having(units, 11, 0);
  let marks = v128.or(i16x8.splat(-0x7f80), v128.and(short, i16x8.splat(0x40)));
  if (pairs) {
    const high = having(units, 10, HIGH);
    const low = having(units, 10, LOW);
    const wx = i16x8.shr_u(i16x8.sub(units, i16x8.splat(0xd7c0 as i16)), 2);
    const yz = v128.bitselect(units, i16x8.shl(v128.load(at - 2), 10), i16x8.splat(0x3ff));
    units = v128.bitselect(wx, v128.bitselect(yz, units, low), high);
    marks = v128.or(marks, v128.and(high, i16x8.splat(0x70)));
    short = v128.or(short, v128.or(high, low));
  }
  const y = i16x8.shr_u(i16x8.shl(units, 4), 10);
  const z = i16x8.shl(units, 8);
  const tails = v128.bitselect(z, v128.or(v128.or(y, v128.and(z, i16x8.splat(0x3f00))), marks), one);
  const leads = v128.or(i16x8.shr_u(units, 12), i16x8.splat(0xe0));
  const spared = i8x16.bitmask(v128.or(i16x8.shr_u(short, 8), one));
  const left = i16x8.shuffle(leads, tails, 0, 8, 1, 9, 2, 10, 3, 11);
  const right = i16x8.shuffle(leads, tails, 4, 12, 5, 13, 6, 14, 7, 15);
  out = inline.always(storeBytes(out, table, left, spared & 0xff));
  return inline.always(storeBytes(out, table, right, spared >> 8));
}

export function encode(at: usize, end: usize, out: usize, table: usize): usize {
  forgetBefore(at);
  while (at < end) {
    const stop = min(end, at + STRIDE);
    let seen = i16x8.splat(0);
    let halves = seen;
    let lone = seen;
    let next = at;
    do {
      const low = having(v128.load(next), 10, LOW);
      seen = v128.or(seen, v128.load(next));
      halves = v128.or(halves, v128.or(low, having(v128.load(next), 10, HIGH)));
      lone = v128.or(lone, v128.xor(low, having(v128.load(next - 2), 10, HIGH)));
      next += 16;
    } while (next < stop);
    if (v128.any_true(lone)) {
      end = at;
    } else if (!v128.any_true(i16x8.shr_u(seen, 7))) {
      for (; at < stop; at += 16, out += 8) narrow(out, v128.load(at));
    } else {
      const pairs = v128.any_true(halves);
      do {
        out = inline.always(storeSequences(at, out, table, pairs));
        at += 16;
      } while (at < stop);
    }
  }
  // The zeros after the end became a byte each, and a high surrogate just before it two.
  const half: usize = load<u16>(end - 2) >> 10 === HIGH ? 2 : 0;
  outEnd = out - ((at - end) >> 1) - half;
  return end - half;
}
