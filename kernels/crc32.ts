// CRC-32 with no table and no carry-less multiplication. The portable form is in src/bytes/crc32.ts.
//
// The polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so its eighth power too, whose terms lie whole bytes
// apart. A byte can therefore be dropped if it is added to the bytes that lie 145, 183, 211 and 300 places after it.
// That moves the whole input into its last 300 bytes, which are then divided four at a time.
//
//   start - 320    start                     end - 300      end
//   | zeros        | folded, 16 at a time    | the tail     | zeros

import { clearRegisters } from './shared/registers';

const LANES: usize = 16;
const TAIL: usize = 300;
const POLYNOMIAL: u32 = 0xedb8_8320;

/** What the bytes before `at` add to the 16 from there. */
function carried(at: usize): v128 {
  const near = v128.xor(v128.load(at - 145), v128.load(at - 183));
  return v128.xor(near, v128.xor(v128.load(at - 211), v128.load(at - TAIL)));
}

/** Adds the `TAIL` bytes before `tail`, which are folded, to the tail, without letting the tail add to itself. */
function addToTail(tail: usize, distance: usize): void {
  let at: usize = 0;
  for (; at + LANES <= distance; at += LANES) {
    v128.store(tail + at, v128.xor(v128.load(tail + at), v128.load(tail + at - distance)));
  }
  for (; at < distance; at++) store<u8>(tail + at, load<u8>(tail + at) ^ load<u8>(tail + at - distance));
}

/** The lanes of `terms` whose bit of `bits` is set in `word`. */
function picked(word: v128, bits: v128, terms: v128): v128 {
  return v128.and(i32x4.eq(v128.and(word, bits), bits), terms);
}

/** The register after the bytes from `from` to `end`. Each term is what one bit of a word becomes in 32 steps. */
function divide(register: u32, from: usize, end: usize): u32 {
  let at = from;
  let crc = i32x4.splat(register);
  if (at + 4 <= end) {
    do {
      const word = v128.xor(crc, v128.load32_splat(at));
      const a = picked(
        word,
        i32x4(0x1, 0x2, 0x4, 0x8),
        i32x4(0xb8bc6765, 0xaa09c88b, 0x8f629757, 0xc5b428ef),
      );
      const b = picked(
        word,
        i32x4(0x10, 0x20, 0x40, 0x80),
        i32x4(0x5019579f, 0xa032af3e, 0x9b14583d, 0xed59b63b),
      );
      const c = picked(
        word,
        i32x4(0x100, 0x200, 0x400, 0x800),
        i32x4(0x01c26a37, 0x0384d46e, 0x0709a8dc, 0x0e1351b8),
      );
      const d = picked(
        word,
        i32x4(0x1000, 0x2000, 0x4000, 0x8000),
        i32x4(0x1c26a370, 0x384d46e0, 0x709a8dc0, 0xe1351b80),
      );
      const e = picked(
        word,
        i32x4(0x10000, 0x20000, 0x40000, 0x80000),
        i32x4(0x191b3141, 0x32366282, 0x646cc504, 0xc8d98a08),
      );
      const f = picked(
        word,
        i32x4(0x100000, 0x200000, 0x400000, 0x800000),
        i32x4(0x4ac21251, 0x958424a2, 0xf0794f05, 0x3b83984b),
      );
      const g = picked(
        word,
        i32x4(0x1000000, 0x2000000, 0x4000000, 0x8000000),
        i32x4(0x77073096, 0xee0e612c, 0x076dc419, 0x0edb8832),
      );
      const h = picked(
        word,
        i32x4(0x10000000, 0x20000000, 0x40000000, 0x80000000),
        i32x4(0x1db71064, 0x3b6e20c8, 0x76dc4190, 0xedb88320),
      );
      const low = v128.xor(v128.xor(a, b), v128.xor(c, d));
      crc = v128.xor(low, v128.xor(v128.xor(e, f), v128.xor(g, h)));
      // Every lane becomes the sum of all four.
      crc = v128.xor(crc, i32x4.shuffle(crc, crc, 2, 3, 0, 1));
      crc = v128.xor(crc, i32x4.shuffle(crc, crc, 1, 0, 3, 2));
      at += 4;
    } while (at + 4 <= end);
  }
  let rest = i32x4.extract_lane(crc, 0) as u32;
  for (; at < end; at++) {
    rest ^= load<u8>(at);
    for (let bit = 0; bit < 8; bit++) rest = (rest >>> 1) ^ (POLYNOMIAL & (0 - (rest & 1)));
  }
  return rest;
}

/** The register after the `length` bytes at `start`, which it zeroes. */
export function advance(register: u32, start: usize, length: usize): u32 {
  const end = start + length;
  let crc: u32;
  if (length < TAIL + LANES) {
    crc = divide(register, start, end);
  } else {
    store<u32>(start, load<u32>(start) ^ register);
    const tail = start + ((length - TAIL) & ~(LANES - 1));
    let at = start;
    do {
      v128.store(at, v128.xor(v128.load(at), carried(at)));
      at += LANES;
    } while (at < tail);
    addToTail(tail, 145);
    addToTail(tail, 183);
    addToTail(tail, 211);
    addToTail(tail, TAIL);
    crc = divide(0, tail, end);
  }
  memory.fill(start, 0, length);
  inline.always(clearRegisters());
  return crc;
}
