// Cuts plain text into words and the gaps between them. Every character takes the same steps and is offered to every
// slot, so the time shows the length of the text, and not where a word ends.

import { HardbytesError } from '../core/errors.ts';
import { equalTo, lessThan, select, within } from '../core/masks.ts';
import { HASH, isBlank, LINE_FEED, RETURN, SPACE } from '../reader/characters.ts';
import { MAX_WORDS, withIntegers } from './mnemonic.ts';
import { findWord, HEAD_LETTERS, LETTER_BITS, MAX_LETTERS } from './word-list.ts';

/** Room for a phrase in a wide table with comments, in UTF-32. */
export const MAX_TEXT_LENGTH = 16_384;
export const MAX_TITLE_WORDS = 8;
/** The last slot holds only the gap after the last word. */
const SLOTS = MAX_TITLE_WORDS + MAX_WORDS + 1;

// A gap is these flags, and in its low bits the last number that it holds.
export const NUMBER = 0x7f;
export const HAS_NUMBER = 0x100;
export const HAS_MORE_NUMBERS = 0x200;
export const HAS_LINE_END = 0x400;
/** A colon that follows a word and not a number, as after a title. */
export const HAS_COLON = 0x800;
/** Anything but one space. */
export const IS_MARKED = 0x1000;

const SLASH = 0x2f;
const COLON = 0x3a;
const EQUALS = 0x3d;
const PUNCTUATION = '"#\'()*+,-./:;>[]_`{|}';

/** The words of a text, in the order of its characters. */
export interface WrittenWords {
  /** It may pass the count of slots, and the arrays then hold the first words. */
  readonly count: number;
  /** The index of each word in the list, or `UNKNOWN`. */
  readonly indexes: Int32Array;
  readonly starts: Int32Array;
  /** The gap before each word, and then the one after the last. */
  readonly gaps: Int32Array;
  /** The place of the first character that can be no part of a phrase, and the count of words that end before it. */
  readonly stray: { readonly at: number; readonly word: number } | undefined;
}

export function checkTextLength(length: number): void {
  if (length <= MAX_TEXT_LENGTH) return;
  throw new HardbytesError(
    'too-long',
    `the text exceeds the limit of ${MAX_TEXT_LENGTH} characters for a phrase`,
  );
}

function blankMask(char: number): number {
  return ~(+isBlank(char) - 1);
}

function digitMask(char: number): number {
  return within(char, 0x30, 0x39);
}

function punctuationMask(char: number): number {
  let mask = 0;
  for (let i = 0; i < PUNCTUATION.length; i++) mask |= equalTo(char, PUNCTUATION.charCodeAt(i));
  return mask;
}

/** Overwrites `#` and `//` lines with spaces. The reader's own way would take `#1 abandon` for one. */
function blankCommentLines(plain: Uint8Array): void {
  let inIndent = -1;
  let inComment = 0;
  for (let at = 0; at < plain.length; at++) {
    const char = plain[at];
    const next = at + 1 < plain.length ? plain[at + 1] : 0;
    const afterNext = at + 2 < plain.length ? plain[at + 2] : 0;
    const lineEnd = equalTo(char, LINE_FEED) | equalTo(char, RETURN);
    const numbers = digitMask(next) | (equalTo(next, SPACE) & digitMask(afterNext));
    const opens = (equalTo(char, HASH) & ~numbers) | (equalTo(char, SLASH) & equalTo(next, SLASH));
    inComment = ~lineEnd & (inComment | (inIndent & opens));
    inIndent = lineEnd | (inIndent & blankMask(char));
    plain[at] = select(inComment, SPACE, char);
  }
}

function cut(plain: Uint8Array, fields: Int32Array): WrittenWords {
  const [heads, tails, lengths, starts, gaps] = [0, 1, 2, 3, 4].map((field) =>
    fields.subarray(field * SLOTS, (field + 1) * SLOTS),
  );
  let count = 0;
  let length = 0;
  let gap = 0;
  let afterDigit = 0;
  let inGap = 0;
  let strayAt = plain.length;
  let strayWord = 0;
  // One space past the end closes the last word.
  for (let at = 0; at <= plain.length; at++) {
    const char = at < plain.length ? plain[at] : SPACE;
    const letter = within(char | 0x20, 0x61, 0x7a);
    const digit = digitMask(char);
    const numbered = lessThan(0, gap & HAS_NUMBER);

    const known =
      letter | digit | blankMask(char) | punctuationMask(char) | (numbered & equalTo(char, EQUALS));
    const firstStray = ~known & equalTo(strayAt, plain.length);
    strayAt = select(firstStray, at, strayAt);
    strayWord = select(firstStray, count, strayWord);

    count -= ~letter & lessThan(0, length);
    const number = 10 * (afterDigit & gap & NUMBER) + (char & 15);
    gap = select(digit, (gap & ~NUMBER) | HAS_NUMBER | select(lessThan(number, NUMBER), number, NUMBER), gap);
    gap |= HAS_MORE_NUMBERS & digit & ~afterDigit & numbered;
    gap |= HAS_LINE_END & (equalTo(char, LINE_FEED) | equalTo(char, RETURN));
    gap |= HAS_COLON & equalTo(char, COLON) & ~numbered;
    gap |= IS_MARKED & ~letter & (inGap | ~equalTo(char, SPACE));

    const bits = (letter & char & 31) << (LETTER_BITS * (length & 3));
    const head = bits & lessThan(length, HEAD_LETTERS);
    const tail = bits & within(length, HEAD_LETTERS, MAX_LETTERS - 1);
    const start = at & letter & equalTo(length, 0);
    for (let slot = 0; slot < SLOTS; slot++) {
      const here = equalTo(slot, count);
      heads[slot] |= here & head;
      tails[slot] |= here & tail;
      lengths[slot] -= here & letter;
      starts[slot] |= here & start;
      gaps[slot] = select(here & ~letter, gap, gaps[slot]);
    }
    length = letter & (length + 1);
    gap &= ~letter;
    afterDigit = digit;
    inGap = ~letter;
  }
  const indexes = heads.subarray(0, Math.min(count, SLOTS - 1));
  for (let i = 0; i < indexes.length; i++) indexes[i] = findWord(heads[i], tails[i], lengths[i]);
  const stray = strayAt < plain.length ? { at: strayAt, word: strayWord } : undefined;
  return { count, indexes, starts, gaps, stray };
}

/** Lends the words of `plain`, whose comments it overwrites. */
export function withWrittenWords<T>(plain: Uint8Array, fn: (words: WrittenWords) => T): T {
  blankCommentLines(plain);
  return withIntegers(5 * SLOTS, (fields) => fn(cut(plain, fields)));
}
