// What stands around a key in plain text: blanks, comment lines, quotes and other keys. Results are views of the
// text, and comments become spaces, so that every position holds. Branches ask only about those characters.

import { HASH, isBlank, isLineEnd, isQuote, SPACE } from './characters.ts';

/** The sizes in bytes that keys have. 48 is left out, since it is also a full line of base64 as OpenSSL wraps it. */
const KEY_SIZES: readonly number[] = [16, 20, 24, 28, 32, 33, 64, 65];

/** Where the view `part` starts in `whole`. */
export function startOf(part: Uint8Array, whole: Uint8Array): number {
  return part.byteOffset - whole.byteOffset;
}

/** Whether `text` begins with the ASCII `start`. It has no early exit, since `text` may be a key. */
export function startsWith(text: Uint8Array, start: string): boolean {
  let difference = 0;
  for (let i = 0; i < start.length; i++) difference |= text[i] ^ start.charCodeAt(i);
  return difference === 0;
}

/** `plain` without the blanks around it. */
export function trim(plain: Uint8Array): Uint8Array {
  let start = 0;
  let end = plain.length;
  while (start < end && isBlank(plain[start])) start++;
  while (end > start && isBlank(plain[end - 1])) end--;
  return plain.subarray(start, end);
}

/** `plain` without the blanks around it, and without a pair of quotes or a Markdown fence and the blanks inside. */
export function unquote(plain: Uint8Array): Uint8Array {
  let text = trim(plain);
  while (text.length >= 2 && isQuote(text[0]) && text[0] === text[text.length - 1])
    text = text.subarray(1, -1);
  return trim(text);
}

/** The index of the first line end from `start` on, or the length. */
export function lineEnd(plain: Uint8Array, start: number): number {
  let end = start;
  while (end < plain.length && !isLineEnd(plain[end])) end++;
  return end;
}

/** Each line that is not blank, without the blanks around it. */
export function* linesOf(plain: Uint8Array): Generator<Uint8Array, void, void> {
  for (let start = 0; start < plain.length; start++) {
    if (isBlank(plain[start])) continue;
    const end = lineEnd(plain, start);
    yield trim(plain.subarray(start, end));
    start = end;
  }
}

/**
 * Which lines that begin with `#` are comments. With `'spaced'`, a blank or another `#` must follow: in a key that is
 * wrapped, `#` and then text could be a damaged character, whose line would be lost.
 */
export type Comments = 'all' | 'spaced';

function isComment(line: Uint8Array, which: Comments): boolean {
  return line[0] === HASH && (which === 'all' || line.length === 1 || isBlank(line[1]) || line[1] === HASH);
}

/** Turns comment lines into spaces, and tells whether there were any. */
export function blankComments(plain: Uint8Array, which: Comments = 'all'): boolean {
  let found = false;
  for (const line of linesOf(plain)) {
    if (!isComment(line, which)) continue;
    line.fill(SPACE);
    found = true;
  }
  return found;
}

/** `plain` without the blanks and comment lines around it. Those in between stay, since they may part two keys. */
export function trimComments(plain: Uint8Array, which: Comments): Uint8Array {
  let start: number | undefined;
  let end = 0;
  for (const line of linesOf(plain)) {
    if (isComment(line, which)) continue;
    start ??= startOf(line, plain);
    end = startOf(line, plain) + line.length;
  }
  return plain.subarray(start, end);
}

/**
 * Whether the lines of `plain` are separate keys, and not one key that was wrapped. `decodedSize` gives the bytes
 * that a line holds by itself, or `undefined` if it is not valid so. Every line must have a key's size and no blank
 * inside, as a dump has; and the last must not be the shortest, as the end of wrapped text is.
 */
export function holdsSeveralKeys(
  plain: Uint8Array,
  decodedSize: (line: Uint8Array) => number | undefined,
): boolean {
  let count = 0;
  let first = 0;
  let ragged = false;
  let last = 0;
  for (const line of linesOf(plain)) {
    if (line.some(isBlank)) return false;
    const size = decodedSize(unquote(line));
    if (size === undefined || !KEY_SIZES.includes(size)) return false;
    if (count++ === 0) first = size;
    else ragged ||= last !== first;
    last = size;
  }
  return count > 1 && (ragged || last >= first);
}
