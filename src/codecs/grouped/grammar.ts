// Padding and spare bits, as in RFC 4648.

import { HardbytesError } from '../../core/errors.ts';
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
}

/** The bits that `charCount` characters hold beyond whole bytes. A whole character of them is never written. */
function spareBits({ bits }: Grammar, charCount: number): number {
  return ((charCount & 7) * bits) & 7;
}

/** The padding that fills the last block after `count` characters. */
export function padCount({ blockChars }: Grammar, count: number): number {
  return (0 - count) & (blockChars - 1);
}

/** How many characters of `text` come before its padding, or -1 if its length or padding cannot be right. */
export function countData(grammar: Grammar, text: string | Uint8Array): number {
  const { padding, pad, blockChars, bits } = grammar;
  const { length } = text;
  let count = length;
  if (padding !== 'none') {
    const floor = Math.max(0, length - blockChars + 1);
    while (count > floor && (typeof text === 'string' ? text.charCodeAt(count - 1) : text[count - 1]) === pad)
      count--;
    if ((count < length || padding === 'required') && padCount(grammar, length) !== 0) return -1;
  }
  return spareBits(grammar, count) < bits ? count : -1;
}

/** The first fault, from the left, in text that has one. */
export function firstFault(grammar: Grammar, text: Uint8Array): HardbytesError {
  const { name, alphabet, pad, bits } = grammar;
  const paddingFault = (cause: string, position: number): HardbytesError =>
    new HardbytesError('invalid-padding', `the ${name} text ${cause}`, position);

  const count = countValid(alphabet, text);
  const spare = spareBits(grammar, count);
  const end = count + padCount(grammar, count);

  if (count < text.length) {
    if (text[count] !== pad) return characterFault(name, text[count], count);
    if (grammar.padding === 'none')
      return paddingFault("is padded: use with({ padding: 'optional' })", count);
    if (end === count || spare >= bits)
      return paddingFault('has padding where none belongs: check that it is whole', count);
  } else if (spare >= bits) {
    return lengthFault(name, count);
  }
  if ((valueFor(alphabet, text[count - 1]) & ((1 << spare) - 1)) !== 0) {
    return paddingFault('has spare bits that are not zero: check its last character', count - 1);
  }

  let at = count;
  while (at < end && text[at] === pad) at++;
  if (at === text.length) {
    return paddingFault(
      `lacks padding: add it${at === count ? ", or use with({ padding: 'optional' })" : ''}`,
      at,
    );
  }
  if (text[at] !== pad && valueFor(alphabet, text[at]) < 0) return characterFault(name, text[at], at);
  return paddingFault('goes on after its padding: decode each part alone', at);
}
