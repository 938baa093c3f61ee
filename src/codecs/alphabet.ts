// The characters of a codec: as a table for the kernels and for strings, and as runs for code that must not index by data.

import type { HardbytesError } from '../core/errors.ts';
import { within } from '../core/masks.ts';
import { heap, reserveTable } from '../engine/window.ts';
import { characterError } from './errors.ts';
import type { Settings } from './options.ts';

// An alphabet's table, which the kernels read too (kernels/shared/alphabet.ts):
/** For each ASCII character, its value plus one, or 0 outside the alphabet. */
export const VALUES = 0;
/** For each value, its character. */
export const CHARS = 128;
/** The bits a character, where the alphabet is a power of two. */
const BITS = 224;
const TABLE_SIZE = 225;

/** Consecutive characters with consecutive values. */
interface Run {
  readonly char: number;
  readonly value: number;
  length: number;
}

/** The characters of a codec, with every way to map between them and their values. */
export interface Alphabet {
  /** As `makeAlphabet` takes them. */
  readonly spellings: readonly string[];
  /** Made at first need, by `tableOf`. */
  table: Uint8Array | undefined;
  /** The runs that are written, and those that are read. */
  readonly written: readonly Run[];
  readonly read: readonly Run[];
}

function runsOf(spellings: readonly string[]): Run[] {
  const runs: Run[] = [];
  for (const spelling of spellings) {
    for (let value = 0; value < spelling.length; value++) {
      const char = spelling.charCodeAt(value);
      const run = runs[runs.length - 1];
      if (run && char === run.char + run.length && value === run.value + run.length) run.length++;
      else runs.push({ char, value, length: 1 });
    }
  }
  return runs;
}

/**
 * `spellings[0]` is written. The others are also read: the character at index i has the value i,
 * as in `['0123', 'OI', '0L']`.
 */
export function makeAlphabet(spellings: readonly string[]): Alphabet {
  const read = runsOf(spellings);
  return { spellings, table: undefined, written: spellings.length > 1 ? runsOf([spellings[0]]) : read, read };
}

/** The table of `alphabet`, which a first call does without. */
export function tableOf(alphabet: Alphabet): Uint8Array {
  if (alphabet.table !== undefined) return alphabet.table;
  const { spellings } = alphabet;
  const [chars] = spellings;
  const table = new Uint8Array(TABLE_SIZE);
  for (const spelling of spellings) {
    for (let value = 0; value < spelling.length; value++) {
      table[VALUES + spelling.charCodeAt(value)] = value + 1;
      table[CHARS + value] = chars.charCodeAt(value);
    }
  }
  table[BITS] = 31 - Math.clz32(chars.length);
  alphabet.table = table;
  return table;
}

/** The spellings of `chars` and its `aliases` in the cases that `settings` read, with the one to write first. */
export function spellings({ writtenCase, anyCase }: Settings, chars: string, ...aliases: string[]): string[] {
  const all = [chars, ...aliases];
  const upper = all.map((text) => text.toUpperCase());
  const lower = all.map((text) => text.toLowerCase());
  const written = writtenCase === undefined ? all : { upper, lower }[writtenCase];
  return [...new Set(anyCase ? [...written, ...upper, ...lower] : written)];
}

let slot: number | undefined;
let held: Alphabet | undefined;

/** Puts the table of `alphabet` in the kernel window, in place of the last one, and returns its offset. */
export function holdAlphabet(alphabet: Alphabet): number {
  slot ??= reserveTable(TABLE_SIZE);
  if (held !== alphabet) {
    heap.set(tableOf(alphabet), slot);
    held = alphabet;
  }
  return slot;
}

/** The character for `value`. Every run is visited, so the time depends on the alphabet alone. */
export function charFor({ written }: Alphabet, value: number): number {
  let char = 0;
  for (let i = 0; i < written.length; i++) {
    const run = written[i];
    char |= within(value, run.value, run.value + run.length - 1) & (value - run.value + run.char);
  }
  return char;
}

/** The value of `char`, or -1. Every run is visited, so the time depends on the alphabet alone. */
export function valueFor({ read }: Alphabet, char: number): number {
  let found = 0;
  for (let i = 0; i < read.length; i++) {
    const run = read[i];
    found |= within(char, run.char, run.char + run.length - 1) & (char - run.char + run.value + 1);
  }
  return found - 1;
}

/** How many characters at the start of `text` are in the alphabet. */
export function countValid(alphabet: Alphabet, text: Uint8Array): number {
  let count = 0;
  while (count < text.length && valueFor(alphabet, text[count]) >= 0) count++;
  return count;
}

/** The error for the first character of `text` that is outside the alphabet. There must be one. */
export function alphabetError(name: string, alphabet: Alphabet, text: Uint8Array): HardbytesError {
  return characterError(name, countValid(alphabet, text));
}
