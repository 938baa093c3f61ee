// Backslash escapes, as JSON, shells and environment variables put them in a key. Branches ask only about a
// backslash and what follows it.

import { select, within } from '../core/masks.ts';
import {
  BACKSLASH,
  FOREIGN,
  fold,
  INVISIBLE,
  isLineEnd,
  isQuote,
  LINE_FEED,
  RETURN,
  SPACE,
} from './characters.ts';

const SLASH = 0x2f;
const TAB = 0x09;

/** The value of the four hex digits at `at`, or a negative number. They may spell a letter of a key, such as `+`. */
function hexAt(plain: Uint8Array, at: number): number {
  let value = 0;
  for (let k = 0; k < 4; k++) {
    const code = plain[at + k] ?? 0;
    const letter = select(within(code | 0x20, 0x61, 0x66), (code | 0x20) - 0x57, -1);
    value = (value << 4) | select(within(code, 0x30, 0x39), code - 0x30, letter);
  }
  return value;
}

/** What the character after a backslash stands for, or -1. */
function escaped(code: number): number {
  if (code === 0x6e) return LINE_FEED;
  if (code === 0x72) return RETURN;
  if (code === 0x74) return TAB;
  return code === SLASH || code === SPACE || isQuote(code) || isLineEnd(code) ? code : -1;
}

/**
 * Undoes `\n`, `\r`, `\t`, `\/`, `\uXXXX` and an escaped quote, space or line end in plain text, in place, however
 * often it was escaped (`\\n`). Other backslashes stay. It suits text that has no backslash of its own, such as PEM.
 * With `keepPlaces`, spaces stand for the bytes that are saved, so that positions hold. Gives a view of the result.
 */
export function undoEscapes(plain: Uint8Array, keepPlaces = false): Uint8Array {
  let length = 0;
  for (let at = 0; at < plain.length; ) {
    let next = at;
    while (plain[next] === BACKSLASH) next++;
    if (next === at) {
      plain[length++] = plain[at++];
      continue;
    }
    const point = plain[next] === 0x75 ? hexAt(plain, next + 1) : -1;
    const code = point < 0 ? escaped(plain[next]) : fold(point);
    if (code < 0) {
      while (at < next) plain[length++] = plain[at++];
      continue;
    }
    at = next + (point < 0 ? 1 : 5);
    if (keepPlaces) while (length < at - 1) plain[length++] = SPACE;
    plain[length++] = code === INVISIBLE ? SPACE : Math.min(code, FOREIGN);
  }
  plain.fill(0, length);
  return plain.subarray(0, length);
}
