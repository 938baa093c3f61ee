// A password or token: its own characters in UTF-8, none of them folded, without the blanks around them.

import { HardbytesError } from '../core/errors.ts';
import { within } from '../core/masks.ts';
import { isBlank, LINE_FEED, RETURN, SPACE } from './characters.ts';
import {
  BROKEN,
  characterAt,
  checkEnd,
  detectForm,
  pointOf,
  putUtf8,
  sizeOf,
  type TextForm,
} from './encoding.ts';
import { startOf } from './layout.ts';

/** What is dropped decides the key, so this list is apart from the table of `fold`, and must never change. */
const WIDE_BLANKS: readonly number[] = [0x85, 0xa0, 0x2028, 0x2029, 0x202f, 0x205f, 0x2060, 0x3000, 0xfeff];

function isDropped(point: number): boolean {
  return point < 0x80 ? isBlank(point) : within(point, 0x2000, 0x200f) !== 0 || WIDE_BLANKS.includes(point);
}

/** `bytes` without the blanks around them, and so without a byte-order mark, as a view in the same encoding. */
export function trimText(bytes: Uint8Array, form: TextForm): Uint8Array {
  let start = 0;
  while (start < bytes.length && isDropped(pointOf(characterAt(bytes, start, form)))) {
    start += sizeOf(characterAt(bytes, start, form));
  }
  // Characters can only be read forwards. In UTF-8 the walk can start at the last ASCII that is kept.
  let at = form.width === 1 ? Math.max(bytes.length - 1, start) : start;
  while (at > start && (bytes[at] >= 0x80 || isBlank(bytes[at]))) at--;
  let end = start;
  while (at < bytes.length) {
    const character = characterAt(bytes, at, form);
    at += sizeOf(character);
    if (!isDropped(pointOf(character))) end = at;
  }
  return bytes.subarray(start, end);
}

/** Room that always holds `bytes` in UTF-8. */
export function utf8Room(bytes: Uint8Array, form: TextForm = detectForm(bytes)): number {
  return form.width === 2 ? bytes.length + (bytes.length >> 1) : bytes.length;
}

/**
 * Writes `bytes` to `out` as UTF-8, and gives a view of it. One-byte text is copied as it is. In wide text a broken
 * character becomes U+FFFD, and with `plainBlanks` a blank beyond ASCII becomes a space.
 */
export function toUtf8(bytes: Uint8Array, out: Uint8Array, form: TextForm, plainBlanks = false): Uint8Array {
  if (form.width === 1) {
    out.set(bytes);
    return out.subarray(0, bytes.length);
  }
  let length = 0;
  for (let at = 0; at < bytes.length; ) {
    const character = characterAt(bytes, at, form);
    const point = pointOf(character);
    length = putUtf8(plainBlanks && point >= 0x80 && isDropped(point) ? SPACE : point, out, length);
    at += sizeOf(character);
  }
  return out.subarray(0, length);
}

function notText({ width }: TextForm, position: number): HardbytesError {
  const advice = width === 1 ? 'if it is Windows-1252 or another code page, save it' : 'save it again';
  const message = `the input is not valid UTF-${8 * width} text: ${advice} as UTF-8`;
  return new HardbytesError('invalid-character', message, position);
}

/**
 * Writes the password in the file `bytes` to `out`, which holds {@link utf8Room} bytes, and gives a view of it. It may
 * be empty, or not text: see {@link checkText}. Throws `invalid-length` or `invalid-character` for broken wide text.
 */
export function readText(bytes: Uint8Array, out: Uint8Array, form: TextForm = detectForm(bytes)): Uint8Array {
  checkEnd(bytes, form);
  const text = trimText(bytes, form);
  for (let at = 0; form.width > 1 && at < text.length; at += sizeOf(characterAt(text, at, form))) {
    if (pointOf(characterAt(text, at, form)) === BROKEN) throw notText(form, startOf(text, bytes) + at);
  }
  return toUtf8(text, out, form);
}

/**
 * Throws `invalid-character` unless `bytes` are text in `form`. Controls other than tabs and line ends count against
 * it, and so does U+FFFD, which an earlier conversion leaves in the place of a character that it lost.
 */
export function checkText(bytes: Uint8Array, form: TextForm): void {
  for (let at = 0; at < bytes.length; ) {
    const character = characterAt(bytes, at, form);
    const point = pointOf(character);
    // U+0A0D is no character: it is a one-byte CR LF after UTF-16.
    if (point === BROKEN || point === 0x0a0d || (point >= 0x80 && sizeOf(character) === 1))
      throw notText(form, at);
    if ((point < 0x20 && point !== 0x09 && point !== LINE_FEED && point !== RETURN) || point === 0x7f) {
      const message = 'the input holds a control character: check that it is text, and save it as UTF-8';
      throw new HardbytesError('invalid-character', message, at);
    }
    at += sizeOf(character);
  }
}
