// gb18030 (the 2022 edition) and GBK, as section 10 of the Encoding standard defines them.
// They share a decoder. GBK's encoder writes no four-byte sequence.

import { once } from '../../core/once.ts';
import {
  CUT_SHORT,
  type Cursor,
  type Decoding,
  DONE,
  type Encoding,
  type Scheme,
} from '../convert/scheme.ts';
import { isSurrogate, putPoint } from '../convert/surrogates.ts';
import { GB18030 as PACKED, RANGE_POINTERS, RANGE_POINTS } from '../generated/multi-byte.ts';
import {
  badPair,
  decodeTable,
  doubleByteDecoding,
  doubleByteEncoding,
  type EncodeRare,
  encodeTable,
  entryOf,
  putPair,
  SINGLES,
  tableKernel,
} from './double-byte.ts';
import { unpack, unpackCoreFirst } from './unpack.ts';

const EURO = 0x20ac;
const RANGES = 207;

/** The one four-byte pointer that lies outside its range, and its code point. */
const MOVED_POINTER = 7457;
const MOVED_POINT = 0xe7c7;

/** 0xA3 0xA0 decodes to U+3000 on the web, which leaves this code point without bytes. */
const UNENCODABLE = 0xe5e5;

/** Private-use code points that keep the pair which they had before 2022: first, its pair, and how many. */
const KEPT_PAIRS: readonly number[][] = [
  [0xe78d, 0xa6d9, 7],
  [0xe794, 0xa6ec, 2],
  [0xe796, 0xa6f3, 1],
  [0xe81e, 0xfe59, 1],
  [0xe826, 0xfe61, 1],
  [0xe82b, 0xfe66, 2],
  [0xe832, 0xfe6d, 1],
  [0xe843, 0xfe7e, 1],
  [0xe854, 0xfe90, 1],
  [0xe864, 0xfea0, 1],
];

const rangePointers = /* @__PURE__ */ once(() => unpack(RANGE_POINTERS, RANGES));
const rangePoints = /* @__PURE__ */ once(() => unpack(RANGE_POINTS, RANGES));

function pairOf(pointer: number): number {
  const column = pointer % 190;
  return ((0x81 + pointer / 190) << 8) | (column + (column < 0x3f ? 0x40 : 0x41));
}

/** Finds the last range that starts at or before `value` in `from`, and moves `value` to its place in `to`. */
function acrossRanges(value: number, from: Int32Array, to: Int32Array): number {
  let range = 0;
  for (let step = 128; step > 0; step >>= 1) {
    if (range + step < RANGES && from[range + step] <= value) range += step;
  }
  return to[range] + value - from[range];
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

function isLead(byte: number): boolean {
  return byte >= 0x81 && byte <= 0xfe;
}

/** Four bytes are a lead, a digit, a lead and a digit. If the shape breaks, only the first is dropped. */
function decodeFour(bytes: Uint8Array, end: number, units: Uint16Array, cursor: Cursor): number {
  const at = cursor.read;
  if (!(at + 1 < end && isLead(bytes[at]) && isDigit(bytes[at + 1])))
    return badPair(bytes, end, units, cursor);
  if (at + 2 < end && !isLead(bytes[at + 2])) return 1;
  if (at + 3 >= end) return CUT_SHORT;
  if (!isDigit(bytes[at + 3])) return 1;
  const row = (bytes[at] - 0x81) * 10 + bytes[at + 1] - 0x30;
  const pointer = (row * 126 + bytes[at + 2] - 0x81) * 10 + bytes[at + 3] - 0x30;
  if ((pointer > 39419 && pointer < 189000) || pointer > 1237575) return 4;
  const point =
    pointer === MOVED_POINTER ? MOVED_POINT : acrossRanges(pointer, rangePointers(), rangePoints());
  cursor.written = putPoint(units, cursor.written, point);
  cursor.read += 4;
  return DONE;
}

function encodeRareGb18030(point: number, out: Uint8Array, cursor: Cursor): boolean {
  if (point === UNENCODABLE || isSurrogate(point)) return false;
  if (point === EURO) {
    putPair(out, cursor, 0xa2e3);
    return true;
  }
  const pointer = point === MOVED_POINT ? MOVED_POINTER : acrossRanges(point, rangePoints(), rangePointers());
  const row = (pointer / 1260) | 0;
  putPair(out, cursor, ((0x81 + row / 10) << 8) | (0x30 + (row % 10)));
  putPair(out, cursor, ((0x81 + (pointer % 1260) / 10) << 8) | (0x30 + (pointer % 10)));
  return true;
}

function encodeRareGbk(point: number, out: Uint8Array, cursor: Cursor): boolean {
  if (point === EURO) out[cursor.written++] = 0x80;
  return point === EURO;
}

const decoding = /* @__PURE__ */ once((): Decoding => {
  const table = decodeTable(unpackCoreFirst(PACKED), pairOf);
  table[SINGLES + 0x80] = EURO;
  return doubleByteDecoding(table, decodeFour, 4);
});

/** The pairs that both encoders write. They differ on the euro sign, so it is left out. */
const sharedPairs = /* @__PURE__ */ once(() => {
  const table = encodeTable(unpackCoreFirst(PACKED), pairOf);
  for (const [point, pair, count] of KEPT_PAIRS) {
    for (let i = 0; i < count; i++) table[point + i] = entryOf(pair + i);
  }
  table[EURO] = 0;
  return { table, kernel: tableKernel('encode', table) };
});

function encodingWith(rare: EncodeRare, widest: number): Encoding {
  const { table, kernel } = sharedPairs();
  return doubleByteEncoding(table, rare, widest, kernel);
}

export const GB18030: Scheme = {
  name: 'gb18030',
  decoding,
  encoding: /* @__PURE__ */ once(() => encodingWith(encodeRareGb18030, 4)),
};

export const GBK: Scheme = {
  name: 'gbk',
  decoding,
  encoding: /* @__PURE__ */ once(() => encodingWith(encodeRareGbk, 2)),
};
