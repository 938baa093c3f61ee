// BIP 39, "Generating the mnemonic": entropy and the first bits of its SHA-256, cut into indexes of 11 bits.
// Timing depends on the count of words and, in `spell`, on the length of the whole phrase.

import { sha256 } from '@noble/hashes/sha2.js';
import { checkRoom } from '../core/arguments.ts';
import { equalTo, lessThan, select, within } from '../core/masks.ts';
import { scratchWords, withScratch, withScratchScope } from '../core/scratch.ts';
import { HEAD_LETTERS, LETTER_BITS, MAX_LETTERS, spellWord } from './word-list.ts';

export const MIN_WORDS = 12;
export const MAX_WORDS = 24;
export const MAX_ENTROPY = 32;
export const MAX_PHRASE_LENGTH: number = MAX_WORDS * (MAX_LETTERS + 1) - 1;
const INDEX_BITS = 11;
const DIGEST_LENGTH = 32;

export function isWordCount(count: number): boolean {
  return count >= MIN_WORDS && count <= MAX_WORDS && count % 3 === 0;
}

export function isEntropyLength(length: number): boolean {
  return isWordCount((length * 3) / 4);
}

/** As `withScratch`, for `count` integers. */
export function withIntegers<T>(count: number, fn: (integers: Int32Array) => T): T {
  return withScratchScope(() => fn(scratchWords(count)));
}

/** One bit for every four bytes of entropy, at the top of a byte. */
function checksumOf(entropy: Uint8Array): number {
  return withScratch(DIGEST_LENGTH, (digest) => {
    const hash = sha256.create().update(entropy);
    hash.digestInto(digest);
    hash.destroy();
    return digest[0] & (0xff00 >> (entropy.length / 4));
  });
}

/** Lends the indexes of the words that stand for `entropy`, whose length was checked. */
export function withIndexes<T>(entropy: Uint8Array, fn: (indexes: Int32Array) => T): T {
  return withIntegers((entropy.length * 3) / 4, (indexes) => {
    withScratch(entropy.length + 1, (bytes) => {
      bytes.set(entropy);
      bytes[entropy.length] = checksumOf(bytes.subarray(0, entropy.length));
      for (let bit = 0; bit < INDEX_BITS * indexes.length; bit++) {
        const word = Math.floor(bit / INDEX_BITS);
        indexes[word] = (indexes[word] << 1) | ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
      }
    });
    return fn(indexes);
  });
}

/** Lends the entropy that `indexes` stand for, and the byte after it, which holds their checksum. */
export function withEntropy<T>(indexes: Int32Array, fn: (entropy: Uint8Array, checksum: number) => T): T {
  const length = (indexes.length * 4) / 3;
  return withScratch(length + 1, (bytes) => {
    for (let bit = 0; bit < INDEX_BITS * indexes.length; bit++) {
      const value = (indexes[Math.floor(bit / INDEX_BITS)] >> (INDEX_BITS - 1 - (bit % INDEX_BITS))) & 1;
      bytes[bit >> 3] |= value << (7 - (bit & 7));
    }
    return fn(bytes.subarray(0, length), bytes[length]);
  });
}

export function hasValidChecksum(indexes: Int32Array): boolean {
  return withEntropy(indexes, (entropy, checksum) => checksumOf(entropy) === checksum);
}

/** Writes the canonical phrase, whole words in lower case with one space between them, and returns its length. */
export function spell(indexes: Int32Array, out: Uint8Array): number {
  // The head, the tail and the start of each word.
  return withIntegers(3 * indexes.length, (words) => {
    let length = -1;
    for (let i = 0; i < indexes.length; i++) {
      words[3 * i + 2] = length + 1;
      length += 1 + spellWord(indexes[i], words, 3 * i);
    }
    checkRoom(out, length);
    // Each place asks every word for its letter, since writing word by word would show where each one ends.
    for (let at = 0; at < length; at++) {
      let letter = 0;
      for (let i = 0; i < words.length; i += 3) {
        const k = at - words[i + 2];
        const half = select(lessThan(k & 7, HEAD_LETTERS), words[i], words[i + 1]);
        letter |=
          within(at, words[i + 2], words[i + 2] + MAX_LETTERS - 1) & (half >> (LETTER_BITS * (k & 3))) & 31;
      }
      out[at] = select(equalTo(letter, 0), 0x20, 0x60 | letter);
    }
    return length;
  });
}

/** Lends the canonical phrase of `indexes`. */
export function withSpelling<T>(indexes: Int32Array, fn: (phrase: Uint8Array) => T): T {
  return withScratch(MAX_PHRASE_LENGTH, (room) => fn(room.subarray(0, spell(indexes, room))));
}
