// From text to the indexes of a valid phrase, or to an error that says what the text is instead.

import { hmac } from '@noble/hashes/hmac.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { attempt } from '../core/attempt.ts';
import { HardbytesError, relocated } from '../core/errors.ts';
import { equalTo } from '../core/masks.ts';
import { FOREIGN } from '../reader/characters.ts';
import { characterAt, detectForm, pointOf, type Source } from '../reader/encoding.ts';
import { placeOf, withPlain } from '../reader/plain.ts';
import { utf8 } from '../text/utf8.ts';
import { hasValidChecksum, isWordCount, MAX_WORDS, withIntegers, withSpelling } from './mnemonic.ts';
import { numberOf, putInOrder, withoutTitle } from './order.ts';
import { UNKNOWN } from './word-list.ts';
import {
  checkTextLength,
  HAS_COLON,
  MAX_TEXT_LENGTH,
  type WrittenWords,
  withWrittenWords,
} from './written-words.ts';

const ONLY_ENGLISH = 'only the English list is read';
/** Fewer words than this do not show what a text is. */
const TELLING_COUNT = 9;

/** The ranges of code points that tell a list. */
const SCRIPTS: readonly (readonly [first: number, last: number, language: string])[] = [
  [0x00c0, 0x00ff, 'Spanish or French'],
  [0x0300, 0x0327, 'Spanish or French'],
  [0x1100, 0x11ff, 'Korean'],
  [0x3041, 0x309f, 'Japanese'],
  [0x4e00, 0x9fff, 'Chinese'],
  [0xac00, 0xd7a3, 'Korean'],
];

const OTHER_COUNTS: Readonly<Record<number, string>> = {
  13: 'if the last is a passphrase, give it apart from the phrase',
  20: 'it may be a SLIP 39 share',
  25: 'if the last is a passphrase, give it apart from the phrase; Monero and Algorand have 25 words and are not BIP 39',
  33: 'it may be a SLIP 39 share',
};

function countUnknown(indexes: Int32Array): number {
  let count = 0;
  for (let i = 0; i < indexes.length; i++) count -= equalTo(indexes[i], UNKNOWN);
  return count;
}

function isMostlyEnglish({ indexes }: WrittenWords): boolean {
  return indexes.length >= TELLING_COUNT && 4 * countUnknown(indexes) <= indexes.length;
}

function checkCharacters(words: WrittenWords, plain: Uint8Array, source: Source): void {
  if (words.stray === undefined) return;
  const { at, word } = words.stray;
  let problem = `word ${numberOf(words, word)} has a character in or before it that is no part of a phrase`;
  const english = words.indexes.length - countUnknown(words.indexes);
  if (plain[at] === FOREIGN && english < TELLING_COUNT) {
    const point = pointOf(characterAt(source, placeOf(source, at).offset, detectForm(source)));
    const language = SCRIPTS.find(([first, last]) => point >= first && point <= last)?.[2];
    problem = `the phrase seems to be in ${language ?? 'another language'}: ${ONLY_ENGLISH}`;
  }
  throw new HardbytesError('invalid-character', problem, at);
}

function checkWords(words: WrittenWords): void {
  const { count, indexes, starts, gaps } = words;
  const colon = gaps.subarray(1, indexes.length).findIndex((gap) => (gap & HAS_COLON) !== 0);
  if (colon >= 0) {
    const problem = `word ${colon + 1} ends with a colon, as a label does: keep only the phrase`;
    throw new HardbytesError('invalid-format', problem, starts[colon]);
  }
  const unknown = countUnknown(indexes);
  const looksForeign = count >= TELLING_COUNT && 3 * unknown > indexes.length;
  if (unknown > 0 && (isWordCount(count) || !looksForeign)) {
    const first = indexes.indexOf(UNKNOWN);
    const advice = looksForeign
      ? `nor are ${unknown - 1} more, so it may be in another language, and ${ONLY_ENGLISH}`
      : 'check its spelling, and give at least its first four letters';
    const problem = `word ${numberOf(words, first)} is not in the English BIP 39 list: ${advice}`;
    throw new HardbytesError('invalid-character', problem, starts[first]);
  }
  if (isWordCount(count)) return;
  const fallback = count > MAX_WORDS ? 'keep one phrase and nothing else' : 'check that it is whole';
  const advice = (looksForeign || count === 13 || count === 25 ? OTHER_COUNTS[count] : undefined) ?? fallback;
  throw new HardbytesError(
    'invalid-length',
    `a BIP 39 phrase has 12, 15, 18, 21 or 24 words, not ${count}: ${advice}`,
  );
}

/** Electrum uses the same list. The HMAC of its phrases starts with the hex digits 01, 100, 101 or 102. */
function mayBeElectrum(indexes: Int32Array): boolean {
  const digest = withSpelling(indexes, (phrase) => hmac(sha512, utf8.toBytes('Seed version'), phrase));
  const matches = digest[0] === 0x01 || (digest[0] === 0x10 && digest[1] < 0x30);
  digest.fill(0);
  return matches;
}

function checkChecksum(indexes: Int32Array): void {
  if (hasValidChecksum(indexes)) return;
  const advice = 'look for a wrong word, or two that changed places';
  throw new HardbytesError(
    'invalid-checksum',
    mayBeElectrum(indexes)
      ? `the checksum does not match, and the phrase passes as an Electrum seed, which is not BIP 39: open it in Electrum, or ${advice}`
      : `the checksum of the phrase does not match: ${advice}`,
  );
}

/** Writes the indexes of the phrase in `source` to `out`, and returns their count. */
function readPhrase(source: Source, out: Int32Array): number {
  return withPlain(source, (plain) =>
    withWrittenWords(plain, (written) => {
      try {
        const words = withoutTitle(written);
        checkCharacters(words, plain, source);
        checkWords(words);
        const indexes = out.subarray(0, words.count);
        putInOrder(words, indexes);
        checkChecksum(indexes);
        return words.count;
      } catch (error) {
        throw relocated(error, (at) => placeOf(source, at).offset);
      }
    }),
  );
}

/** Lends the indexes of the one valid phrase that `source` holds. */
export function withPhrase<T>(source: Source, fn: (indexes: Int32Array) => T): T {
  checkTextLength(source.length);
  return withIntegers(MAX_WORDS, (indexes) => fn(indexes.subarray(0, readPhrase(source, indexes))));
}

/** Whether `source` has nine words or more, three quarters of them in the list. It does not ask for a valid phrase. */
export function looksLikeSeedWords(source: Source): boolean {
  if (source.length > MAX_TEXT_LENGTH) return false;
  const verdict = attempt(() =>
    withPlain(source, (plain) => withWrittenWords(plain, (words) => isMostlyEnglish(withoutTitle(words)))),
  );
  return verdict.ok && verdict.value;
}
