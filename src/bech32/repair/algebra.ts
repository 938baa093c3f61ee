// GF(1024) = GF(32)[ζ], with ζ² = ζ + 1. The element a + bζ is the number a | b << 5, so GF(32) is the numbers
// below 32. Products go through logarithm tables, which is one reason that repair is not constant-time.

import { scratchBytes } from '../../core/scratch.ts';
import { type Checksum, multiply } from '../common/checksum.ts';

const ORDER = 1023;
/** 1 + 6ζ, whose powers are all the non-zero elements. */
const PRIMITIVE = 1 | (6 << 5);

let powers: Uint16Array;
let logarithms: Uint16Array;

/** (a + bζ)(c + dζ) = (ac + bd) + (ad + bc + bd)ζ. */
function product(x: number, y: number): number {
  const [a, b, c, d] = [x & 31, x >> 5, y & 31, y >> 5];
  return (multiply(a, c) ^ multiply(b, d)) | ((multiply(a, d) ^ multiply(b, c) ^ multiply(b, d)) << 5);
}

/** Builds the tables. Call it before any other function of this file. */
export function openField(): void {
  if (powers !== undefined) return;
  const table = new Uint16Array(2 * ORDER);
  logarithms = new Uint16Array(ORDER + 1);
  for (let i = 0, element = 1; i < ORDER; i++, element = product(element, PRIMITIVE)) {
    table[i] = element;
    table[i + ORDER] = element;
    logarithms[element] = i;
  }
  // Set last, so that a throw on the way cannot leave half a table in use.
  powers = table;
}

export function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : powers[logarithms[a] + logarithms[b]];
}

/** a / b, where b is not zero. */
export function over(a: number, b: number): number {
  return a === 0 ? 0 : powers[logarithms[a] + ORDER - logarithms[b]];
}

/** `base`, which is not zero, to any whole power. */
export function power(base: number, exponent: number): number {
  return powers[(((logarithms[base] * exponent) % ORDER) + ORDER) % ORDER];
}

// Wrong symbols at known places, by linear algebra. An error of e at the power x^j adds e · (x^j mod g) to the
// residue, so the values solve a linear system with one column for each place.

/** Symbols that fail their checksum. A corrector corrects `word` in place, and leaves it spoilt if it fails. */
export interface Damage {
  readonly checksum: Checksum;
  /** The symbols that may be wrong, up to the end of the string. */
  readonly word: Uint8Array;
  /** The remainder of the error pattern, highest power first. */
  readonly residue: Uint8Array;
  /** The indexes in `word` that are known to be unreadable. */
  readonly erasures: readonly number[];
}

const columnTables: WeakMap<Checksum, Uint8Array> = /* @__PURE__ */ new WeakMap();

/** x^j mod g for each j below `count` at least, one after another, each with its highest power first. */
export function columnsOf(checksum: Checksum, count: number): Uint8Array {
  const { length, generator } = checksum;
  const known = columnTables.get(checksum);
  if (known !== undefined && known.length >= count * length) return known;

  openField();
  const terms = Array.from({ length }, (_, i) =>
    Number((generator[0] >> BigInt(5 * (length - 1 - i))) & 31n),
  );
  const columns = new Uint8Array((count + 128) * length);
  columns[length - 1] = 1;
  for (let at = length; at < columns.length; at += length) {
    const top = columns[at - length];
    for (let i = 0; i < length; i++) {
      columns[at + i] = (i + 1 < length ? columns[at - length + i + 1] : 0) ^ times(top, terms[i]);
    }
  }
  columnTables.set(checksum, columns);
  return columns;
}

/** Whether any two errors among `count` symbols are seen. They can cancel only if some x^j mod g is a constant. */
export function detectsTwoErrors(checksum: Checksum, count: number): boolean {
  const { length } = checksum;
  const columns = columnsOf(checksum, count);
  for (let at = length; at < count * length; at += length) {
    if (columns.subarray(at, at + length - 1).every((symbol) => symbol === 0)) return false;
  }
  return true;
}

/** Adds `factor` times one row to another. */
export function addRow(matrix: Uint8Array, width: number, from: number, to: number, factor: number): void {
  if (factor === 0) return;
  for (let i = 0; i < width; i++) matrix[to * width + i] ^= times(factor, matrix[from * width + i]);
}

/**
 * Corrects the symbols at `places` if exactly one set of values explains the residue, and otherwise changes nothing.
 * Call it inside `withScratchScope`.
 */
export function solveAt({ checksum, word, residue }: Damage, places: readonly number[]): boolean {
  const rows = checksum.length;
  const unknowns = places.length;
  const width = unknowns + 1;
  if (unknowns > rows) return false;

  // 1. The columns of the places, and then the residue.
  const matrix = scratchBytes(rows * width);
  const columns = columnsOf(checksum, word.length);
  for (let row = 0; row < rows; row++) {
    for (let i = 0; i < unknowns; i++)
      matrix[row * width + i] = columns[(word.length - 1 - places[i]) * rows + row];
    matrix[row * width + unknowns] = residue[row];
  }

  // 2. Gauss-Jordan elimination. A column with no pivot means that several fillings fit.
  for (let i = 0; i < unknowns; i++) {
    let pivot = i;
    while (pivot < rows && matrix[pivot * width + i] === 0) pivot++;
    if (pivot === rows) return false;
    if (pivot !== i) addRow(matrix, width, pivot, i, 1);
    for (let row = 0; row < rows; row++) {
      if (row !== i) addRow(matrix, width, i, row, over(matrix[row * width + i], matrix[i * width + i]));
    }
  }

  // 3. The spare equations must hold too.
  for (let row = unknowns; row < rows; row++) if (matrix[row * width + unknowns] !== 0) return false;
  for (let i = 0; i < unknowns; i++)
    word[places[i]] ^= over(matrix[i * width + unknowns], matrix[i * width + i]);
  return true;
}
