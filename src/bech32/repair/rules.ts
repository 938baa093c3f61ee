// What repair needs to know of a format, and the corrector that suits any code: a search for up to two errors.
// Bech32's roots locate only one, but its true distance allows two.

import { scratchBytes, scratchWords } from '../../core/scratch.ts';
import { type Checksum, siblingOf } from '../common/checksum.ts';
import { addRow, columnsOf, type Damage, over, solveAt, times } from './algebra.ts';

/**
 * Writes the columns of the erasures and then the residue to `basis`, in reduced echelon form, with the index of
 * each one's leading 1 in `pivots`. It stops at the first that depends on those before, and returns how many did not.
 */
function reduce(
  { checksum, word, residue, erasures }: Damage,
  basis: Uint8Array,
  pivots: Uint8Array,
): number {
  const size = checksum.length;
  const columns = columnsOf(checksum, word.length);
  for (let k = 0; k < pivots.length; k++) {
    const at = k * size;
    const column = k < erasures.length ? (word.length - 1 - erasures[k]) * size : -1;
    for (let i = 0; i < size; i++) basis[at + i] = column < 0 ? residue[i] : columns[column + i];
    for (let other = 0; other < k; other++) addRow(basis, size, other, k, basis[at + pivots[other]]);
    let pivot = 0;
    while (pivot < size && basis[at + pivot] === 0) pivot++;
    if (pivot === size) return k;
    pivots[k] = pivot;
    const lead = basis[at + pivot];
    for (let i = pivot; i < size; i++) basis[at + i] = over(basis[at + i], lead);
    for (let other = 0; other < k; other++) addRow(basis, size, k, other, basis[other * size + pivot]);
  }
  return pivots.length;
}

/** One error explains the residue only if its column lies in the span of `basis`. Most places fail in one row. */
function findOne(damage: Damage, basis: Uint8Array, pivots: Uint8Array): boolean {
  const { checksum, word, erasures } = damage;
  const size = checksum.length;
  const columns = columnsOf(checksum, word.length);
  for (let place = 0; place < word.length; place++) {
    const at = (word.length - 1 - place) * size;
    let rest = 0;
    for (let row = size - 1; row >= 0 && rest === 0; row--) {
      rest = columns[at + row];
      for (let k = 0; k < pivots.length; k++) rest ^= times(columns[at + pivots[k]], basis[k * size + row]);
    }
    if (rest === 0 && !erasures.includes(place) && solveAt(damage, [...erasures, place])) return true;
  }
  return false;
}

/**
 * If two columns span the residue, they become parallel once the residue is projected out. So each place gets
 * its projected column, scaled to start with 1, as a key, and only places with equal keys need solving.
 */
function findTwo(damage: Damage): boolean {
  const { checksum, word, residue } = damage;
  const columns = columnsOf(checksum, word.length);
  const pivot = residue.findIndex((symbol) => symbol !== 0);
  const keys = scratchWords(word.length);
  for (let place = 0; place < word.length; place++) {
    const at = (word.length - 1 - place) * checksum.length;
    const factor = over(columns[at + pivot], residue[pivot]);
    let lead = 0;
    for (let row = 0; row < checksum.length; row++) {
      const symbol = columns[at + row] ^ times(factor, residue[row]);
      lead ||= symbol;
      keys[place] = (keys[place] << 5) | over(symbol, lead);
    }
    for (let other = 0; other < place; other++) {
      if (keys[other] === keys[place] && solveAt(damage, [other, place])) return true;
    }
  }
  return false;
}

/** Corrects the erasures and up to one error, or two errors alone, as `maxErrors` allows. Call it inside `withScratchScope`. */
export function correctBySearch(damage: Damage, maxErrors: number): boolean {
  const { checksum, erasures } = damage;
  const pivots = scratchBytes(erasures.length + 1);
  const basis = scratchBytes(checksum.length * pivots.length);
  if (reduce(damage, basis, pivots) < pivots.length) return solveAt(damage, erasures);
  if (maxErrors >= 1 && findOne(damage, basis, pivots)) return true;
  return maxErrors >= 2 && erasures.length === 0 && findTwo(damage);
}

/** What a checksum can correct at some length. */
export interface Code {
  readonly checksum: Checksum;
  /** Damage with 2·errors + erasures up to this is tried. */
  readonly capacity: number;
  /** The number of symbols, from the end, for which `capacity` holds. */
  readonly reach: number;
  /** Erasures alone are tried up to this count. Within a stretch of this length they always have one filling. */
  readonly run: number;
  /** Whether `capacity` is known to be less than the code's distance. */
  readonly proven: boolean;
  /** Corrects the erasures, `capacity` at most, and up to `maxErrors` errors. */
  correct(damage: Damage, maxErrors: number): boolean;
}

export interface RepairRules {
  /** In lower case; `undefined` to take it from the text. */
  readonly prefix: string | undefined;
  /** The characters in the original, where the caller knows. */
  readonly length?: number | undefined;
  /** The code of a data part of `length` symbols, checksum included, or `undefined` for an invalid length. */
  codeFor(length: number): Code | undefined;
  /** Whether a data part with a valid checksum also keeps the format's other rules. */
  accepts?(symbols: Uint8Array): boolean;
}

/** BIP 173 proves distance 5 up to here. */
const SHORT_REACH = 89;
/** Up to the order of its roots, three consecutive ones prove distance 4. */
const LONG_REACH = 1023;

/** The rules of bech32, bech32m and a user's own checksum. */
export function searchRules(checksum: Checksum, prefix: string | undefined, length?: number): RepairRules {
  const proven = siblingOf(checksum) !== undefined;
  const tier = (reach: number, most: number): Code => {
    // Two check symbols always stay unspent, to tell a repair from a chance match.
    const capacity = Math.max(0, Math.min(most, checksum.length - 2));
    return { checksum, capacity, reach, run: capacity, proven, correct: correctBySearch };
  };
  const tiers = [tier(SHORT_REACH, 4), tier(LONG_REACH, 3)];
  return {
    prefix,
    length,
    codeFor: (count) => (count < checksum.length ? undefined : tiers.find(({ reach }) => count <= reach)),
  };
}
