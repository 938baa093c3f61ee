/**
 * Operations on `Uint8Array`s, such as XOR, shifts and constant-time comparison, and `ByteArray`, a growable array
 * that wipes what it drops. It runs on every runtime. An array is treated as a big-endian number of fixed width.
 * docs/bytes.md has the rules for `out`, indexes and timing.
 *
 * @module
 */

export { fromBigInt, toBigInt } from './bigint.ts';
export { extractBits, getBit, leadingZeros, popCount, setBit, trailingZeros } from './bits.ts';
export { and, nand, negate, not, or, xor } from './bitwise.ts';
export { ByteArray } from './byte-array.ts';
export { compare, endsWith, equals, startsWith } from './compare.ts';
export { concat } from './concat.ts';
export { crc32 } from './crc32.ts';
export { randomBytes, wipe } from './fill.ts';
export { reverse, swap16, swap32, swap64 } from './reverse.ts';
export { chunks, indexOf, lastIndexOf, split } from './search.ts';
export { rotateLeft, rotateRight, shiftLeft, shiftRight } from './shift.ts';
