// BOLT 12's strings: bech32 with no checksum, which a `+` and optional white space may break anywhere.

import { checkStringLength } from '../core/allocate.ts';
import { checkInteger, checkLimit, checkOptions, invalidArgument } from '../core/arguments.ts';
import { asBytes, type BytesLike } from '../core/bytes.ts';
import type { EncodedText } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import { arenaBytes, withArena } from './arena.ts';
import { bytesToText, readData, symbolsToText } from './lane.ts';
import { NO_CHECKSUM } from './parameters.ts';
import { type Bech32Bytes, type Bech32Symbols, toSymbols } from './payload.ts';
import { checkPrefix } from './prefix.ts';
import {
  asText,
  type Bech32DecodeOptions,
  checkTextLength,
  codeAt,
  type Parts,
  type Text,
  toFraming,
} from './read.ts';
import { rewording } from './rewording.ts';
import { asGroups, packSymbols, type Symbols } from './symbols.ts';
import { type Bech32EncodeOptions, checkCase, type Layout } from './write.ts';

/** Options of `bolt12.encode`. There is no limit unless one is given. */
export interface Bolt12EncodeOptions extends Bech32EncodeOptions {
  /** Break the string with `+` and a line feed after this many characters. */
  readonly wrap?: number;
}

/** Bech32 with no checksum, and with `+` continuations. It does not read the TLV records inside. */
export interface Bolt12 {
  encode(prefix: string, bytes: BytesLike, options?: Bolt12EncodeOptions): string;
  /** Joins continuations and reads into a new array. Throws as `bech32.decode` does; there is no default limit. */
  decode(text: EncodedText, options?: Bech32DecodeOptions): Bech32Bytes;
  encodeSymbols(prefix: string, symbols: Symbols, options?: Bolt12EncodeOptions): string;
  decodeSymbols(text: EncodedText, options?: Bech32DecodeOptions): Bech32Symbols;
}

const PLUS = 0x2b;

function isSpace(code: number): boolean {
  return code === 0x20 || (code >= 0x09 && code <= 0x0d);
}

/** The place of the character that follows the one at `index`, past a continuation if there is one. */
function following(text: Text, index: number): number {
  let next = index + 1;
  if (codeAt(text, next) !== PLUS) return next;
  do next++;
  while (isSpace(codeAt(text, next)));
  if (index < 0 || next >= text.length || codeAt(text, next) === PLUS) {
    throw new HardbytesError(
      'invalid-format',
      'a "+" must stand between two characters: check that the text is whole',
      index + 1,
    );
  }
  return next;
}

function read<T>(value: EncodedText, options: Bech32DecodeOptions | undefined, take: (data: Parts) => T): T {
  const framing = toFraming(options, Number.POSITIVE_INFINITY);
  const text = asText(value);
  checkTextLength(text.length, framing.limit);
  const place = (position: number): number => {
    let at = 0;
    for (let i = 0; i < position; i++) at = following(text, at);
    return at;
  };
  return withArena(() => {
    const joined = arenaBytes(text.length);
    let length = 0;
    for (let at = following(text, -1); at < text.length; at = following(text, at)) {
      joined[length++] = Math.min(codeAt(text, at), 0xff);
    }
    return rewording('', () => readData(NO_CHECKSUM, joined.subarray(0, length), framing, take), place);
  });
}

function write(
  prefix: string,
  options: Bolt12EncodeOptions | undefined,
  toText: (layout: Layout) => string,
): string {
  const given = checkOptions(options, ['limit', 'case', 'wrap']);
  const limit = checkLimit(given.limit, Number.POSITIVE_INFINITY);
  const layout = { checksum: NO_CHECKSUM, prefix: checkPrefix(prefix), upper: checkCase(given.case), limit };
  if (prefix.includes('+')) throw invalidArgument('prefix must not hold a "+", which marks a continuation');
  if (given.wrap === undefined) return toText(layout);

  const wrap = checkInteger(given.wrap, 'wrap', 1);
  const text = toText(layout);
  const length = text.length + 2 * (Math.ceil(text.length / wrap) - 1);
  checkTextLength(length, limit);
  checkStringLength(length);
  let wrapped = text.slice(0, wrap);
  for (let at = wrap; at < text.length; at += wrap) wrapped += `+\n${text.slice(at, at + wrap)}`;
  return wrapped;
}

/** The string form of BOLT 12 offers, invoice requests and invoices. */
export const bolt12: Bolt12 = /* @__PURE__ */ Object.freeze<Bolt12>({
  encode: (prefix, bytes, options) =>
    write(prefix, options, (layout) => bytesToText(layout, asBytes(bytes, 'bytes'))),
  decode: (text, options) =>
    read(text, options, ({ prefix, start, symbols }) => ({
      prefix,
      bytes: packSymbols(symbols, start, ': check that the text is whole'),
    })),
  encodeSymbols: (prefix, symbols, options) =>
    write(prefix, options, (layout) => symbolsToText(layout, asGroups(symbols, 'symbols'))),
  decodeSymbols: (text, options) => read(text, options, toSymbols),
});
