// Padding and spare bits, as in RFC 4648.

import { type Advice, detailedError, type HardbytesError } from '../../core/errors.ts';
import { type Alphabet, countValid, valueFor } from '../alphabet.ts';
import { characterFault, lengthFault } from '../faults.ts';

export interface Grammar {
  readonly name: string;
  readonly alphabet: Alphabet;
  readonly bits: number;
  readonly blockChars: number;
  /** The padding character, or -1 for a family that has none. */
  readonly pad: number;
  /** Which padding is read. */
  readonly padding: 'required' | 'optional' | 'none';
  readonly ignoresSpareBits: boolean;
}

const BASE32_BITS = 5;

const IGNORE_SPARE_BITS = "use with({ spareBits: 'ignore' })";
const OPTIONAL_PADDING = "use with({ padding: 'optional' })";

/** The bits that `charCount` characters hold beyond whole bytes. A whole character of them is never written. */
function spareBits({ bits }: Grammar, charCount: number): number {
  return ((charCount & 7) * bits) & 7;
}

/**
 * Whether text may end after `charCount` characters. An authenticator secret can be any number of random base32
 * letters, so that its last letter is all spare. In any other radix such a character means that the text was cut.
 */
function mayEndAt(grammar: Grammar, charCount: number): boolean {
  const { bits, ignoresSpareBits } = grammar;
  return spareBits(grammar, charCount) < bits || (ignoresSpareBits && bits === BASE32_BITS);
}

/** The padding that fills the last block after `count` characters. */
export function padCount({ blockChars }: Grammar, count: number): number {
  return (0 - count) & (blockChars - 1);
}

/** How many characters of `text` come before its padding, or -1 if its length or padding cannot be right. */
export function countData(grammar: Grammar, text: string | Uint8Array): number {
  const { padding, pad, blockChars } = grammar;
  const { length } = text;
  let count = length;
  if (padding !== 'none') {
    const floor = Math.max(0, length - blockChars + 1);
    while (count > floor && (typeof text === 'string' ? text.charCodeAt(count - 1) : text[count - 1]) === pad)
      count--;
    if ((count < length || padding === 'required') && padCount(grammar, length) !== 0) return -1;
  }
  return mayEndAt(grammar, count) ? count : -1;
}

/** The first fault, from the left, in text that has one. */
export function firstFault(grammar: Grammar, text: Uint8Array): HardbytesError {
  const { name, alphabet, pad, bits } = grammar;
  const paddingFault = (cause: string, position: number, advice?: Advice): HardbytesError =>
    detailedError('invalid-padding', { problem: `the ${name} text ${cause}`, advice }, position);

  const count = countValid(alphabet, text);
  const spare = spareBits(grammar, count);
  const end = count + padCount(grammar, count);

  if (count < text.length) {
    if (text[count] !== pad) return characterFault(name, count);
    if (grammar.padding === 'none')
      return paddingFault('is padded', count, { about: 'padding', text: OPTIONAL_PADDING });
    if (end === count || !mayEndAt(grammar, count))
      return paddingFault('has padding where none belongs: check that it is whole', count);
  } else if (!mayEndAt(grammar, count)) {
    if (bits !== BASE32_BITS) return lengthFault(name, count);
    const advice = {
      about: 'spareBits',
      text: `check its length, or for an authenticator secret ${IGNORE_SPARE_BITS}`,
    };
    return detailedError('invalid-length', { problem: `the ${name} text ends inside a byte`, advice }, count);
  }
  if (!grammar.ignoresSpareBits && (valueFor(alphabet, text[count - 1]) & ((1 << spare) - 1)) !== 0) {
    return paddingFault('has spare bits that are not zero', count - 1, {
      about: 'spareBits',
      text: `check its last character, or ${IGNORE_SPARE_BITS}`,
    });
  }

  let at = count;
  while (at < end && text[at] === pad) at++;
  if (at === text.length) {
    return at === count
      ? paddingFault('lacks padding', at, { about: 'padding', text: `add it, or ${OPTIONAL_PADDING}` })
      : paddingFault('lacks padding: add it', at);
  }
  if (text[at] !== pad && valueFor(alphabet, text[at]) < 0) return characterFault(name, at);
  return paddingFault('goes on after its padding: decode each part alone', at);
}
