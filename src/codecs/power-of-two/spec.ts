// The spec for any alphabet whose length is a power of two, with padding and spare bits as in RFC 4648.

import { type Advice, detailedError, type HardbytesError } from '../../core/errors.ts';
import { type Kernel, loadKernel } from '../../engine/kernel.ts';
import { portableMemory } from '../../engine/window.ts';
import { type Alphabet, charFor, countValid, holdAlphabet, makeAlphabet, valueFor } from '../alphabet.ts';
import { characterError, lengthError } from '../errors.ts';
import type { Settings } from '../options.ts';
import { BYTES, blockChars, type Converter, type Spec, wipePortable } from './driver.ts';
import { fiveBitTables, fourBitTables, sixBitTables } from './tables.ts';

/** kernels/base32.ts, kernels/base64.ts and kernels/bit-groups.ts. `table` is the offset of an alphabet's table. */
export type AlphabetKernel = () => Kernel<{
  encode(table: number, charCount: number): void;
  decode(table: number, charCount: number): number;
  wipe(charCount: number): void;
}>;

interface Grammar {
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
function padCount({ blockChars }: Grammar, count: number): number {
  return (0 - count) & (blockChars - 1);
}

/** How many characters of `text` come before its padding, or -1 if its length or padding cannot be right. */
function countData(grammar: Grammar, text: string | Uint8Array): number {
  const { padding, pad, blockChars } = grammar;
  const { length } = text;
  let count = length;
  if (padding !== 'none') {
    const floor = Math.max(0, length - blockChars + 1);
    if (typeof text === 'string') while (count > floor && text.charCodeAt(count - 1) === pad) count--;
    else while (count > floor && text[count - 1] === pad) count--;
    if ((count < length || padding === 'required') && padCount(grammar, length) !== 0) return -1;
  }
  return mayEndAt(grammar, count) ? count : -1;
}

/** The first error, from the left, in text that has one. */
function firstError(grammar: Grammar, text: Uint8Array): HardbytesError {
  const { name, alphabet, pad, bits } = grammar;
  const paddingError = (cause: string, position: number, advice?: Advice): HardbytesError =>
    detailedError('invalid-padding', { problem: `the ${name} text ${cause}`, advice }, position);

  const count = countValid(alphabet, text);
  const spare = spareBits(grammar, count);
  const end = count + padCount(grammar, count);

  if (count < text.length) {
    if (text[count] !== pad) return characterError(name, count);
    if (grammar.padding === 'none')
      return paddingError('is padded', count, { about: 'padding', text: OPTIONAL_PADDING });
    if (end === count || !mayEndAt(grammar, count))
      return paddingError('has padding where none belongs: check that it is whole', count);
  } else if (!mayEndAt(grammar, count)) {
    if (bits !== BASE32_BITS) return lengthError(name, count);
    const advice = {
      about: 'spareBits',
      text: `check its length, or for an authenticator secret ${IGNORE_SPARE_BITS}`,
    };
    return detailedError('invalid-length', { problem: `the ${name} text ends inside a byte`, advice }, count);
  }
  if (!grammar.ignoresSpareBits && (valueFor(alphabet, text[count - 1]) & ((1 << spare) - 1)) !== 0) {
    return paddingError('has spare bits that are not zero', count - 1, {
      about: 'spareBits',
      text: `check its last character, or ${IGNORE_SPARE_BITS}`,
    });
  }

  let at = count;
  while (at < end && text[at] === pad) at++;
  if (at === text.length) {
    return at === count
      ? paddingError('lacks padding', at, { about: 'padding', text: `add it, or ${OPTIONAL_PADDING}` })
      : paddingError('lacks padding: add it', at);
  }
  if (text[at] !== pad && valueFor(alphabet, text[at]) < 0) return characterError(name, at);
  return paddingError('goes on after its padding: decode each part alone', at);
}

function kernelFor(kernel: AlphabetKernel, alphabet: Alphabet): Converter {
  const { encode, decode, wipe } = loadKernel(kernel());
  return {
    encode: (charCount) => encode(holdAlphabet(alphabet), charCount),
    decode: (charCount) => decode(holdAlphabet(alphabet), charCount),
    wipe,
  };
}

/** The portable form of those kernels. */
function portableFor(alphabet: Alphabet, bits: number): Converter {
  const memory = portableMemory();
  return {
    encode(charCount: number): void {
      for (let i = 0, at = BYTES, held = 0, heldBits = 0; i < charCount; i++) {
        if (heldBits < bits) {
          held = ((held & 0xff) << 8) | memory[at++];
          heldBits += 8;
        }
        heldBits -= bits;
        memory[i] = charFor(alphabet, (held >> heldBits) & ((1 << bits) - 1));
      }
    },
    decode(charCount: number): number {
      let seen = 0;
      let at = BYTES;
      let held = 0;
      let heldBits = 0;
      for (let i = 0; i < charCount; i++) {
        const value = valueFor(alphabet, memory[i]);
        seen |= value;
        held = ((held & 0xff) << bits) | value;
        heldBits += bits;
        if (heldBits >= 8) {
          heldBits -= 8;
          memory[at++] = held >> heldBits;
        }
      }
      memory[at] = held << (8 - heldBits);
      return seen >> 8;
    },
    wipe: wipePortable,
  };
}

/** Smaller alphabets have so few runs that their portable form serves for strings too. */
function tablesFor(bits: number, spellings: readonly string[]): Converter | undefined {
  return [fourBitTables, fiveBitTables, sixBitTables][bits - 4]?.(spellings);
}

/** The spec for `spellings`, as `makeAlphabet` takes them, on a kernel that knows such an alphabet. */
export function alphabetSpec(
  name: string,
  spellings: readonly string[],
  kernel: AlphabetKernel,
  { padding = 'none', writesPadding, ignoresSpareBits = false }: Settings,
  padChar = '',
): Spec {
  const bits = 31 - Math.clz32(spellings[0].length);
  const alphabet = makeAlphabet(spellings);
  const pad = padChar.codePointAt(0) ?? -1;
  const grammar: Grammar = {
    name,
    alphabet,
    bits,
    blockChars: blockChars(bits),
    pad,
    padding,
    ignoresSpareBits,
  };
  const portable = portableFor(alphabet, bits);
  return {
    bits,
    pad,
    ignoresSpareBits,
    maxEncodedLength(byteCount: number): number {
      const count = Math.ceil((byteCount * 8) / bits);
      return writesPadding ? count + padCount(grammar, count) : count;
    },
    reads: (char) => valueFor(alphabet, char) >= 0,
    countData: (text) => countData(grammar, text),
    findError: (text) => firstError(grammar, text),
    kernel: () => kernelFor(kernel, alphabet),
    portable,
    tables: () => tablesFor(bits, spellings) ?? portable,
  };
}
