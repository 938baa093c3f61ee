// GF(1024) = GF(32)[ζ], with ζ² = ζ + 1. The element a + bζ is the number a | b << 5, so GF(32) is the numbers
// below 32. Products go through logarithm tables, which is one reason that repair is not constant-time.

import { multiply } from '../gf32.ts';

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
