// Finds how a file stores its characters, and reads them one at a time. Branches ask only how long a character is
// and whether it is well formed, to which every character of an encoded key gives the same answer.

import { HardbytesError } from '../core/errors.ts';
import { isBlank } from './characters.ts';

/** A string, or the bytes of a file. Offsets count UTF-16 code units in the first, and bytes in the second. */
export type Source = string | Uint8Array;

/** How bytes store characters. It means nothing for a string. */
export interface TextForm {
  /** The bytes in a code unit. */
  readonly width: 1 | 2 | 4;
  readonly bigEndian: boolean;
}

export const UTF8: TextForm = { width: 1, bigEndian: false };
/** The code point of a broken sequence. */
export const BROKEN = 0xfffd;

/** `characterAt` gives the size above the 21 bits of a code point, so that a walk makes no objects. */
const SIZE_SHIFT = 21;

function isCurlyQuote(high: number, low: number): boolean {
  return high === 0x20 && low >> 3 === 0x03;
}

/** Tells the form from the first four bytes: by a byte-order mark, or by the zeros that ASCII has in wide units. */
export function detectForm(head: Source): TextForm {
  if (typeof head === 'string') return UTF8;
  // A curly quote has no zero byte, so the character after it tells.
  const littleMark =
    (head[0] === 0xff && head[1] === 0xfe) || (isCurlyQuote(head[1], head[0]) && head[3] === 0);
  const bigMark = (head[0] === 0xfe && head[1] === 0xff) || (isCurlyQuote(head[0], head[1]) && head[2] === 0);
  if (head[0] === 0 && head[1] === 0) return { width: 4, bigEndian: true };
  if (head[0] === 0 || bigMark) return { width: 2, bigEndian: true };
  if (head[1] === 0 || littleMark) return { width: head[2] === 0 && head[3] === 0 ? 4 : 2, bigEndian: false };
  return UTF8;
}

function sized(point: number, size: number): number {
  return point | (size << SIZE_SHIFT);
}

/** A byte that is not UTF-8 is read as Windows-1252 if it is a quote, a dash, a bullet or a blank there. Letters vary by code page. */
function strayPoint(byte: number): number {
  if (byte === 0xa0 || byte === 0xab || byte === 0xad || byte === 0xbb) return byte;
  if (byte < 0x91 || byte > 0x97) return byte === 0x84 ? 0x201e : BROKEN;
  return [0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014][byte - 0x91];
}

function isScalar(point: number): boolean {
  return point >= 0 && point <= 0x10ffff && point >> 11 !== 0x1b;
}

function utf8At(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return sized(lead, 1);
  const size = Math.clz32(~lead << 24);
  let point = lead & (0x7f >> size);
  let read = 1;
  for (; read < size && read < 4 && bytes[at + read] >> 6 === 0b10; read++) {
    point = (point << 6) | (bytes[at + read] & 0x3f);
  }
  const shortest = point >= (size === 2 ? 0x80 : size === 3 ? 0x800 : 0x10000);
  return read === size && shortest && isScalar(point) ? sized(point, size) : sized(strayPoint(lead), 1);
}

function unitAt(bytes: Uint8Array, at: number, { width, bigEndian }: TextForm): number {
  let unit = 0;
  for (let k = 0; k < width; k++) unit = (unit << 8) | bytes[at + (bigEndian ? k : width - 1 - k)];
  return unit;
}

function wideAt(bytes: Uint8Array, at: number, form: TextForm): number {
  const { width } = form;
  // `echo >> file` adds a one-byte line end to a file of any form.
  if (at + width > bytes.length) return sized(bytes[at] < 0x80 && isBlank(bytes[at]) ? bytes[at] : BROKEN, 1);
  const unit = unitAt(bytes, at, form);
  if (isScalar(unit)) return sized(unit, width);
  const next = width === 2 && unit < 0xdc00 && at + 4 <= bytes.length ? unitAt(bytes, at + 2, form) : 0;
  if (next >> 10 !== 0x37) return sized(BROKEN, width);
  return sized(0x10000 + ((unit & 0x3ff) << 10) + (next & 0x3ff), 4);
}

/** The character at offset `at`, to be taken apart by {@link pointOf} and {@link sizeOf}. */
export function characterAt(source: Source, at: number, form: TextForm = UTF8): number {
  if (typeof source !== 'string') return form.width === 1 ? utf8At(source, at) : wideAt(source, at, form);
  const point = source.codePointAt(at) ?? BROKEN;
  return sized(isScalar(point) ? point : BROKEN, point > 0xffff ? 2 : 1);
}

export function pointOf(character: number): number {
  return character & ((1 << SIZE_SHIFT) - 1);
}

/** How far it is to the next character. */
export function sizeOf(character: number): number {
  return character >> SIZE_SHIFT;
}

/** Writes `point` in UTF-8 at `at`, and returns where it ends. What does not fit in `out` is only counted. */
export function putUtf8(point: number, out: Uint8Array, at: number): number {
  const following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  out[at] = following === 0 ? point : (0xff80 >> following) | (point >> (6 * following));
  for (let k = 1; k <= following; k++) out[at + k] = 0x80 | ((point >> (6 * (following - k))) & 0x3f);
  return at + following + 1;
}

/** The length of a piece of a stream without the character that its end cuts, whose bytes go before the next piece. */
export function wholeLength(piece: Uint8Array, form: TextForm): number {
  const end = piece.length - (piece.length % form.width);
  if (form.width === 4) return end;
  if (form.width === 2) return end > 0 && unitAt(piece, end - 2, form) >> 10 === 0x36 ? end - 2 : end;
  let start = end - 1;
  while (start > 0 && end - start < 3 && piece[start] >> 6 === 0b10) start--;
  return piece[start] >= 0xc2 && Math.clz32(~piece[start] << 24) > end - start ? start : end;
}

/** Throws `invalid-length` if a file, or the last piece of one, ends within a wide code unit. */
export function checkEnd(source: Source, form: TextForm): void {
  if (typeof source === 'string') return;
  const whole = source.length - (source.length % form.width);
  for (let at = whole; at < source.length; at++) {
    if (pointOf(wideAt(source, at, form)) !== BROKEN) continue;
    const message = `the input begins as UTF-${8 * form.width} and ends within a character: save it again as UTF-8`;
    throw new HardbytesError('invalid-length', message, whole);
  }
}
