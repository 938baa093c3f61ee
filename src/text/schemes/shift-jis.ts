// Shift_JIS, as section 12.3 of the Encoding standard defines it.

import { once } from '../../core/once.ts';
import type { Cursor, Decoding, Encoding, Scheme } from '../convert/scheme.ts';
import { badTrail, decodeTable, doubleByteDecoding, doubleByteEncoding, SINGLES } from './double-byte.ts';
import { FIRST_KATAKANA, GRID, jis0208, jisEncodeTable, KATAKANA_COUNT } from './jis.ts';

/** This many pointers after the grid decode to the private use area, and are never encoded. */
const USER_DEFINED = 1880;

/** From here to the end of the grid, every character appears again later, and is encoded as there. */
const FIRST_DUPLICATE = 8272;

function pairOf(pointer: number): number {
  const row = (pointer / 188) | 0;
  const column = pointer % 188;
  return ((row + (row < 0x1f ? 0x81 : 0xc1)) << 8) | (column + (column < 0x3f ? 0x40 : 0x41));
}

function errorAt(bytes: Uint8Array, end: number, _units: Uint16Array, cursor: Cursor): number {
  const lead = bytes[cursor.read];
  return lead === 0xa0 || lead > 0xfc ? 1 : badTrail(bytes, cursor.read + 1, end, cursor);
}

function decoding(): Decoding {
  const index = jis0208();
  for (let i = 0; i < USER_DEFINED; i++) index[GRID + i] = 0xe000 + i;
  const table = decodeTable(index, pairOf);
  table[SINGLES + 0x80] = 0x80;
  for (let i = 0; i < KATAKANA_COUNT; i++) table[SINGLES + 0xa1 + i] = FIRST_KATAKANA + i;
  return doubleByteDecoding(table, errorAt);
}

function encoding(): Encoding {
  const table = jisEncodeTable(jis0208().fill(0, FIRST_DUPLICATE, GRID), pairOf);
  table[0x80] = 0x80;
  for (let i = 0; i < KATAKANA_COUNT; i++) table[FIRST_KATAKANA + i] = 0xa1 + i;
  return doubleByteEncoding(table);
}

export const SHIFT_JIS: Scheme = {
  name: 'shift_jis',
  decoding: /* @__PURE__ */ once(decoding),
  encoding: /* @__PURE__ */ once(encoding),
};
