// Corrects characters where they stand, for one choice of separator. Damage is costed as codes count it:
// 1 for an erasure and 2 for an error.

import { scratchBytes } from '../../core/scratch.ts';
import { characterOf, symbolOf } from '../common/alphabet.ts';
import { type Checksum, checkSymbols, Register, siblingOf } from '../common/checksum.ts';
import { detectsTwoErrors, solveAt } from './algebra.ts';
import type { Code, RepairRules } from './rules.ts';
import { GAP } from './slips.ts';
import { QUESTION_MARK, SEPARATOR, UNREADABLE } from './typed-text.ts';

export const ERROR_COST = 2;
/** The high bits of a lower-case letter. The checksum gives back only the low five of a prefix character. */
const LETTERS = 0x60;

/** One way to read a damaged text. */
export interface Reading {
  /** Lower-case characters in scratch, which become the corrected text. */
  readonly characters: Uint8Array;
  readonly separator: number;
  /** Whether a slip was undone to get here. It costs as much as an error. */
  readonly slipped: boolean;
}

/** A reading as its checksum takes it. */
interface Word {
  readonly code: Code;
  /** In scratch. */
  readonly symbols: Uint8Array;
  readonly erased: number[];
  /** The first symbol that may be wrong. */
  readonly first: number;
  readonly slipCost: number;
  /** The cost of the slip, the prefix and the separator. */
  readonly spent: number;
}

export interface Verdict {
  readonly cost: number;
  readonly errors: number;
  /** Whether the checksum held with nothing undone or filled. */
  readonly intact: boolean;
  /** The check symbols that were not needed to find the result, and so confirm it. */
  readonly unspent: number;
  /** Whether the code's distance rules out any other correction of this reading within the same bound. */
  readonly guaranteed: boolean;
  /** Whether it also rules out any other that a swap in the data, with its errors, leads to. */
  readonly excludesSwaps: boolean;
}

export function isLetter(code: number): boolean {
  return code > LETTERS && code <= 0x7a;
}

export function isUnknown(code: number): boolean {
  return code === GAP || code === UNREADABLE || code === QUESTION_MARK;
}

/** Writes `wanted` at `at`, and returns what the character there says against that. */
function overwrite(characters: Uint8Array, at: number, wanted: number): number {
  const code = characters[at];
  characters[at] = wanted;
  if (code === wanted || isUnknown(code)) return 0;
  return symbolOf(code) < 0 ? 1 : ERROR_COST;
}

/**
 * Restores the separator and a known prefix. That needs no check symbol, so one wrong character is free; more are
 * charged, lest a string of another kind be taken for a damaged one of ours.
 */
function restoreFrame({ characters, separator }: Reading, prefix: string | undefined): number {
  let cost = overwrite(characters, separator, SEPARATOR);
  if (prefix === undefined) return cost;
  for (let at = 0; at < separator; at++) cost += overwrite(characters, at, prefix.charCodeAt(at));
  return Math.max(0, cost - ERROR_COST);
}

/** The low bits of the prefix and then the data, which is the order in which the checksum takes them. */
function readSymbols({ characters, separator }: Reading, erased: number[], prefixKnown: boolean): Uint8Array {
  const symbols = scratchBytes(characters.length - 1);
  for (let i = 0; i < symbols.length; i++) {
    const symbol = i < separator ? characters[i] : symbolOf(characters[i + 1]);
    symbols[i] = symbol & 31;
    if (i < separator ? !prefixKnown && isUnknown(symbol) : symbol < 0) erased.push(i);
  }
  return symbols;
}

export function passes(
  checksum: Checksum,
  { characters, separator }: Reading,
  symbols: Uint8Array,
  residue?: Uint8Array,
): boolean {
  const register = new Register(checksum);
  for (let i = 0; i < separator; i++) register.feed(characters[i] >> 5);
  register.feed(0);
  return checkSymbols(register, symbols, checksum.length, residue);
}

/** Restores the frame of the reading and takes its symbols, unless its length or its frame rules it out. */
export function readWord(reading: Reading, rules: RepairRules): Word | undefined {
  const { characters, separator, slipped } = reading;
  const code = rules.codeFor(characters.length - separator - 1);
  if (code === undefined || characters.length !== (rules.length ?? characters.length)) return undefined;
  const frameCost = restoreFrame(reading, rules.prefix);
  // The cost of a slip covers the erasure that its gap leaves.
  const slipCost = slipped ? ERROR_COST - Number(characters.includes(GAP)) : 0;
  const spent = frameCost + slipCost;
  if (spent > (slipped ? code.capacity : code.run)) return undefined;
  const erased: number[] = [];
  const symbols = readSymbols(reading, erased, rules.prefix !== undefined);
  const first = rules.prefix === undefined ? Math.max(0, symbols.length - code.reach) : separator;
  return { code, symbols, erased, first, slipCost, spent };
}

/** Corrects the symbols with what is left of the code's capacity. */
function correct(reading: Reading, { code, symbols, erased, first, spent }: Word): boolean {
  const { checksum } = code;
  const residue = scratchBytes(checksum.length);
  if (passes(checksum, reading, symbols, residue) && erased.length === 0) return true;
  const sibling = reading.slipped ? undefined : siblingOf(checksum);
  // A valid string of the other variant is not a damaged one of this.
  if (sibling !== undefined && erased.length === 0 && passes(sibling, reading, symbols)) return false;

  const damage = {
    checksum,
    word: symbols.subarray(first),
    residue,
    erasures: erased.map((at) => at - first),
  };
  const maxErrors = Math.floor((code.capacity - spent - erased.length) / ERROR_COST);
  const corrected = maxErrors > 0 ? code.correct(damage, maxErrors) : solveAt(damage, damage.erasures);
  return corrected && passes(checksum, reading, symbols);
}

/** Spells `symbols` over the reading, and counts the changes. A prefix may only change from letter to letter. */
function spell(
  { characters, separator }: Reading,
  symbols: Uint8Array,
  erased: number[],
): number | undefined {
  let errors = 0;
  for (let i = 0; i < symbols.length; i++) {
    const at = i < separator ? i : i + 1;
    const code = i < separator ? (characters[at] & LETTERS) | symbols[i] : characterOf(symbols[i], 0);
    const wasErased = erased.includes(i);
    if (i < separator && (wasErased || code !== characters[at]) && !isLetter(code)) return undefined;
    if (!wasErased && code !== characters[at]) errors++;
    characters[at] = code;
  }
  return errors;
}

/** Turns the reading into a valid string, or gives `undefined`. Call it inside `withScratchScope`. */
export function correctReading(reading: Reading, rules: RepairRules): Verdict | undefined {
  const { characters, separator, slipped } = reading;
  const separatorTyped = characters[separator] === SEPARATOR;
  const word = readWord(reading, rules);
  if (word === undefined) return undefined;
  const { code, symbols, erased, first, spent, slipCost } = word;
  // A prefix may hold a real question mark.
  const onlyMarks =
    erased.length > 0 && erased.every((at) => at < separator && characters[at] === QUESTION_MARK);
  if (onlyMarks && passes(code.checksum, reading, symbols)) erased.length = 0;
  if (erased[0] < first || spent + erased.length > (slipped ? code.capacity : code.run)) return undefined;
  for (const at of erased) if (at < separator) characters[at] = LETTERS;
  const typedPrefix = scratchBytes(separator);
  typedPrefix.set(characters.subarray(0, separator));

  if (!correct(reading, word)) return undefined;
  const errors = spell(reading, symbols, erased);
  if (errors === undefined || rules.accepts?.(symbols.subarray(separator)) === false) return undefined;

  const cost = spent + erased.length + ERROR_COST * errors;
  const frameGuessed =
    rules.prefix === undefined &&
    !(separatorTyped && typedPrefix.every((typed, at) => typed === characters[at]));
  const bounded = erased.length <= code.capacity || erased[erased.length - 1] - erased[0] < code.run;
  const unique = code.proven
    ? bounded
    : cost === 0 && detectsTwoErrors(code.checksum, symbols.length - first);
  // A known frame is restored without the checksum, so only a slip counts there.
  const before = rules.prefix === undefined ? spent : slipCost;
  const unspent = code.checksum.length - before - erased.length - ERROR_COST * errors;
  const intact = unspent === code.checksum.length;
  const guaranteed = !slipped && !frameGuessed && unique;
  // The most symbols in which such a rival could differ: our errors, the erasures, the swap, and its own errors.
  const apart = errors + erased.length + 2 + ((code.capacity - ERROR_COST - erased.length) >> 1);
  const excludesSwaps = guaranteed && code.proven && apart <= code.capacity;
  return { cost, errors, intact, unspent, guaranteed, excludesSwaps };
}
