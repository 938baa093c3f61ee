// Reading, for every format, from a string or from ASCII bytes. All valid texts of one length and prefix take the
// same branches, so timing can show only where an error lies.

import { checkLimit, checkOptions } from '../../core/arguments.ts';
import { detailedError, HardbytesError } from '../../core/errors.ts';
import { within } from '../../core/masks.ts';
import { scratchBytes } from '../../core/scratch.ts';
import { lowered, symbolOf } from './alphabet.ts';
import { type Checksum, DEFAULT_LIMIT, hasChecksum, siblingOf } from './checksum.ts';
import { checkExpectedPrefix, MAX_PREFIX_LENGTH } from './prefix.ts';

export type Text = string | Uint8Array;

/** Options of the calls that read a string. */
export interface Bech32DecodeOptions {
  /** The prefix that the text must have, exactly, ignoring ASCII case. */
  readonly prefix?: string;
  /** The most characters to accept. 90 by default; `Infinity` lifts it. */
  readonly limit?: number;
}

/** What a format asks of a text, before its checksum. */
export interface Framing {
  /** In lower case. */
  readonly prefix: string | undefined;
  readonly limit: number;
  /** "1" by default, and ":" in CashAddr. Messages show it, since it is the format's and not the input's. */
  readonly separator?: string;
  /** Whether a text with no separator is all data, under the expected prefix. */
  readonly bare?: boolean;
}

/** A text whose characters are valid. */
export interface Parts {
  /** In lower case. */
  readonly prefix: string;
  /** The position of the first symbol in the text. */
  readonly start: number;
  /** In scratch. */
  readonly symbols: Uint8Array;
}

export function codeAt(text: Text, index: number): number {
  return typeof text === 'string' ? text.charCodeAt(index) : text[index];
}

export function toFraming(options: Bech32DecodeOptions | undefined, fallback = DEFAULT_LIMIT): Framing {
  const { prefix, limit } = checkOptions(options, ['prefix', 'limit']);
  return { prefix: checkExpectedPrefix(prefix), limit: checkLimit(limit, fallback) };
}

export function checkTextLength(length: number, limit: number): void {
  if (length > limit) {
    const advice = { about: 'limit', text: 'raise limit to allow them' };
    throw detailedError('too-long', { problem: `${length} characters pass the limit of ${limit}`, advice });
  }
}

/** Checks that `text` is printable and in one case, and returns the place of its last separator, or -1. */
function findSeparator(text: Text, separator: number): number {
  let found = -1;
  let lower = 0;
  let upper = 0;
  for (let i = 0; i < text.length; i++) {
    const code = codeAt(text, i);
    if (within(code, 0x21, 0x7e) === 0) {
      throw new HardbytesError(
        'invalid-character',
        'a character is whitespace or not printable ASCII: remove it',
        i,
      );
    }
    lower |= within(code, 0x61, 0x7a);
    upper |= within(code, 0x41, 0x5a);
    if ((lower & upper) !== 0)
      throw new HardbytesError('mixed-case', 'the text mixes cases: write it in one', i);
    if (code === separator) found = i;
  }
  return found;
}

/** Compares in place, since a damaged text can put a secret before its last separator. */
function matchPrefix(text: Text, end: number, { prefix = '', separator = '1' }: Framing): string {
  let at = 0;
  while (at < end && lowered(codeAt(text, at)) === prefix.charCodeAt(at)) at++;
  if (at === end && at === prefix.length) return prefix;
  if (at === prefix.length && codeAt(text, at) === separator.charCodeAt(0)) {
    throw new HardbytesError(
      'wrong-prefix',
      'a second separator makes the prefix longer than expected: check for a typo',
      end,
    );
  }
  throw new HardbytesError(
    'wrong-prefix',
    'the prefix is not the one expected: check what kind of string this is',
    at,
  );
}

/** Validates all but the data's alphabet, and returns the prefix and where the data starts. */
export function readFrame(text: Text, framing: Framing): Omit<Parts, 'symbols'> {
  checkTextLength(text.length, framing.limit);
  const { separator = '1' } = framing;
  const end = findSeparator(text, separator.charCodeAt(0));
  if (end < 0) {
    if (framing.bare && framing.prefix !== undefined) return { prefix: framing.prefix, start: 0 };
    const problem = `the separator "${separator}" is missing`;
    if (!framing.bare) throw new HardbytesError('invalid-format', `${problem}: check that the text is whole`);
    const advice = { about: 'addressPrefix', text: 'give the prefix option' };
    throw detailedError('invalid-format', { problem, advice });
  }
  if (framing.prefix !== undefined) return { prefix: matchPrefix(text, end, framing), start: end + 1 };
  if (end === 0 || end > MAX_PREFIX_LENGTH) {
    throw new HardbytesError(
      'invalid-format',
      `the prefix must have 1 to ${MAX_PREFIX_LENGTH} characters`,
      end,
    );
  }
  let prefix = '';
  for (let i = 0; i < end; i++) prefix += String.fromCharCode(lowered(codeAt(text, i)));
  return { prefix, start: end + 1 };
}

/** Validates every character. Call it inside `withScratchScope`. */
export function readParts(text: Text, framing: Framing): Parts {
  const { prefix, start } = readFrame(text, framing);
  const symbols = scratchBytes(text.length - start);
  for (let i = 0; i < symbols.length; i++) {
    const symbol = symbolOf(codeAt(text, start + i));
    if (symbol < 0) {
      throw new HardbytesError(
        'invalid-character',
        'a character is outside the bech32 alphabet: check for a look-alike',
        start + i,
      );
    }
    symbols[i] = symbol;
  }
  return { prefix, start, symbols };
}

/** The first of `checksums` that `parts` carry. Throws `invalid-length` or `invalid-checksum`. */
export function findChecksum({ prefix, symbols }: Parts, checksums: readonly Checksum[]): Checksum {
  for (const checksum of checksums) if (hasChecksum(checksum, prefix, symbols)) return checksum;
  if (checksums.every(({ length }) => symbols.length < length)) {
    throw new HardbytesError(
      'invalid-length',
      'the data is shorter than a checksum: check that the text is whole',
    );
  }
  const sibling = checksums.map(siblingOf).find((other) => other && hasChecksum(other, prefix, symbols));
  const problem = 'the checksum of the text is wrong';
  if (sibling === undefined) throw new HardbytesError('invalid-checksum', `${problem}: check it for a typo`);
  const advice = {
    about: sibling.name,
    text: `it is valid ${sibling.name}, so read it with ${sibling.name}`,
  };
  throw detailedError('invalid-checksum', { problem, advice });
}

export function withoutChecksum({ prefix, start, symbols }: Parts, { length }: Checksum): Parts {
  return { prefix, start, symbols: symbols.subarray(0, symbols.length - length) };
}

/** `parts` without their checksum, which is verified. */
export function stripChecksum(parts: Parts, checksum: Checksum): Parts {
  return withoutChecksum(parts, findChecksum(parts, [checksum]));
}
