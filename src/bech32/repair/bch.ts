// Errors and erasures in a BCH code with eight consecutive roots: every pattern with 2·errors + erasures ≤ 8.
// Polynomials are arrays with the constant term first. The symbol at the power x^j has the locator X = α^j.

import { scratchWords } from '../../core/scratch.ts';
import type { Damage } from './algebra.ts';
import { openField, over, power, times } from './algebra.ts';

const ROOT_COUNT = 8;
const TERMS: number = ROOT_COUNT + 1;

/** The generator vanishes at α^first and the seven powers after it. */
export interface Roots {
  readonly alpha: number;
  readonly first: number;
}

function evaluate(polynomial: Int32Array, x: number): number {
  let value = 0;
  for (let i = polynomial.length - 1; i >= 0; i--) value = times(value, x) ^ polynomial[i];
  return value;
}

/** The coefficient of x^k in a · b. */
function productTerm(a: Int32Array, b: Int32Array, k: number): number {
  let term = 0;
  for (let i = 0; i <= k; i++) term ^= times(a[i], b[k - i]);
  return term;
}

/** Step 1. The residue equals the error pattern at every root of the generator. */
function findSyndromes(residue: Uint8Array, { alpha, first }: Roots): Int32Array {
  const syndromes = scratchWords(ROOT_COUNT);
  for (let i = 0; i < ROOT_COUNT; i++) {
    const root = power(alpha, first + i);
    for (const symbol of residue) syndromes[i] = times(syndromes[i], root) ^ symbol;
  }
  return syndromes;
}

/** Step 2. The product of (1 + X·x) over the erasures. */
function erasureLocator({ word, erasures }: Damage, alpha: number): Int32Array {
  const locator = scratchWords(TERMS);
  locator[0] = 1;
  for (const place of erasures) {
    const x = power(alpha, word.length - 1 - place);
    for (let i = erasures.length; i > 0; i--) locator[i] ^= times(x, locator[i - 1]);
  }
  return locator;
}

/** Step 3. Berlekamp-Massey grows `locator` to the shortest recurrence of the syndromes, and returns its length. */
function extendLocator(locator: Int32Array, syndromes: Int32Array, erasureCount: number): number {
  const correction = scratchWords(TERMS);
  correction.set(locator);
  let length = erasureCount;
  for (let k = erasureCount; k < ROOT_COUNT; k++) {
    const discrepancy = productTerm(locator, syndromes, k);
    const grows = discrepancy !== 0 && 2 * length <= k + erasureCount;
    for (let i = TERMS - 1; i >= 0; i--) {
      const shifted = i > 0 ? correction[i - 1] : 0;
      correction[i] = grows ? over(locator[i], discrepancy) : shifted;
      locator[i] ^= times(discrepancy, shifted);
    }
    if (grows) length = k + 1 + erasureCount - length;
  }
  return length;
}

/** Corrects the erasures, at most eight, and up to `maxErrors` errors. Call it inside `withScratchScope`. */
export function correctByRoots(damage: Damage, roots: Roots, maxErrors: number): boolean {
  openField();
  const { word, residue, erasures } = damage;
  const syndromes = findSyndromes(residue, roots);
  const locator = erasureLocator(damage, roots.alpha);
  const length = extendLocator(locator, syndromes, erasures.length);
  if (length - erasures.length > maxErrors) return false;

  // Step 4. The evaluator Ω = syndromes · locator mod x^8, and the derivative, which keeps the odd terms.
  const evaluator = scratchWords(ROOT_COUNT);
  const derivative = scratchWords(ROOT_COUNT);
  for (let k = 0; k < ROOT_COUNT; k++) {
    evaluator[k] = productTerm(locator, syndromes, k);
    if (k % 2 === 0) derivative[k] = locator[k + 1];
  }

  // Step 5. Each root 1/X of the locator marks a place, and Forney gives its error: X^(1 - first) · Ω / derivative.
  let found = 0;
  for (let degree = 0; degree < word.length; degree++) {
    const inverse = power(roots.alpha, -degree);
    if (evaluate(locator, inverse) !== 0) continue;
    const slope = evaluate(derivative, inverse);
    if (slope === 0) return false;
    const error = times(power(inverse, roots.first - 1), over(evaluate(evaluator, inverse), slope));
    if (error >= 32) return false;
    word[word.length - 1 - degree] ^= error;
    found++;
  }
  return found === length;
}
