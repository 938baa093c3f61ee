// Finds the order of the words on a page. A checksum of 4 to 8 bits is too weak to choose between two readings: it
// passes a wrong one as often as 1 time in 16. So numbers decide, and without them a second valid reading is an error.
// Branches here ask about numbers, line ends and punctuation, and whether a checksum holds.

import { HardbytesError } from '../core/errors.ts';
import { hasValidChecksum, isWordCount, MAX_WORDS, MIN_WORDS, withIntegers } from './mnemonic.ts';
import { UNKNOWN } from './word-list.ts';
import {
  HAS_COLON,
  HAS_LINE_END,
  HAS_MORE_NUMBERS,
  HAS_NUMBER,
  IS_MARKED,
  MAX_TITLE_WORDS,
  NUMBER,
  type WrittenWords,
} from './written-words.ts';

/** A line with more words than this is running text, and not a row of a table. */
const MAX_COLUMNS = 6;
const SETTLE_IT = 'number the words, or put them on one line with one space between them';

function allHave(gaps: Int32Array, flag: number): boolean {
  return gaps.every((gap) => (gap & flag) !== 0);
}

function hasOnlyNumberAt({ count, gaps }: WrittenWords, at: number): boolean {
  return gaps.subarray(0, count + 1).every((gap, i) => ((gap & HAS_NUMBER) !== 0) === (i === at));
}

/** The count of words in a title: those before a colon, or on the lines above a list that is numbered throughout. */
function titleLength(words: WrittenWords): number {
  const { count, indexes, gaps } = words;
  for (let length = 1; length <= MAX_TITLE_WORDS && length < count; length++) {
    // The numbers stand after their words if the last gap has one.
    const shift = gaps[count] & HAS_NUMBER ? 1 : 0;
    const list = gaps.subarray(length + shift, count + shift);
    const opensList = gaps[length] & HAS_LINE_END && (list[0] & NUMBER) <= 1 && allHave(list, HAS_NUMBER);
    if (opensList && !(gaps[0] & HAS_NUMBER) && !(shift && gaps[length] & HAS_NUMBER)) return length;
    // In `Wallet 1:`, the only number belongs to the title.
    if (hasOnlyNumberAt(words, length) && !isWordCount(count) && isWordCount(count - length)) return length;
    if (gaps[length] & HAS_COLON) {
      // Three or six words of the list may as well be the start of a longer phrase.
      return length % 3 === 0 && !indexes.subarray(0, length).includes(UNKNOWN) ? 0 : length;
    }
  }
  return 0;
}

export function withoutTitle(words: WrittenWords): WrittenWords {
  const length = titleLength(words);
  if (length === 0) return words;
  const { count, indexes, starts, gaps, stray } = words;
  gaps[length] &= ~HAS_COLON;
  if (hasOnlyNumberAt(words, length)) gaps[length] &= ~(HAS_NUMBER | NUMBER);
  return {
    count: count - length,
    indexes: indexes.subarray(length),
    starts: starts.subarray(length),
    gaps: gaps.subarray(length),
    stray: stray && { at: stray.at, word: Math.max(0, stray.word - length) },
  };
}

/** The gap that holds each word's number, if all have one: before it, or else after it. */
function numberGaps({ count, gaps }: WrittenWords): Int32Array | undefined {
  const shift = gaps[0] & HAS_NUMBER ? 0 : 1;
  const found = gaps.subarray(shift, count + shift);
  return found.length === count && allHave(found, HAS_NUMBER) ? found : undefined;
}

/** What to call the word at `i` in an error: the number that it has on the page, or else its place from 1. */
export function numberOf(words: WrittenWords, i: number): number {
  const written = (numberGaps(words)?.[i] ?? 0) & NUMBER;
  return written >= 1 && written <= MAX_WORDS ? written : i + 1;
}

function numberingError(problem: string, position: number | undefined): HardbytesError {
  return new HardbytesError(
    'invalid-format',
    `${problem}: give each word of one phrase its own number`,
    position,
  );
}

/** Throws unless the numbers are 1 to `count`, or 0 to one less, each once. */
function sortByNumber({ count, indexes, starts }: WrittenWords, numbers: Int32Array, out: Int32Array): void {
  const first = numbers.some((gap) => (gap & NUMBER) === 0) ? 0 : 1;
  let seen = 0;
  for (let i = 0; i < count; i++) {
    const place = (numbers[i] & NUMBER) - first;
    if (place >= count) throw numberingError(`a number is too high for ${count} words`, starts[i]);
    if (seen & (1 << place)) throw numberingError(`two words have the number ${place + first}`, starts[i]);
    seen |= 1 << place;
    out[place] = indexes[i];
  }
}

/** The indexes down the columns, if the lines form a table in which only the last row or column is short. */
function readColumns({ count, indexes, gaps }: WrittenWords, out: Int32Array): boolean {
  const rowStarts = Array.from({ length: count }, (_, i) => i).filter(
    (i) => i === 0 || gaps[i] & HAS_LINE_END,
  );
  const widths = rowStarts.map((start, row) => (rowStarts[row + 1] ?? count) - start);
  const narrows = widths.every((width, row) => row === 0 || width <= widths[row - 1]);
  if (!narrows || widths[0] > MAX_COLUMNS || (widths[widths.length - 2] ?? 0) < widths[0] - 1) return false;
  let at = 0;
  for (let column = 0; column < widths[0]; column++) {
    for (const [row, start] of rowStarts.entries())
      if (column < widths[row]) out[at++] = indexes[start + column];
  }
  return true;
}

function differ(a: Int32Array, b: Int32Array): boolean {
  let difference = 0;
  for (let i = 0; i < a.length; i++) difference |= a[i] ^ b[i];
  return difference !== 0;
}

function areTwoPhrases(indexes: Int32Array): boolean {
  if (indexes.length !== 2 * MIN_WORDS) return false;
  const valid =
    +hasValidChecksum(indexes.subarray(0, MIN_WORDS)) + +hasValidChecksum(indexes.subarray(MIN_WORDS));
  return valid === 2;
}

function ambiguity(problem: string, position?: number): HardbytesError {
  return new HardbytesError('invalid-format', problem, position);
}

/** Throws if words without numbers of their own have a valid reading other than one phrase, line by line. */
function checkOneReading(words: WrittenWords): void {
  const { count, indexes, starts } = words;
  const inner = words.gaps.subarray(1, count);
  const breaks = inner.filter((gap) => (gap & HAS_LINE_END) !== 0).length;
  const isValid = hasValidChecksum(indexes);
  // The halves of one phrase are both valid 1 time in 256, and half of it would open another wallet.
  const ifOne = isValid ? SETTLE_IT : 'look for a wrong word';
  const twoPhrases = `the text reads as two phrases of 12 words: if it is one phrase, ${ifOne}; if it is two, keep one`;

  const middleStandsOut = inner[MIN_WORDS - 1] & IS_MARKED && (breaks > 0 || !allHave(inner, IS_MARKED));
  if ((middleStandsOut || !isValid) && areTwoPhrases(indexes)) throw ambiguity(twoPhrases, starts[MIN_WORDS]);

  const firstLine = 1 + inner.findIndex((gap) => (gap & HAS_LINE_END) !== 0);
  const mayBeTitle = breaks === 1 && firstLine <= MAX_TITLE_WORDS && isWordCount(count - firstLine);
  if (mayBeTitle && hasValidChecksum(indexes.subarray(firstLine))) {
    throw ambiguity(
      `the second line is a phrase by itself: remove the first if it is a title, or else ${SETTLE_IT}`,
    );
  }

  withIntegers(count, (columns) => {
    if (!readColumns(words, columns) || !differ(columns, indexes)) return;
    if (breaks === MIN_WORDS - 1 && areTwoPhrases(columns)) throw ambiguity(twoPhrases);
    if (!hasValidChecksum(columns)) return;
    throw ambiguity(
      isValid
        ? `the words make one phrase along the rows and another down the columns: ${SETTLE_IT}`
        : `the checksum fails along the rows, and the words may run down the columns: ${SETTLE_IT}`,
    );
  });
}

/** Writes the indexes of `words`, whose count is that of a phrase, in their order. Throws `invalid-format`. */
export function putInOrder(words: WrittenWords, out: Int32Array): void {
  const { count, indexes, starts, gaps } = words;
  const numbers = numberGaps(words);
  const spare = gaps.subarray(0, count + 1).findIndex((gap) => (gap & HAS_MORE_NUMBERS) !== 0);
  const trails = gaps[count] & HAS_NUMBER && (numbers === undefined || gaps[0] & HAS_NUMBER);
  if (spare >= 0 || trails) {
    throw numberingError('a number has no word', spare >= 0 && spare < count ? starts[spare] : undefined);
  }
  if (numbers !== undefined) {
    sortByNumber(words, numbers, out);
    return;
  }
  // Some cards number only the first word of each row, which then tells that the words run along the rows.
  let runsAlongRows = false;
  for (let i = 0; i < count; i++) {
    if (!(gaps[i] & HAS_NUMBER)) continue;
    if ((gaps[i] & NUMBER) !== i + 1) throw numberingError(`word ${i + 1} has another number`, starts[i]);
    runsAlongRows ||= i > 0 && i < count - 1;
  }
  if (!runsAlongRows) checkOneReading(words);
  out.set(indexes);
}
