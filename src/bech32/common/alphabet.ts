// Characters to and from symbols, with no branch and no table index. The alphabet follows no formula, so each
// bit of the answer is a 32-bit truth table, which a shift reads.

import { select, within } from '../../core/masks.ts';

/** The character of each symbol (BIP 173). */
export const ALPHABET = 'qpzry9x8gf2tvdw0s3jn54khce6mua7l';

/** The bit that sets a lower-case letter apart from its capital. */
export const CASE_BIT = 0x20;

function bit(truthTable: number, row: number): number {
  return (truthTable >> row) & 1;
}

/** The character of a symbol. `upper` is {@link CASE_BIT} for capitals and 0 for lower case. */
export function characterOf(symbol: number, upper: number): number {
  const letter = 0 - bit(0xbbcd7b5f, symbol);
  const low =
    bit(0x7b534131, symbol) |
    (bit(0x454f570c, symbol) << 1) |
    (bit(0xde387b00, symbol) << 2) |
    (bit(0x88cc00f4, symbol) << 3) |
    (bit(0x5433dcff, symbol) << 4);
  return low | select(letter, 0x60 ^ upper, 0x20);
}

/** The symbol of a character in either case, or -1 for one outside the alphabet. */
export function symbolOf(code: number): number {
  const row = code & 31;
  const digit = within(code, 0x30, 0x39);
  const letter = within(code | CASE_BIT, 0x61, 0x7a);
  const known = bit((digit & 0x03fd0000) | (letter & 0x07ff7dfa), row);
  return (
    bit(select(digit, 0x03190000, 0x00157172), row) |
    (bit(select(digit, 0x01c50000, 0x05947d00), row) << 1) |
    (bit(select(digit, 0x03b10000, 0x03e01912), row) << 2) |
    (bit(select(digit, 0x00c50000, 0x00f030fa), row) << 3) |
    (bit(select(digit, 0x00f80000, 0x00287d2a), row) << 4) |
    (known - 1)
  );
}

/** Lowers an ASCII capital and leaves any other character alone. */
export function lowered(code: number): number {
  return code | (within(code, 0x41, 0x5a) & CASE_BIT);
}

/** Raises a lower-case ASCII letter if `upper` is {@link CASE_BIT}. */
export function inCase(code: number, upper: number): number {
  return code ^ (within(code, 0x61, 0x7a) & upper);
}
