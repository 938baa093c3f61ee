// What the three Japanese charsets share: JIS X 0208, and the characters that they fold when encoding.

import { JIS0208 } from '../generated/multi-byte.ts';
import { encodeTable, type PairOf } from './double-byte.ts';
import { unpack } from './unpack.ts';

/** The pointers of 94 rows of 94. Only Shift_JIS reaches further. */
export const GRID = 8836;

export const YEN = 0xa5;
export const OVERLINE = 0x203e;

/** The half-width katakana, which are the bytes from 0xA1 in JIS X 0201. */
export const FIRST_KATAKANA = 0xff61;
export const KATAKANA_COUNT = 63;

/** A fresh copy of the index. */
export function jis0208(): Int32Array {
  return unpack(JIS0208, 11280);
}

/** The row and column of a pointer in the grid, each from 0xA1. */
export function gridPair(pointer: number): number {
  return ((0xa1 + pointer / 94) << 8) | (0xa1 + (pointer % 94));
}

/** An encoding table in which the yen sign and overline take their JIS X 0201 bytes, and minus is full-width. */
export function jisEncodeTable(index: Int32Array, pairOf: PairOf): Uint16Array {
  const table = encodeTable(index, pairOf);
  table[YEN] = 0x5c;
  table[OVERLINE] = 0x7e;
  table[0x2212] = table[0xff0d];
  return table;
}
