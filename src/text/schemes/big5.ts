// Big5 with the Hong Kong supplement, as section 11.1 of the Encoding standard defines it.

import { once } from '../../core/once.ts';
import { type Decode, type Decoding, DONE, type Encoding, type Scheme } from '../convert/scheme.ts';
import { putPoint } from '../convert/surrogates.ts';
import { BIG5 as PACKED } from '../generated/multi-byte.ts';
import {
  badPair,
  decodeTable,
  doubleByteDecoding,
  doubleByteEncoding,
  encodeTable,
  entryOf,
  putPair,
} from './double-byte.ts';
import { unpack } from './unpack.ts';

const ROW = 157;
const POINTERS = 19782;

/** The rows before lead 0xA1 are decoded and never encoded. */
const FIRST_ENCODED = 5024;

/** The code points that take their last pointer. */
const LAST_POINTER: readonly number[] = [0x2550, 0x255e, 0x2561, 0x256a, 0x5341, 0x5345];

/** The pairs that decode to a letter and a combining mark. */
const COMBINING: readonly number[][] = [
  [0x8862, 0xca, 0x304],
  [0x8864, 0xca, 0x30c],
  [0x88a3, 0xea, 0x304],
  [0x88a5, 0xea, 0x30c],
];

function pairOf(pointer: number): number {
  const column = pointer % ROW;
  return ((0x81 + pointer / ROW) << 8) | (column + (column < 0x3f ? 0x40 : 0x62));
}

/** Each code point beyond the basic plane with its pair, the first pointer last. */
function astral(index: Int32Array): [point: number, pair: number][] {
  const entries: [number, number][] = [];
  for (let pointer = POINTERS - 1; pointer >= 0; pointer--) {
    if (index[pointer] > 0xffff) entries.push([index[pointer], pairOf(pointer)]);
  }
  return entries;
}

function decoding(): Decoding {
  const index = unpack(PACKED, POINTERS);
  const twoUnits = new Map(COMBINING.map(([pair, ...points]) => [pair, points]));
  for (const [point, pair] of astral(index)) twoUnits.set(pair, [point]);
  const rare: Decode = (bytes, end, units, cursor) => {
    const { read } = cursor;
    const points = read + 1 < end && twoUnits.get((bytes[read] << 8) | bytes[read + 1]);
    if (!points) return badPair(bytes, end, units, cursor);
    for (const point of points) cursor.written = putPoint(units, cursor.written, point);
    cursor.read += 2;
    return DONE;
  };
  return doubleByteDecoding(decodeTable(index, pairOf), rare);
}

function encoding(): Encoding {
  const index = unpack(PACKED, POINTERS).fill(0, 0, FIRST_ENCODED);
  const table = encodeTable(index, pairOf);
  for (const point of LAST_POINTER) table[point] = entryOf(pairOf(index.lastIndexOf(point)));
  const pairs = new Map(astral(index));
  return doubleByteEncoding(table, (point, out, cursor) => {
    const pair = pairs.get(point);
    if (pair) putPair(out, cursor, pair);
    return pair !== undefined;
  });
}

export const BIG5: Scheme = {
  name: 'big5',
  decoding: /* @__PURE__ */ once(decoding),
  encoding: /* @__PURE__ */ once(encoding),
};
