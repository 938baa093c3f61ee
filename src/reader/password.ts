// A password or token: its own characters in UTF-8, none of them folded, without the blanks around them.

import { HardbytesError } from '../core/errors.ts';
import { within } from '../core/masks.ts';
import { isBlank, LINE_FEED, RETURN } from './characters.ts';
import { BROKEN, characterAt, checkEnd, detectForm, pointOf, sizeOf, type TextForm } from './encoding.ts';

/** What is dropped decides the key, so this list is apart from the table of `fold`, and must never change. */
const WIDE_BLANKS: readonly number[] = [0x85, 0xa0, 0x2028, 0x2029, 0x202f, 0x205f, 0x2060, 0x3000, 0xfeff];

function isDropped(point: number): boolean {
  return point < 0x80 ? isBlank(point) : within(point, 0x2000, 0x200f) !== 0 || WIDE_BLANKS.includes(point);
}

/** `bytes` without the blanks around them, and so without a byte-order mark, as a view in the same encoding. */
export function trimText(bytes: Uint8Array, form: TextForm): Uint8Array {
  let start = -1;
  let end = 0;
  for (let at = 0; at < bytes.length; ) {
    const character = characterAt(bytes, at, form);
    const kept = !isDropped(pointOf(character));
    if (kept && start < 0) start = at;
    at += sizeOf(character);
    if (kept) end = at;
  }
  return bytes.subarray(Math.max(start, 0), end);
}

/** Room that always holds `bytes` in UTF-8. */
export function utf8Room(bytes: Uint8Array, form: TextForm = detectForm(bytes)): number {
  return form.width === 2 ? bytes.length + (bytes.length >> 1) : bytes.length;
}

/** Writes `bytes` to `out` as UTF-8, and gives a view of it. One-byte text is copied as it is. Throws `invalid-character`. */
export function toUtf8(bytes: Uint8Array, out: Uint8Array, form: TextForm): Uint8Array {
  if (form.width === 1) {
    out.set(bytes);
    return out.subarray(0, bytes.length);
  }
  let length = 0;
  for (let at = 0; at < bytes.length; ) {
    const character = characterAt(bytes, at, form);
    const point = pointOf(character);
    if (point === BROKEN) {
      const message = `the input begins as UTF-${8 * form.width} and holds a broken character: save it again as UTF-8`;
      throw new HardbytesError('invalid-character', message, at);
    }
    const following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    out[length++] = following === 0 ? point : (0xff80 >> following) | (point >> (6 * following));
    for (let k = following - 1; k >= 0; k--) out[length++] = 0x80 | ((point >> (6 * k)) & 0x3f);
    at += sizeOf(character);
  }
  return out.subarray(0, length);
}

/**
 * Writes the password in the file `bytes` to `out`, which holds {@link utf8Room} bytes, and gives a view of it. It may
 * be empty, or not text: see {@link checkText}. Throws `invalid-length` or `invalid-character` for broken wide text.
 */
export function readText(bytes: Uint8Array, out: Uint8Array, form: TextForm = detectForm(bytes)): Uint8Array {
  checkEnd(bytes, form);
  return toUtf8(trimText(bytes, form), out, form);
}

/**
 * Throws `invalid-character` unless `bytes` are text in `form`. Controls other than tabs and line ends count against
 * it, and so does U+FFFD, which an earlier conversion leaves in the place of a character that it lost.
 */
export function checkText(bytes: Uint8Array, form: TextForm): void {
  for (let at = 0; at < bytes.length; ) {
    const character = characterAt(bytes, at, form);
    const point = pointOf(character);
    if (point === BROKEN || (point >= 0x80 && sizeOf(character) === 1)) {
      const advice =
        form.width === 1 ? 'if it is Windows-1252 or another code page, save it' : 'save it again';
      const message = `the input is not valid UTF-${8 * form.width} text: ${advice} as UTF-8`;
      throw new HardbytesError('invalid-character', message, at);
    }
    if ((point < 0x20 && point !== 0x09 && point !== LINE_FEED && point !== RETURN) || point === 0x7f) {
      const message = 'the input holds a control character: check that it is text, and save it as UTF-8';
      throw new HardbytesError('invalid-character', message, at);
    }
    at += sizeOf(character);
  }
}
