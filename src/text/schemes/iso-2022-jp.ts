// ISO-2022-JP, as section 12.2 of the Encoding standard defines it. An escape sequence chooses what the
// bytes after it mean, and the cursor's `mode` holds that choice.

import { once } from '../../core/once.ts';
import { nativeRoute } from '../convert/natives.ts';
import {
  CUT_SHORT,
  type Cursor,
  type Decode,
  type Decoding,
  DONE,
  type Encode,
  type Encoding,
  type Scheme,
} from '../convert/scheme.ts';
import { ISO_2022_JP_KATAKANA } from '../generated/multi-byte.ts';
import { putPair } from './double-byte.ts';
import {
  FIRST_KATAKANA,
  GRID,
  gridPair,
  jis0208,
  jisEncodeTable,
  KATAKANA_COUNT,
  OVERLINE,
  YEN,
} from './jis.ts';
import { unpack } from './unpack.ts';

/** There is no kernel and no shortcut, since what a byte means depends on those before it. */
const NONE = /* @__PURE__ */ nativeRoute<false>();

const ASCII = 0;
const ROMAN = 1;
const KATAKANA = 2;
const KANJI = 3;

/** Added to the mode until something follows an escape, since two in a row could hide content. */
const JUST_ESCAPED = 4;

const ESC = 0x1b;

/** The two bytes after ESC for each mode: `(B`, `(J`, `(I` and `$B`. */
const ESCAPES: readonly number[] = [0x2842, 0x284a, 0x2849, 0x2442];

/** `$@`, which is read as `$B`. */
const OLD_KANJI = 0x2440;

/** Three bytes of escape and a pair. */
const WIDEST = 5;

/** Whether `byte` is ASCII other than ESC, shift out and shift in. */
function isPlain(byte: number): boolean {
  return byte < 0x80 && byte !== ESC && byte >> 1 !== 7;
}

function inGrid(byte: number): boolean {
  return byte >= 0x21 && byte <= 0x7e;
}

/** Reads the escape at the cursor. A bad one drops only ESC. */
function readEscape(bytes: Uint8Array, end: number, cursor: Cursor): number {
  const at = cursor.read;
  const started = at + 1 >= end || bytes[at + 1] === 0x24 || bytes[at + 1] === 0x28;
  if (at + 2 >= end && started && !(cursor.last && end === bytes.length)) return CUT_SHORT;
  const pair = at + 2 < end ? (bytes[at + 1] << 8) | bytes[at + 2] : 0;
  const mode = pair === OLD_KANJI ? KANJI : ESCAPES.indexOf(pair);
  const repeated = cursor.mode >= JUST_ESCAPED;
  cursor.mode = mode < 0 ? cursor.mode & ~JUST_ESCAPED : mode | JUST_ESCAPED;
  if (mode < 0) return 1;
  if (repeated) return 3;
  cursor.read += 3;
  return DONE;
}

/** Reads single bytes until one is not valid in the mode, and returns the error that it would be. */
function readSingles(bytes: Uint8Array, end: number, units: Uint16Array, cursor: Cursor): number {
  let { read, written, mode } = cursor;
  for (; read < end; read++) {
    let unit = bytes[read];
    if (mode === KATAKANA) {
      if (unit < 0x21 || unit >= 0x21 + KATAKANA_COUNT) break;
      unit += FIRST_KATAKANA - 0x21;
    } else if (!isPlain(unit)) {
      break;
    } else if (mode === ROMAN) {
      unit = unit === 0x5c ? YEN : unit === 0x7e ? OVERLINE : unit;
    }
    units[written++] = unit;
  }
  cursor.read = read;
  cursor.written = written;
  return 1;
}

function decoding(): Decoding {
  const index = jis0208();
  const readPairs: Decode = (bytes, end, units, cursor) => {
    let { read, written } = cursor;
    for (; read + 1 < end; read += 2) {
      const row = bytes[read];
      const column = bytes[read + 1];
      const unit = inGrid(row) && inGrid(column) ? index[(row - 0x21) * 94 + column - 0x21] : 0;
      if (unit === 0) break;
      units[written++] = unit;
    }
    cursor.read = read;
    cursor.written = written;
    if (read === end || !inGrid(bytes[read])) return 1;
    return read + 1 === end ? CUT_SHORT : bytes[read + 1] === ESC ? 1 : 2;
  };
  const decode: Decode = (bytes, end, units, cursor) => {
    while (cursor.read < end) {
      let status: number;
      if (bytes[cursor.read] === ESC) {
        status = readEscape(bytes, end, cursor);
      } else {
        const start = cursor.read;
        cursor.mode &= ~JUST_ESCAPED;
        status =
          cursor.mode === KANJI
            ? readPairs(bytes, end, units, cursor)
            : readSingles(bytes, end, units, cursor);
        if (cursor.read > start) continue;
      }
      if (status !== DONE) return status;
    }
    return DONE;
  };
  return { widest: WIDEST, kernel: NONE, shortcut: NONE, decode };
}

function switchTo(mode: number, out: Uint8Array, cursor: Cursor): void {
  if (cursor.mode === mode) return;
  cursor.mode = mode;
  out[cursor.written++] = ESC;
  putPair(out, cursor, ESCAPES[mode]);
}

/** The mode in which a single byte means `unit`. Roman lacks only the backslash and the tilde. */
function singleMode(unit: number, mode: number): number {
  if (unit === YEN || unit === OVERLINE) return ROMAN;
  return mode === ROMAN && unit !== 0x5c && unit !== 0x7e ? ROMAN : ASCII;
}

/** Writes single bytes until a unit has none in the mode. */
function writeSingles(text: string, end: number, out: Uint8Array, cursor: Cursor): void {
  let { read, written } = cursor;
  const roman = cursor.mode === ROMAN;
  for (; read < end; read++) {
    let unit = text.charCodeAt(read);
    if (roman) {
      if (singleMode(unit, ROMAN) !== ROMAN) break;
      unit = unit === YEN ? 0x5c : unit === OVERLINE ? 0x7e : unit;
    }
    if (!isPlain(unit)) break;
    out[written++] = unit;
  }
  cursor.read = read;
  cursor.written = written;
}

/** Writes pairs until a unit has none in `table`. */
function writePairs(table: Uint16Array, text: string, end: number, out: Uint8Array, cursor: Cursor): void {
  let { read, written } = cursor;
  for (; read < end; read++) {
    const entry = table[text.charCodeAt(read)];
    if (entry <= 0xff) break;
    out[written++] = entry & 0x7f;
    out[written++] = (entry >> 8) & 0x7f;
  }
  cursor.read = read;
  cursor.written = written;
}

function encoding(): Encoding {
  const table = jisEncodeTable(jis0208().subarray(0, GRID), gridPair);
  unpack(ISO_2022_JP_KATAKANA, KATAKANA_COUNT).forEach((fullWidth, i) => {
    table[FIRST_KATAKANA + i] = table[fullWidth];
  });
  const encode: Encode = (text, end, out, cursor) => {
    while (cursor.read < end) {
      const start = cursor.read;
      const unit = text.charCodeAt(start);
      // Kanji mode is left before an error too, so that what stands in for the character reads as ASCII.
      switchTo(table[unit] > 0xff ? KANJI : singleMode(unit, cursor.mode), out, cursor);
      if (cursor.mode === KANJI) writePairs(table, text, end, out, cursor);
      else writeSingles(text, end, out, cursor);
      if (cursor.read === start) return;
    }
  };
  const finish = (out: Uint8Array, cursor: Cursor): void => switchTo(ASCII, out, cursor);
  return {
    widest: WIDEST,
    kernel: NONE,
    shortcut: NONE,
    encode,
    replacement: '?',
    fixedWidth: false,
    finish,
  };
}

export const ISO_2022_JP: Scheme = {
  name: 'iso-2022-jp',
  decoding: /* @__PURE__ */ once(decoding),
  encoding: /* @__PURE__ */ once(encoding),
};
