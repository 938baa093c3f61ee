// The errors of text formats, and the diagnosis that says why text was refused. A diagnosis runs only after a failure and
// makes no string of the text. It reads the refused character and the start of the text, and names only kinds of input.

import { type ErrorDetail, HardbytesError } from '../core/errors.ts';

/** Space, tab, line feed, form feed and carriage return. Every character of an alphabet takes the first exit. */
export function isWhitespace(char: number): boolean {
  return char <= 0x20 && (char === 0x20 || (char >= 0x09 && char <= 0x0d && char !== 0x0b));
}

/** The error for a character that is outside the alphabet. A codec's `explain` names the cause where it can. */
export function characterError(name: string, position: number): HardbytesError {
  const message = `the ${name} text holds a character outside its alphabet: check it and its case`;
  return new HardbytesError('invalid-character', message, position);
}

/** The error for text of a length that no encoding has. */
export function lengthError(name: string, length: number): HardbytesError {
  return new HardbytesError(
    'invalid-length',
    `the ${name} text ends inside a byte: check its length`,
    length,
  );
}

/** The character at an index of some text, or `undefined` where there is none. */
export type CharAt = (index: number) => number | undefined;

/** A diagnosis reads the refused character and at most this many from the start, which a stream keeps for it. */
export const HEAD_LENGTH = 32;

/** The schemes under which keys and addresses travel. */
const SCHEMES: readonly string[] = ['data:', 'otpauth:', 'bitcoin:', 'lightning:', 'nostr:', 'ethereum:'];

/** A scheme or a label has its colon no later than this. */
const LAST_COLON = 16;

const QUOTES: readonly number[] = [0x22, 0x27, 0x60];
const PERCENT = 0x25;
export const COLON = 0x3a;
export const CASE_BIT = 0x20;

export function charsOf(text: string | Uint8Array): CharAt {
  return (index) => (typeof text === 'string' ? text[index]?.charCodeAt(0) : text[index]);
}

/** Whether `char` is one of `chars`. */
export function isAmong(char: number, chars: string): boolean {
  return [...chars].some((other) => other.charCodeAt(0) === char);
}

/** Whether the text starts with `word` after any whitespace. With `CASE_BIT` as `fold`, letters may have either case. */
export function startsWith(charAt: CharAt, word: string, fold = 0): boolean {
  let start = 0;
  while (start + word.length < HEAD_LENGTH && isWhitespace(charAt(start) ?? 0)) start++;
  // The text may be a key with one bad character, so there is no early exit.
  let difference = 0;
  for (let i = 0; i < word.length; i++) difference |= ((charAt(start + i) ?? 0) | fold) ^ word.charCodeAt(i);
  return difference === 0;
}

/** A cause whose advice is to set `option` to `value`. */
export function needsOption(problem: string, option: string, value: string): ErrorDetail {
  return { problem, advice: { about: option, text: `use with({ ${option}: '${value}' })` } };
}

/** Any URI scheme, or a label such as `sha256:`, in a format that has no colons. */
export function diagnoseLabel(charAt: CharAt, position: number): ErrorDetail | undefined {
  for (let at = position; at <= LAST_COLON; at++) {
    if (charAt(at) === COLON) return { problem: 'holds a URI scheme or label: remove it' };
  }
  return undefined;
}

/** The commonest causes, which the refused character shows alone. */
function diagnoseCharacter(char: number): ErrorDetail | undefined {
  if (isWhitespace(char)) return needsOption('holds whitespace', 'whitespace', 'ignore');
  // Bytes do not say which text encoding they are in, and a string must get the same message as its bytes.
  if (char > 0x7f) return { problem: 'holds an invisible, look-alike or other character outside ASCII' };
  if (QUOTES.includes(char)) return { problem: 'holds quotes: remove them' };
  return char === PERCENT ? { problem: 'holds percent escapes: undo them' } : undefined;
}

/**
 * The cause of a refusal at `position`, if it is one that all formats share. Its `problem` continues the words
 * "the text". Without a position it looks only for a URI.
 */
export function diagnose(charAt: CharAt, position: number | undefined): ErrorDetail | undefined {
  const scheme = SCHEMES.find((word) => startsWith(charAt, word, CASE_BIT));
  if (scheme) return { problem: `is a URI of the ${scheme} scheme: pass only its encoded part` };
  const char = position === undefined ? undefined : charAt(position);
  if (char === undefined) return undefined;
  if (startsWith(charAt, '-----BEGIN '))
    return { problem: 'is PEM: pass only the lines between BEGIN and END' };
  if (char === 0) return { problem: 'holds a zero byte, as UTF-16 does: save it as UTF-8' };
  if (isAmong(char, '\\')) return { problem: 'holds backslash escapes: undo them' };
  if (isAmong(char, '0xX') && startsWith(charAt, '0x', CASE_BIT))
    return { problem: 'starts with 0x, as hex does: decode what follows as hex' };
  return diagnoseCharacter(char);
}
