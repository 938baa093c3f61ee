import { type Alphabet, makeAlphabet } from '../alphabet.ts';

/** An alphabet read as the digits of a number. */
export interface Radix {
  readonly alphabet: Alphabet;
  readonly radix: number;
  /** The kernel's limb: `base` is `radix` to the power `digits`. */
  readonly base: number;
  readonly digits: number;
  /** Bits a digit. */
  readonly bits: number;
}

export function makeRadix(spellings: readonly string[]): Radix {
  const radix = spellings[0].length;
  // The bounds that keep the kernel's arithmetic exact; kernels/positional.ts proves them.
  const fits = (base: number): boolean => base <= 2 ** 30 && base / (base & -base) < 2 ** 28;
  let [base, digits] = [radix, 1];
  while (fits(base * radix)) [base, digits] = [base * radix, digits + 1];
  return { alphabet: makeAlphabet(spellings), radix, base, digits, bits: Math.log2(radix) };
}

/** Lifts a length that rounding may have left a hair under its true value. */
const MARGIN = 1.000000000001;

/** Enough digits for any number of `byteCount` bytes. */
export function digitsFor({ bits }: Radix, byteCount: number): number {
  return Math.ceil(((byteCount * 8) / bits) * MARGIN);
}

/** Enough bytes for any number of `digitCount` digits. */
export function bytesFor({ bits }: Radix, digitCount: number): number {
  return Math.ceil(((digitCount * bits) / 8) * MARGIN);
}
