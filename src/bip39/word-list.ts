// The English list, searched whole with masks: no branch and no index depends on a word.
//
// A word has 3 to 8 letters, kept as 1 to 26 in five bits each with the first lowest. Its head is the first four
// letters, which no two words share, and its tail is the rest.

import { equalTo, lessThan, select } from '../core/masks.ts';
import { ENGLISH } from './generated/english.ts';

export const LETTER_BITS = 5;
export const HEAD_LETTERS = 4;
export const MAX_LETTERS = 8;
const LIST_SIZE = 2048;

/** What `findWord` gives for a word outside the list. */
export const UNKNOWN: number = LIST_SIZE;

let packed: Int32Array | undefined;

/** The head and the tail of each word in turn. */
function list(): Int32Array {
  if (packed !== undefined) return packed;
  const halves = new Int32Array(2 * LIST_SIZE);
  for (const [index, word] of ENGLISH.split(' ').entries()) {
    for (let k = 0; k < word.length; k++) {
      halves[2 * index + (k >> 2)] |= (word.charCodeAt(k) & 31) << (LETTER_BITS * (k & 3));
    }
  }
  packed = halves;
  return halves;
}

/** The index of the word that has these `length` letters, or starts with them if they are at least four. */
export function findWord(head: number, tail: number, length: number): number {
  const halves = list();
  const tailLetters = (length - HEAD_LETTERS) & lessThan(HEAD_LETTERS, length) & 7;
  const given = (1 << (LETTER_BITS * tailLetters)) - 1;
  let found = UNKNOWN;
  for (let index = 0; index < LIST_SIZE; index++) {
    const difference = (halves[2 * index] ^ head) | ((halves[2 * index + 1] & given) ^ tail);
    found = select(equalTo(difference, 0), index, found);
  }
  return select(lessThan(MAX_LETTERS, length), UNKNOWN, found);
}

/** Writes the head and the tail of word `wanted` to `out`, from `at`, and returns the count of its letters. */
export function spellWord(wanted: number, out: Int32Array, at: number): number {
  const halves = list();
  let head = 0;
  let tail = 0;
  for (let index = 0; index < LIST_SIZE; index++) {
    const mask = equalTo(index, wanted);
    head |= mask & halves[2 * index];
    tail |= mask & halves[2 * index + 1];
  }
  out[at] = head;
  out[at + 1] = tail;
  let length = 0;
  for (let shift = 0; shift < LETTER_BITS * HEAD_LETTERS; shift += LETTER_BITS) {
    length -= lessThan(0, head >> shift) + lessThan(0, tail >> shift);
  }
  return length;
}
