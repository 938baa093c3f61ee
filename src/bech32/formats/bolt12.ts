// BOLT 12's strings: bech32 with no checksum, which a `+` and optional white space may break anywhere.

import { checkStringLength } from '../../core/allocate.ts';
import { checkInteger, checkLimit, checkOptions, invalidArgument } from '../../core/arguments.ts';
import { asBytes, asText, type BytesLike } from '../../core/bytes.ts';
import type { EncodedText } from '../../core/codec.ts';
import { type Advice, HardbytesError } from '../../core/errors.ts';
import { scratchBytes, withScratchScope } from '../../core/scratch.ts';
import { readAscii } from '../../engine/strings.ts';
import { NO_CHECKSUM } from '../common/checksum.ts';
import { rewording } from '../common/errors.ts';
import { checkPrefix } from '../common/prefix.ts';
import {
  type Bech32DecodeOptions,
  checkTextLength,
  codeAt,
  type Parts,
  type Text,
  toFraming,
} from '../common/read.ts';
import {
  type Bech32Bytes,
  type Bech32Symbols,
  countOf,
  packSymbols,
  type Symbols,
  symbolCount,
  toSymbols,
} from '../common/symbols.ts';
import { bytesToText, readData, symbolsToText } from '../common/transcode.ts';
import { type Bech32EncodeOptions, checkCase, type Layout, textLength } from '../common/write.ts';

/** Options of `bolt12.encode`. There is no limit unless one is given. */
export interface Bolt12EncodeOptions extends Bech32EncodeOptions {
  /** Break the string with `+` and a line feed after this many characters. */
  readonly wrap?: number;
}

/** Bech32 with no checksum, and with `+` continuations. It does not read the TLV records inside. */
export interface Bolt12 {
  /** Writes `bytes` under `prefix`. */
  encode(prefix: string, bytes: BytesLike, options?: Bolt12EncodeOptions): string;
  /** Joins continuations and reads into a new array. Throws as `bech32.decode` does; there is no default limit. */
  decode(text: EncodedText, options?: Bech32DecodeOptions): Bech32Bytes;
  /** As `encode`, from 5-bit symbols. */
  encodeSymbols(prefix: string, symbols: Symbols, options?: Bolt12EncodeOptions): string;
  /** As `decode`, for data that is not whole bytes. */
  decodeSymbols(text: EncodedText, options?: Bech32DecodeOptions): Bech32Symbols;
}

const CUT_SHORT: Advice = { about: 'bolt12.decode', text: 'check that the text is whole' };
const PLUS = 0x2b;
const LINE_FEED = 0x0a;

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
  return withScratchScope(() => {
    const joined = scratchBytes(text.length);
    let length = 0;
    for (let at = following(text, -1); at < text.length; at = following(text, at)) {
      joined[length++] = Math.min(codeAt(text, at), 0xff);
    }
    return rewording('', () => readData(NO_CHECKSUM, joined.subarray(0, length), framing, take), place);
  });
}

function brokenLength(unbroken: number, wrap: number): number {
  return unbroken + 2 * (Math.ceil(unbroken / wrap) - 1);
}

/** Works in bytes, since a string that is built from short lines takes 30 times their size on the heap. */
function broken(text: string, wrap: number): string {
  const length = brokenLength(text.length, wrap);
  return withScratchScope(() => {
    const out = scratchBytes(length);
    for (let from = 0, to = 0; from < text.length; from++) {
      if (from > 0 && from % wrap === 0) {
        out[to++] = PLUS;
        out[to++] = LINE_FEED;
      }
      out[to++] = text.charCodeAt(from);
    }
    return readAscii(out, 0, length);
  });
}

function write(
  prefix: string,
  options: Bolt12EncodeOptions | undefined,
  count: number,
  toText: (layout: Layout) => string,
): string {
  const given = checkOptions(options, ['limit', 'case', 'wrap']);
  const limit = checkLimit(given.limit, Number.POSITIVE_INFINITY);
  const layout = { checksum: NO_CHECKSUM, prefix: checkPrefix(prefix), upper: checkCase(given.case), limit };
  if (prefix.includes('+')) throw invalidArgument('prefix must not hold a "+", which marks a continuation');
  if (given.wrap === undefined) return toText(layout);

  const wrap = checkInteger(given.wrap, 'wrap', 1);
  const length = brokenLength(textLength(layout, count), wrap);
  checkTextLength(length, limit);
  checkStringLength(length);
  return broken(toText(layout), wrap);
}

/**
 * The string form of BOLT 12 offers, invoice requests and invoices, which has no checksum. Reading joins
 * continuations: a `+` between two characters, with any whitespace after it.
 *
 * @example
 * ```ts
 * import { bolt12 } from 'hardbytes/bech32';
 *
 * bolt12.encode('lno', Uint8Array.of(1, 2, 3), { wrap: 6 }); // 'lno1qy+\npqx'
 * bolt12.decode('lno1qy+  pqx').bytes; // 1, 2, 3
 * ```
 */
export const bolt12: Bolt12 = /* @__PURE__ */ Object.freeze<Bolt12>({
  encode(prefix, bytes, options) {
    const view = (): Uint8Array => asBytes(bytes, 'bytes');
    return write(prefix, options, symbolCount(view().length), (layout) => bytesToText(layout, view()));
  },
  decode: (text, options) =>
    read(text, options, ({ prefix, start, symbols }) => ({
      prefix,
      bytes: packSymbols(symbols, start, CUT_SHORT),
    })),
  encodeSymbols: (prefix, symbols, options) =>
    write(prefix, options, countOf(symbols), (layout) => symbolsToText(layout, symbols)),
  decodeSymbols: (text, options) => read(text, options, toSymbols),
});
