import { invalidArgument } from '../../core/arguments.ts';
import { HardbytesError } from '../../core/errors.ts';
import { type Alphabet, characterFault, countValid, makeAlphabet, valueFor } from '../alphabet.ts';
import type { Settings } from '../options.ts';
import type { BlockMachines } from './machine.ts';

/** Which padding is read. */
export type Padding = 'required' | 'optional' | 'none';

/** A codec in the manner of RFC 4648: each character holds `bits` bits, and a last block may be padded. */
export interface BlockSpec {
  readonly name: string;
  readonly alphabet: Alphabet;
  readonly bits: number;
  /** The fewest characters that make whole bytes: a power of two. */
  readonly blockChars: number;
  /** The padding character, or -1 for a family that has none. */
  readonly pad: number;
  readonly padding: Padding;
  readonly writesPadding: boolean;
  readonly machines: BlockMachines;
}

/** The bits that `charCount` characters hold beyond whole bytes. A whole character of them is never written. */
export function spareBits({ bits }: BlockSpec, charCount: number): number {
  return ((charCount & 7) * bits) & 7;
}

/** The characters that `byteCount` bytes need, without padding. */
export function dataLength({ bits }: BlockSpec, byteCount: number): number {
  return Math.ceil((byteCount * 8) / bits);
}

export function paddedLength({ writesPadding, blockChars }: BlockSpec, count: number): number {
  return writesPadding ? count + ((0 - count) & (blockChars - 1)) : count;
}

export function encodedLength(spec: BlockSpec, byteCount: number): number {
  return paddedLength(spec, dataLength(spec, byteCount));
}

export function decodedLength({ bits }: BlockSpec, charCount: number): number {
  return Math.floor((charCount * bits) / 8);
}

/** How many characters of `text` come before its padding, or -1 if its length or padding cannot be right. */
export function countData(spec: BlockSpec, text: string | Uint8Array): number {
  const { length } = text;
  let count = length;
  if (spec.padding !== 'none') {
    const floor = Math.max(0, length - spec.blockChars + 1);
    while (
      count > floor &&
      (typeof text === 'string' ? text.charCodeAt(count - 1) : text[count - 1]) === spec.pad
    ) {
      count--;
    }
    if ((count < length || spec.padding === 'required') && (length & (spec.blockChars - 1)) !== 0) return -1;
  }
  return spareBits(spec, count) < spec.bits ? count : -1;
}

/**
 * The first fault in text that a machine refused. This is the grammar, read from left to right, and the
 * only source of errors, so that every back end gives the same one.
 */
export function firstFault(spec: BlockSpec, text: Uint8Array): HardbytesError {
  const { name, alphabet, pad, blockChars } = spec;
  const paddingFault = (cause: string, position: number): HardbytesError =>
    new HardbytesError('invalid-padding', `the ${name} text ${cause}`, position);

  const count = countValid(alphabet, text);
  const spare = spareBits(spec, count);
  const padCount = -count & (blockChars - 1);

  if (count < text.length) {
    if (text[count] !== pad) return characterFault(name, text[count], count);
    if (spec.padding === 'none') return paddingFault("is padded: use with({ padding: 'optional' })", count);
    if (padCount === 0 || spare >= spec.bits) return paddingFault('has padding where none belongs', count);
  } else if (spare >= spec.bits) {
    return new HardbytesError(
      'invalid-length',
      `the ${name} text ends inside a byte: check that it is whole`,
      count,
    );
  }
  if ((valueFor(alphabet, text[count - 1]) & ((1 << spare) - 1)) !== 0) {
    return paddingFault('has spare bits that are not zero: check its last character', count - 1);
  }

  let at = count;
  while (at < count + padCount && text[at] === pad) at++;
  if (at === text.length) return paddingFault('lacks padding: complete it, or see with({ padding })', at);
  if (text[at] !== pad && valueFor(alphabet, text[at]) < 0) return characterFault(name, text[at], at);
  return paddingFault('goes on after its padding: decode each part alone', at);
}

/** The spec for an alphabet, given as `makeAlphabet` takes it, whose length is a power of two. */
export function blockSpec(
  name: string,
  spellings: readonly string[],
  machines: BlockMachines,
  { padding = 'none', writesPadding = false, prefix = '' }: Settings,
  pad = '',
): BlockSpec {
  if (prefix !== '' && [...prefix].every((char) => spellings.join('').includes(char))) {
    throw invalidArgument('prefix must hold a character outside the alphabet, or it could be read as data');
  }
  const bits = 31 - Math.clz32(spellings[0].length);
  const alphabet = makeAlphabet(spellings);
  return {
    name,
    alphabet,
    bits,
    blockChars: 8 / (bits & -bits),
    pad: pad.codePointAt(0) ?? -1,
    padding,
    writesPadding,
    machines,
  };
}
