// Writing, for every format, with no branch on, or index by, a symbol.

import { checkChoice, checkLimit, checkOptions } from '../../core/arguments.ts';
import { scratchBytes } from '../../core/scratch.ts';
import { CASE_BIT, characterOf, inCase } from './alphabet.ts';
import { afterPrefix, type Checksum, DEFAULT_LIMIT } from './checksum.ts';
import { checkPrefix } from './prefix.ts';
import { checkTextLength } from './read.ts';
import { regroup, symbolCount } from './symbols.ts';

/** The option of every call that writes a string. */
export interface Bech32CaseOptions {
  /** `upper` suits QR codes and engraving. `lower` by default. */
  readonly case?: 'upper' | 'lower';
}

/** Options of the calls that write a bech32 string. */
export interface Bech32EncodeOptions extends Bech32CaseOptions {
  /** The most characters to write. 90 by default; `Infinity` lifts it. */
  readonly limit?: number;
}

/** All that decides a text, but for its data. */
export interface Layout {
  readonly checksum: Checksum;
  /** In lower case. */
  readonly prefix: string;
  /** `CASE_BIT` for capitals, or 0. */
  readonly upper: number;
  readonly limit: number;
  /** `1` by default. */
  readonly separator?: string;
}

/** Reads a `case` option as `CASE_BIT` or 0. */
export function checkCase(value: unknown): number {
  return value !== undefined && checkChoice(value, 'case', ['upper', 'lower']) === 'upper' ? CASE_BIT : 0;
}

export function toLayout(
  checksum: Checksum,
  prefix: string,
  options: Bech32EncodeOptions | undefined,
): Layout {
  const given = checkOptions(options, ['limit', 'case']);
  const limit = checkLimit(given.limit, DEFAULT_LIMIT);
  return { checksum, prefix: checkPrefix(prefix), upper: checkCase(given.case), limit };
}

/** The length of a text with `count` data symbols. Throws `too-long` past the limit. */
export function textLength({ checksum, prefix, limit }: Layout, count: number): number {
  const length = prefix.length + 1 + count + checksum.length;
  checkTextLength(length, limit);
  return length;
}

/** Writes the whole text to the start of `out`, which has room, and returns its length. */
export function writeText(layout: Layout, symbols: Uint8Array, out: Uint8Array): number {
  const { checksum, prefix, upper, separator = '1' } = layout;
  const register = afterPrefix(checksum, prefix);
  let at = 0;
  for (; at < prefix.length; at++) out[at] = inCase(prefix.charCodeAt(at), upper);
  out[at++] = separator.charCodeAt(0);
  for (let i = 0; i < symbols.length; i++) {
    register.feed(symbols[i]);
    out[at++] = characterOf(symbols[i], upper);
  }
  register.finish();
  for (let i = 0; i < checksum.length; i++) out[at++] = characterOf(register.shift(), upper);
  return at;
}

/** The symbols of `head`, as they are, and then those of `bytes`. Call it inside `withScratchScope`. */
export function scratchSymbols(bytes: Uint8Array, head: ArrayLike<number> = []): Uint8Array {
  const symbols = scratchBytes(head.length + symbolCount(bytes.length));
  symbols.set(head);
  regroup(bytes, 8, 5, symbols.subarray(head.length));
  return symbols;
}
