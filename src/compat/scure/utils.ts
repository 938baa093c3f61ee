// The building blocks of `@scure/base` 2.0. They pass arrays of numbers and strings, which cannot be wiped, and their
// time depends on the data.

import { checksumStep } from '../../codecs/chain.ts';
import { allocate } from '../../core/allocate.ts';
import { checkFunction, checkInteger, checkString, invalidArgument } from '../../core/arguments.ts';
import { asBytes, type Bytes } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import type { Coder } from './types.ts';

/** The largest number that `convertRadix` takes, as for `base58`, since the time grows with the square of its length. */
const MAX_NUMBER_BYTES = 4096;

const MAX_WORD_BITS = 32;

export function checkArray<T>(value: readonly T[], name: string): readonly T[] {
  if (Array.isArray(value)) return value;
  throw invalidArgument(`${name} must be an array`);
}

function checkStrings(value: readonly string[], name: string): readonly string[] {
  for (const item of checkArray(value, name)) checkString(item, `each of ${name}`);
  return value;
}

function checkDigits(digits: readonly number[], radix: number): readonly number[] {
  const bad = checkArray(digits, 'digits').findIndex(
    (digit) => !Number.isInteger(digit) || digit < 0 || digit >= radix,
  );
  if (bad < 0) return digits;
  throw new HardbytesError('out-of-range', `digits must be whole numbers below ${radix}`, bad);
}

/** The elements of `bytes`. `Array.from` would go through an iterator, which is several times slower. */
export function toArray(bytes: Uint8Array): number[] {
  const numbers = new Array<number>(bytes.length);
  for (let i = 0; i < bytes.length; i++) numbers[i] = bytes[i];
  return numbers;
}

/** Writes one number in another radix, with a zero digit for each leading zero digit. */
function convertRadix(digits: number[], from: number, to: number): number[] {
  const source = BigInt(checkInteger(from, 'from', 2));
  const target = BigInt(checkInteger(to, 'to', 2));
  const first = checkDigits(digits, from).findIndex((digit) => digit !== 0);
  const zeros = first < 0 ? digits.length : first;
  if ((digits.length - zeros - 1) * Math.log2(from) >= 8 * MAX_NUMBER_BYTES) {
    throw new HardbytesError('too-long', `a change of radix takes at most ${MAX_NUMBER_BYTES} bytes`);
  }
  let number = BigInt(0);
  for (const digit of digits) number = number * source + BigInt(digit);
  const result: number[] = [];
  for (; number; number /= target) result.push(Number(number % target));
  for (let i = 0; i < zeros; i++) result.push(0);
  return result.reverse();
}

/**
 * Regroups words of `from` bits into words of `to` bits. With `padding`, zeros fill the last word. Without it, the
 * bits that are left over must be such zeros. It is `regroupBits` for words that do not fit a byte.
 */
function convertRadix2(words: number[], from: number, to: number, padding: boolean): number[] {
  checkInteger(from, 'from', 1, MAX_WORD_BITS);
  checkInteger(to, 'to', 1, MAX_WORD_BITS);
  const result: number[] = [];
  let held = 0;
  let heldBits = 0;
  for (const word of checkDigits(words, 2 ** from)) {
    for (let left = from; left > 0; ) {
      const taken = Math.min(left, to - heldBits);
      // The first shift drops the bits that were taken before, and the second those that are not yet due.
      held = held * 2 ** taken + ((word << (MAX_WORD_BITS - left)) >>> (MAX_WORD_BITS - taken));
      left -= taken;
      heldBits += taken;
      if (heldBits === to) {
        result.push(held);
        held = 0;
        heldBits = 0;
      }
    }
  }
  if (padding) {
    if (heldBits > 0) result.push(held * 2 ** (to - heldBits));
  } else if (heldBits >= from || held !== 0) {
    const problem = held === 0 ? 'the data ends in a whole word of padding' : 'the padding bits are not zero';
    throw new HardbytesError('invalid-padding', problem, words.length - 1);
  }
  return result;
}

/** Bytes as one number in `base`, as in base58. */
function radix(base: number): Coder<Uint8Array, number[]> {
  checkInteger(base, 'the radix', 2);
  return {
    encode: (bytes) => convertRadix(toArray(asBytes(bytes, 'bytes')), 256, base),
    decode: (digits) => new Uint8Array(convertRadix(digits, base, 256)),
  };
}

/** Bytes as words of `bits` bits. Zeros fill the last word or, with `padsBytes`, the last byte. */
function radix2(bits: number, padsBytes = false): Coder<Uint8Array, number[]> {
  checkInteger(bits, 'bits', 1, MAX_WORD_BITS);
  return {
    encode: (bytes) => convertRadix2(toArray(asBytes(bytes, 'bytes')), 8, bits, !padsBytes),
    decode: (words) => new Uint8Array(convertRadix2(words, bits, 8, padsBytes)),
  };
}

/** Digits as the UTF-16 units of a string, or as the words of a list. A repeated letter is read as its last place. */
function alphabet(letters: string | string[]): Coder<number[], string[]> {
  const list = typeof letters === 'string' ? letters.split('') : [...checkStrings(letters, 'letters')];
  const digitOf = new Map(list.map((letter, digit) => [letter, digit]));

  function read(letter: string, position: number): number {
    const digit = digitOf.get(letter);
    if (digit !== undefined) return digit;
    throw new HardbytesError('invalid-character', 'a letter or word is outside the alphabet', position);
  }

  return {
    encode: (digits) => checkDigits(digits, list.length).map((digit) => list[digit]),
    decode: (text) => checkStrings(text, 'letters').map(read),
  };
}

/** Letters as one string, with `separator` between them. */
function join(separator = ''): Coder<string[], string> {
  checkString(separator, 'separator');
  return {
    encode: (letters) => checkStrings(letters, 'letters').join(separator),
    decode: (text) => checkString(text, 'text').split(separator),
  };
}

/** Adds `pad` to letters of `bits` bits each, until they make whole bytes. */
function padding(bits: number, pad = '='): Coder<string[], string[]> {
  checkInteger(bits, 'bits');
  checkString(pad, 'pad');
  const isWhole = (count: number): boolean => (count * (bits % 8)) % 8 === 0;
  return {
    encode(letters: string[]): string[] {
      const padded = [...checkStrings(letters, 'letters')];
      while (!isWhole(padded.length)) padded.push(pad);
      return padded;
    },
    decode(letters: string[]): string[] {
      let count = checkStrings(letters, 'letters').length;
      if (!isWhole(count)) throw new HardbytesError('invalid-padding', 'the text lacks padding', count);
      while (count > 0 && letters[count - 1] === pad) {
        count--;
        if (isWhole(count))
          throw new HardbytesError('invalid-padding', 'the text has too much padding', count);
      }
      return letters.slice(0, count);
    },
  };
}

/** Appends the first `length` bytes of `hash(bytes)`, and checks and drops them again. */
export function checksum(length: number, hash: (data: Bytes) => Uint8Array): Coder<Uint8Array, Uint8Array> {
  checkInteger(length, 'length', 1);
  checkFunction(hash, 'hash');
  // The step sees no scratch here, so a plain copy is enough to keep the hash from changing the data.
  const step = checksumStep(length, (bytes, use) =>
    use(asBytes(hash(new Uint8Array(bytes)), 'the result of hash')),
  );
  return {
    encode(data: Uint8Array): Uint8Array {
      const bytes = asBytes(data, 'bytes');
      const out = allocate(step.maxEncodedLength(bytes.length));
      step.encodeInto(bytes, out);
      return out;
    },
    decode(data: Uint8Array): Uint8Array {
      const bytes = asBytes(data, 'bytes');
      const out = allocate(step.maxDecodedLength(bytes.length));
      step.decodeInto(bytes, out);
      return out;
    },
  };
}

type AnyCoder = Coder<unknown, unknown>;
type InputOf<Part> = Part extends Coder<infer From, infer _> ? From : never;
type OutputOf<Part> = Part extends Coder<infer _, infer To> ? To : never;
type LastOf<Parts> = Parts extends [...unknown[], infer Last] ? Last : never;

/** `Parts`, where each must give what the next one takes. */
type Linked<Parts> = Parts extends [infer First, infer Next, ...infer Rest]
  ? [Coder<InputOf<First>, InputOf<Next>>, ...Linked<[Next, ...Rest]>]
  : [AnyCoder];

/** Encodes through each part in turn, and decodes in reverse. */
export function chain<Parts extends [AnyCoder, ...AnyCoder[]]>(
  ...parts: Parts & Linked<Parts>
): Coder<InputOf<Parts[0]>, OutputOf<LastOf<Parts>>>;
export function chain(...parts: AnyCoder[]): AnyCoder {
  if (!parts.every((part) => typeof part?.encode === 'function' && typeof part.decode === 'function')) {
    throw invalidArgument('each part of a chain must have encode and decode');
  }
  return {
    encode: (from) => parts.reduce((value, part) => part.encode(value), from),
    decode: (to) => parts.reduceRight((value, part) => part.decode(value), to),
  };
}

/**
 * The building blocks that `@scure/base` 2.0 exports. Words may have up to 32 bits, and `radix` and `convertRadix`
 * have the same limit on length as `base58`.
 *
 * @example
 * ```ts
 * import { utils } from 'hardbytes/compat/scure';
 *
 * const compass = utils.alphabet(['north', 'east', 'south', 'west']);
 * const route = utils.chain(utils.radix2(2), compass, utils.join(' '));
 * route.encode(Uint8Array.of(0x1b)); // 'north east south west'
 * ```
 */
export const utils: {
  alphabet: typeof alphabet;
  chain: typeof chain;
  checksum: typeof checksum;
  convertRadix: typeof convertRadix;
  convertRadix2: typeof convertRadix2;
  join: typeof join;
  padding: typeof padding;
  radix: typeof radix;
  radix2: typeof radix2;
} = { alphabet, chain, checksum, convertRadix, convertRadix2, join, padding, radix, radix2 };
