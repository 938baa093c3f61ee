// What the multi-byte charsets share: ASCII, a few other single bytes, and pairs that one table lookup turns
// into one unit. Each charset adds its longer sequences. kernels/double-byte.ts has a diagram of the tables.

import { doubleByteKernel } from '../../engine/generated/double-byte.ts';
import { loadKernel } from '../../engine/kernel.ts';
import type { Native, Route } from '../../engine/route.ts';
import { nativeRoute, readNarrow, tryDecode, wholeBy, writeNarrow } from '../convert/natives.ts';
import {
  CUT_SHORT,
  type Cursor,
  type Decode,
  type DecodeShortcut,
  type Decoding,
  DONE,
  type Encode,
  type Encoding,
  type Runner,
} from '../convert/scheme.ts';
import { kernelRoute, placeTable } from '../convert/workspace.ts';
import { strictDecoder } from './utf8.ts';

/** Where the decoding table lists the bytes that stand alone. */
export const SINGLES = 0x8000;

/** Gives the two bytes of a pointer as `lead << 8 | trail`. */
export type PairOf = (pointer: number) => number;

/** Writes the bytes of a code point that the table lacks, and tells whether it has any. */
export type EncodeRare = (point: number, out: Uint8Array, cursor: Cursor) => boolean;

/** A decoding table with every entry of `index` that is a single unit. */
export function decodeTable(index: Int32Array, pairOf: PairOf): Uint16Array {
  const table = new Uint16Array(SINGLES + 0x100);
  for (let pointer = 0; pointer < index.length; pointer++) {
    if (index[pointer] <= 0xffff) table[pairOf(pointer) & 0x7fff] = index[pointer];
  }
  return table;
}

/** The entry of an encoding table for `lead << 8 | trail`, which has the lead in its low byte. */
export function entryOf(pair: number): number {
  return (pair >> 8) | ((pair & 0xff) << 8);
}

/** An encoding table that gives each unit in `index` its first pointer, and ASCII itself. */
export function encodeTable(index: Int32Array, pairOf: PairOf): Uint16Array {
  const table = new Uint16Array(0x1_0000);
  for (let pointer = index.length - 1; pointer >= 0; pointer--) {
    if (index[pointer] <= 0xffff) table[index[pointer]] = entryOf(pairOf(pointer));
  }
  for (let unit = 0; unit < 0x80; unit++) table[unit] = unit;
  return table;
}

/** The error of a lead whose next byte, at `at`, makes no character. An ASCII byte is left to be read again. */
export function badTrail(bytes: Uint8Array, at: number, end: number, cursor: Cursor): number {
  if (at >= end) return CUT_SHORT;
  return at - cursor.read + (bytes[at] < 0x80 ? 0 : 1);
}

/** The error at the cursor in a charset whose leads are 0x81 to 0xFE. */
export function badPair(bytes: Uint8Array, end: number, _units: Uint16Array, cursor: Cursor): number {
  const lead = bytes[cursor.read];
  return lead === 0x80 || lead === 0xff ? 1 : badTrail(bytes, cursor.read + 1, end, cursor);
}

/** The route to the kernel that works with `table`. */
export function tableKernel(direction: 'decode' | 'encode', table: Uint16Array): Route<Runner | false> {
  return kernelRoute(64, () => {
    const kernel = loadKernel(doubleByteKernel);
    return { run: kernel[direction], written: kernel.written, table: placeTable(table) };
  });
}

/** UTF-8 gives a unit a byte only for ASCII. A sample of the bytes spares most other input the attempt. */
function readAsciiByBrowser(): Native<DecodeShortcut> | undefined {
  const decoder = strictDecoder();
  if (!decoder) return undefined;
  const form = wholeBy((bytes) => {
    const step = (bytes.length >> 5) | 1;
    for (let at = 0; at < bytes.length; at += step) if (bytes[at] >= 0x80) return '';
    const text = tryDecode(decoder, bytes);
    return text.length === bytes.length ? text : '';
  });
  return { form, from: 65 };
}

/** `rare` takes one sequence that the table lacks: it decodes it and returns `DONE`, or returns its error. */
export function doubleByteDecoding(table: Uint16Array, rare: Decode, widest = 2): Decoding {
  const decode: Decode = (bytes, end, units, cursor) => {
    for (;;) {
      let { read, written } = cursor;
      while (read < end) {
        const lead = bytes[read];
        let unit = lead;
        if (lead >= 0x80) {
          unit = read + 1 < end ? table[((lead & 0x7f) << 8) | bytes[read + 1]] : 0;
          if (unit !== 0) read++;
          else unit = table[SINGLES + lead];
          if (unit === 0) break;
        }
        units[written++] = unit;
        read++;
      }
      cursor.read = read;
      cursor.written = written;
      if (read === end) return DONE;
      const status = rare(bytes, end, units, cursor);
      if (status !== DONE) return status;
    }
  };
  return {
    widest,
    kernel: tableKernel('decode', table),
    shortcut: nativeRoute(() => readNarrow(0x80) ?? readAsciiByBrowser()),
    decode,
    keepsAscii: true,
  };
}

/** Two charsets that share a `table` share its `kernel` too, so that the window holds it once. */
export function doubleByteEncoding(
  table: Uint16Array,
  rare?: EncodeRare,
  widest = 2,
  kernel = tableKernel('encode', table),
): Encoding {
  const encode: Encode = (text, end, out, cursor) => {
    for (;;) {
      let { read, written } = cursor;
      for (; read < end; read++) {
        const unit = text.charCodeAt(read);
        const entry = table[unit];
        if (entry === 0 && unit !== 0) break;
        out[written++] = entry;
        if (entry > 0xff) out[written++] = entry >> 8;
      }
      cursor.read = read;
      cursor.written = written;
      if (read === end) return;
      const point = text.codePointAt(read) as number;
      if (!rare?.(point, out, cursor)) return;
      cursor.read += point > 0xffff ? 2 : 1;
    }
  };
  return {
    widest,
    kernel,
    shortcut: nativeRoute(() => writeNarrow(0x80)),
    encode,
    replacement: '?',
    fixedWidth: false,
  };
}

/** Writes the two bytes of `lead << 8 | trail`. */
export function putPair(out: Uint8Array, cursor: Cursor, pair: number): void {
  out[cursor.written++] = pair >> 8;
  out[cursor.written++] = pair;
}
