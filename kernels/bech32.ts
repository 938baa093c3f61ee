// Bech32 and bech32m, 16 symbols at a time. No branch or address depends on the data. The portable forms are
// `regroup`, `writeText` and `readParts` under src/bech32/, whose kernel.ts also lays out the table.
//
//   TEXT      | prefix | 1 | data characters | 6 check characters |
//   SYMBOLS   | zeros | 1 | high bits of prefix | 0 | low bits | data symbols | 6 check symbols |
//                                                              ^ DATA
//   BYTES     | data |
//
// Ten bytes are sixteen symbols. Each half is a 40-bit number in a 64-bit lane, which is halved three times:
//
//   aaaaabbbbbcccccdddddeeeeefffffggggghhhhh  <->  aaaaa | bbbbb | ccccc | ddddd | eeeee | fffff | ggggg | hhhhh
//
// The checksum is linear: each bit of a 96-symbol block adds a fixed 30-bit word to it. The table has a row for
// each vector of a block. A row has 64 bytes for each bit, from the highest: the four bytes of 16 words, as
// four vectors.

const TEXT: usize = 0;
const DATA: usize = 0x10540;
const BYTES: usize = 0x20a80;
/** Where a long message is divided: the rest, and then the quotient. Each has zeros before it. */
const REST: usize = 0x2b000;
const QUOTIENT: usize = REST + 0x100;
/** Where `read` leaves the place of the separator: just before the longest expanded prefix and a vector. */
const SEPARATOR: usize = DATA - 192;

const MAX_PREFIX: usize = 83;
const CHECK_LENGTH: usize = 6;
const BLOCK_VECTORS: usize = 6;
const ROW_SIZE: usize = 5 * 64;

/** Entry `index` of the 32 in `low` and `high`, and 0 for any other index. */
function lookup(low: v128, high: v128, index: v128): v128 {
  return v128.or(i8x16.swizzle(low, index), i8x16.swizzle(high, i8x16.sub(index, i8x16.splat(16))));
}

/** `upper` has 0x20 in each lane for capitals. Bit 6 marks a letter, so it selects the case bit to clear. */
function charactersOf(symbols: v128, upper: v128): v128 {
  // qpzry9x8gf2tvdw0 and s3jn54khce6mua7l
  const low = i8x16(113, 112, 122, 114, 121, 57, 120, 56, 103, 102, 50, 116, 118, 100, 119, 48);
  const high = i8x16(115, 51, 106, 110, 53, 52, 107, 104, 99, 101, 54, 109, 117, 97, 55, 108);
  const lower = inline.always(lookup(low, high, symbols));
  return v128.xor(lower, v128.and(i16x8.shr_u(lower, 1), upper));
}

/** The symbol of each character, or -1. The lists hold one more than the symbol of 0x30 on, and of 0x60 on. */
function symbolsOf(characters: v128): v128 {
  const digits = i8x16(16, 0, 11, 18, 22, 21, 27, 31, 8, 6, 0, 0, 0, 0, 0, 0);
  const aToO = i8x16(0, 30, 0, 25, 14, 26, 10, 9, 24, 0, 19, 23, 32, 28, 20, 0);
  const pToZ = i8x16(2, 1, 4, 17, 12, 29, 13, 15, 7, 5, 3, 0, 0, 0, 0, 0);
  const letter = i8x16.sub(v128.or(characters, i8x16.splat(0x20)), i8x16.splat(0x60));
  const digit = i8x16.swizzle(digits, i8x16.sub(characters, i8x16.splat(0x30)));
  return i8x16.sub(v128.or(inline.always(lookup(aToO, pToZ, letter)), digit), i8x16.splat(1));
}

/** The six symbols of a 30-bit word, in the first six lanes. */
function spread(word: u32): v128 {
  const halves = u64(word >> 15) | (u64(word & 0x7fff) << 24);
  const mask: u64 = 0x1f00001f;
  return i64x2(((halves >> 10) & mask) | (((halves >> 5) & mask) << 8) | ((halves & mask) << 16), 0);
}

/** All ones in each lane whose symbol has `bit` set. */
function hasBit(symbols: v128, bit: i8): v128 {
  return i8x16.eq(v128.and(symbols, i8x16.splat(bit)), i8x16.splat(bit));
}

/** In each lane, byte `byte` of the XOR of those words of `row` that the five masks choose. */
function sumChosen(
  row: usize,
  byte: usize,
  bit4: v128,
  bit3: v128,
  bit2: v128,
  bit1: v128,
  bit0: v128,
): v128 {
  const at = row + 16 * byte;
  const high = v128.xor(v128.and(bit4, v128.load(at)), v128.and(bit3, v128.load(at, 64)));
  const low = v128.xor(v128.and(bit2, v128.load(at, 128)), v128.and(bit1, v128.load(at, 192)));
  return v128.xor(v128.xor(high, low), v128.and(bit0, v128.load(at, 256)));
}

/** The XOR of 16 words whose bytes lie in four vectors. */
function sumWords(a: v128, b: v128, c: v128, d: v128): u32 {
  const ab = inline.always(foldBytes(a, b));
  const cd = inline.always(foldBytes(c, d));
  const words = v128.xor(
    v128.shuffle<i16>(ab, cd, 0, 8, 1, 9, 2, 10, 3, 11),
    v128.shuffle<i16>(ab, cd, 4, 12, 5, 13, 6, 14, 7, 15),
  );
  const pair = i64x2.extract_lane(words, 0) ^ i64x2.extract_lane(words, 1);
  return u32(pair) ^ u32(pair >>> 32);
}

/** Interleaves the bytes of `a` and `b`, and adds the second eight pairs to the first. */
function foldBytes(a: v128, b: v128): v128 {
  return v128.xor(
    i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
    i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
  );
}

/**
 * The remainder of the symbols from `start` to `end`, times x^6. Blocks count back from the end, so the first
 * may be short, and starts with zeros. As in a CRC, a block's remainder is added to the next six symbols.
 */
function remainder(table: usize, start: usize, end: usize): u32 {
  const vectors = (end - start + 15) >> 4;
  const tableEnd = table + BLOCK_VECTORS * ROW_SIZE;
  let row = tableEnd - (((vectors - 1) % BLOCK_VECTORS) + 1) * ROW_SIZE;
  let word: u32 = 0;
  for (let at = end - (vectors << 4); at < end; row = table) {
    let carry = inline.always(spread(word));
    let a = i8x16.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (; row < tableEnd; row += ROW_SIZE, at += 16) {
      const symbols = v128.xor(v128.load(at), carry);
      carry = i8x16.splat(0);
      const bit4 = inline.always(hasBit(symbols, 16));
      const bit3 = inline.always(hasBit(symbols, 8));
      const bit2 = inline.always(hasBit(symbols, 4));
      const bit1 = inline.always(hasBit(symbols, 2));
      const bit0 = inline.always(hasBit(symbols, 1));
      a = v128.xor(a, inline.always(sumChosen(row, 0, bit4, bit3, bit2, bit1, bit0)));
      b = v128.xor(b, inline.always(sumChosen(row, 1, bit4, bit3, bit2, bit1, bit0)));
      c = v128.xor(c, inline.always(sumChosen(row, 2, bit4, bit3, bit2, bit1, bit0)));
      d = v128.xor(d, inline.always(sumChosen(row, 3, bit4, bit3, bit2, bit1, bit0)));
    }
    word = inline.always(sumWords(a, b, c, d));
  }
  return word;
}

/** The generator divides x^166 + x^118 + x^47 + x^42 + x^28 + 1, by which a division needs only XOR. */
const DEGREE: usize = 166;

/** From this many symbols on, that division saves more than it costs. */
const DIVIDE_FROM: usize = 256;

/** The 16 symbols at `at`, plus what the symbols of the quotient before them add. Those start DEGREE before `quotient`. */
function divideStep(at: usize, quotient: usize): v128 {
  const far = v128.xor(v128.xor(v128.load(quotient), v128.load(quotient, 28)), v128.load(quotient, 42));
  const near = v128.xor(v128.load(quotient, 47), v128.load(quotient, 118));
  return v128.xor(v128.xor(v128.load(at), far), near);
}

/** As `remainder`, but a long message is first replaced by its last DEGREE symbols after that division. */
function checksumOf(table: usize, start: usize, end: usize): u32 {
  if (end - start < DIVIDE_FROM) return remainder(table, start, end);
  const rest = end - DEGREE;
  let quotient = QUOTIENT;
  // The first step starts among the zeros before the message.
  for (let at = rest - ((rest - start + 15) & ~15); at < rest; at += 16, quotient += 16)
    v128.store(quotient, inline.always(divideStep(at, quotient)), DEGREE);
  for (let i: usize = 0; i < DEGREE; i += 16)
    v128.store(REST + i, inline.always(divideStep(rest + i, quotient + i)));
  return remainder(table, REST, REST + DEGREE);
}

/** Expands a lower-case prefix before DATA, after the 1 that starts a checksum, and returns where that 1 is. */
function expandPrefix(length: usize): usize {
  const start = DATA - 2 * length - 2;
  store<u8>(start, 1);
  for (let i: usize = 0; i < length; i++) {
    const code = load<u8>(TEXT + i);
    store<u8>(start + 1 + i, code >> 5);
    store<u8>(DATA - length + i, code & 31);
  }
  return start;
}

/** 0x20 if `code` is one of the 26 letters from `first`, and otherwise 0. */
function caseBit(code: u32, first: u32): u32 {
  return u32(code - first < 26) << 5;
}

/** Turns BYTES into the data symbols from `from` up to `count`. */
function unpack(from: usize, count: usize): void {
  const order = i8x16(4, 3, 2, 1, 0, -1, -1, -1, 9, 8, 7, 6, 5, -1, -1, -1);
  for (let at = from, bytes = BYTES; at < count; at += 16, bytes += 10) {
    let symbols = i8x16.swizzle(v128.load(bytes), order);
    symbols = v128.and(v128.or(i64x2.shr_u(symbols, 20), i64x2.shl(symbols, 32)), i32x4.splat(0xfffff));
    symbols = v128.and(v128.or(i32x4.shr_u(symbols, 10), i32x4.shl(symbols, 16)), i16x8.splat(0x3ff));
    v128.store(at, v128.and(v128.or(i16x8.shr_u(symbols, 5), i16x8.shl(symbols, 8)), i8x16.splat(31)), DATA);
  }
}

/** Turns `count` data symbols into BYTES. Returns 0 unless they end in up to four zero bits of padding. */
export function pack(count: usize): i32 {
  const order = i8x16(4, 3, 2, 1, 0, 12, 11, 10, 9, 8, -1, -1, -1, -1, -1, -1);
  for (let at: usize = 0, bytes = BYTES; at < count; at += 16, bytes += 10) {
    let bits = v128.load(at, DATA);
    bits = v128.or(i16x8.shr_u(i16x8.shl(bits, 8), 3), i16x8.shr_u(bits, 8));
    bits = i32x4.dot_i16x8_s(bits, i32x4.splat(0x10400));
    bits = v128.or(i64x2.shr_u(i64x2.shl(bits, 32), 12), i64x2.shr_u(bits, 32));
    v128.store(bytes, i8x16.swizzle(bits, order));
  }
  const spare = u32(count * 5) & 7;
  return i32(spare < 5) & i32((u32(load<u8>(DATA + count - 1)) & ((1 << spare) - 1)) == 0);
}

/**
 * Completes TEXT, which starts with a valid prefix in lower case, from `count` data symbols. Those from `from` on are
 * still in BYTES.
 */
export function write(
  table: usize,
  prefixLength: usize,
  from: usize,
  count: usize,
  target: u32,
  upper: u32,
): void {
  const start = inline.always(expandPrefix(prefixLength));
  inline.always(unpack(from, count));
  const check = checksumOf(table, start, DATA + count) ^ target;
  for (let i: usize = 0; i < prefixLength; i++) {
    const code: u32 = load<u8>(TEXT + i);
    store<u8>(TEXT + i, code ^ (inline.always(caseBit(code, 0x61)) & upper));
  }
  store<u8>(TEXT + prefixLength, 0x31);
  const text = TEXT + prefixLength + 1;
  const cases = i8x16.splat(upper as i8);
  for (let at: usize = 0; at < count; at += 16)
    v128.store(text + at, inline.always(charactersOf(v128.load(at, DATA), cases)));
  v128.store(text + count, inline.always(charactersOf(inline.always(spread(check)), cases)));
}

/** The place of the last `1` that could end a prefix, or 0. Valid data has none, so it steers no branch. */
function findSeparator(length: usize): usize {
  let separator: usize = 0;
  for (let at: usize = 0; at < min(length, MAX_PREFIX + 1); at += 16) {
    const ones = i8x16.bitmask(i8x16.eq(v128.load(at, TEXT), i8x16.splat(0x31)));
    if (ones != 0) separator = at + 31 - clz(ones);
  }
  return separator;
}

/**
 * Turns TEXT into symbols, lowers its prefix, and sets SEPARATOR. Returns the target that its checksum would be
 * right for, or -1 if its form, characters or case are wrong.
 */
export function read(table: usize, length: usize): i32 {
  const separator = findSeparator(length);
  if (separator == 0 || separator > MAX_PREFIX || separator + CHECK_LENGTH >= length) return -1;
  store<u8>(SEPARATOR, separator);

  let bad = 0;
  let lower = 0;
  let upper = 0;
  for (let i: usize = 0; i < separator; i++) {
    const code: u32 = load<u8>(TEXT + i);
    const capital = inline.always(caseBit(code, 0x41));
    bad |= i32(code - 0x21 > 0x7e - 0x21);
    lower |= inline.always(caseBit(code, 0x61));
    upper |= capital;
    store<u8>(TEXT + i, code | capital);
  }

  // The last step runs past the end, over a digit, which has no case. The sign bits gather the verdicts.
  v128.store(TEXT + length, i8x16.splat(0x30));
  const count = length - separator - 1;
  let outside = i8x16.splat(0);
  let lowers = outside;
  let uppers = outside;
  for (let at: usize = 0; at < count; at += 16) {
    const characters = v128.load(TEXT + separator + 1 + at);
    const symbols = inline.always(symbolsOf(characters));
    const letters = i16x8.shl(characters, 1);
    outside = v128.or(outside, symbols);
    lowers = v128.or(lowers, v128.and(letters, i16x8.shl(characters, 2)));
    uppers = v128.or(uppers, v128.andnot(letters, i16x8.shl(characters, 2)));
    v128.store(at, symbols, DATA);
  }
  const mixed = i32((lower | i8x16.bitmask(lowers)) != 0) & i32((upper | i8x16.bitmask(uppers)) != 0);
  if ((bad | mixed | i8x16.bitmask(outside)) != 0) return -1;

  const end = DATA + count - CHECK_LENGTH;
  let check: u32 = 0;
  for (let i: usize = 0; i < CHECK_LENGTH; i++) check = (check << 5) | load<u8>(end + i);
  return checksumOf(table, inline.always(expandPrefix(separator)), end) ^ check;
}

/** Up to this length, stores wipe faster than calls of `memory.fill`, and no message is divided. */
const SHORT_TEXT: usize = 128;

/** Zeroes all that a text of `length` characters can have touched. */
export function wipe(length: usize): void {
  if (length > SHORT_TEXT) {
    memory.fill(TEXT, 0, length + 16);
    memory.fill(SEPARATOR, 0, DATA - SEPARATOR + length + 16);
    memory.fill(BYTES, 0, ((length * 5) >> 3) + 16);
    memory.fill(REST, 0, QUOTIENT - REST + length + MAX_PREFIX + 32);
    return;
  }
  // An expanded prefix is under twice as long as its text.
  const zeros = i8x16.splat(0);
  store<u8>(SEPARATOR, 0);
  for (let at: usize = 0; at < length + 16; at += 16) {
    v128.store(at, zeros, TEXT);
    v128.store(at, zeros, DATA);
    v128.store(at, zeros, BYTES);
    v128.store(DATA - 32 - 2 * at, zeros);
    v128.store(DATA - 32 - 2 * at, zeros, 16);
  }
}
