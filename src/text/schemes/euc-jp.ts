// EUC-JP, as section 12.1 of the Encoding standard defines it. JIS X 0212 is decoded and never encoded.

import { once } from '../../core/once.ts';
import { type Cursor, type Decoding, DONE, type Encoding, type Scheme } from '../convert/scheme.ts';
import { JIS0212 } from '../generated/multi-byte.ts';
import { badTrail, decodeTable, doubleByteDecoding, doubleByteEncoding, entryOf } from './double-byte.ts';
import { FIRST_KATAKANA, GRID, gridPair, jis0208, jisEncodeTable, KATAKANA_COUNT } from './jis.ts';
import { unpack } from './unpack.ts';

const KATAKANA_PAIR = 0x8ea1;
const JIS0212_LEAD = 0x8f;

const jis0212 = /* @__PURE__ */ once(() => unpack(JIS0212, GRID));

function inGrid(byte: number): boolean {
  return byte >= 0xa1 && byte <= 0xfe;
}

function decodeRare(bytes: Uint8Array, end: number, units: Uint16Array, cursor: Cursor): number {
  const at = cursor.read;
  const lead = bytes[at];
  if (lead !== KATAKANA_PAIR >> 8 && lead !== JIS0212_LEAD && !inGrid(lead)) return 1;
  if (!(lead === JIS0212_LEAD && at + 1 < end && inGrid(bytes[at + 1])))
    return badTrail(bytes, at + 1, end, cursor);
  const unit =
    at + 2 < end && inGrid(bytes[at + 2]) && jis0212()[(bytes[at + 1] - 0xa1) * 94 + bytes[at + 2] - 0xa1];
  if (!unit) return badTrail(bytes, at + 2, end, cursor);
  units[cursor.written++] = unit;
  cursor.read += 3;
  return DONE;
}

function decoding(): Decoding {
  const table = decodeTable(jis0208().subarray(0, GRID), gridPair);
  for (let i = 0; i < KATAKANA_COUNT; i++) table[(KATAKANA_PAIR & 0x7fff) + i] = FIRST_KATAKANA + i;
  return doubleByteDecoding(table, decodeRare, 3);
}

function encoding(): Encoding {
  const table = jisEncodeTable(jis0208().subarray(0, GRID), gridPair);
  for (let i = 0; i < KATAKANA_COUNT; i++) table[FIRST_KATAKANA + i] = entryOf(KATAKANA_PAIR + i);
  return doubleByteEncoding(table);
}

export const EUC_JP: Scheme = {
  name: 'euc-jp',
  decoding: /* @__PURE__ */ once(decoding),
  encoding: /* @__PURE__ */ once(encoding),
};
