/**
 * The API of `@scure/base` 2 on this library's codecs, so that one alias moves a project and its dependencies over. It has
 * the exports and types of 2.4, without the internal `__TESTS`, and those that only 2.0 had: `utils`, `bytesToString`,
 * `stringToBytes`, `str` and `bytes`. Where the two versions differ it follows 2.4, unless that would refuse valid input
 * from a program written for 2.0. docs/guides/migrate.md has the alias and lists the differences.
 *
 * It runs everywhere. Every error is a `HardbytesError` and holds no input. The coders work on strings and arrays that
 * cannot be wiped, so use a `Secret` for a key.
 *
 * @example
 * ```ts
 * import assert from 'node:assert/strict';
 * import { base64, bech32 } from 'hardbytes/compat/scure';
 *
 * const text = bech32.encode('note', bech32.toWords(base64.decode('AQID')), false);
 * assert.deepEqual(bech32.decode(text), { prefix: 'note', words: [0, 4, 1, 0, 6] });
 * assert.throws(() => base64.decode('AQ!D'), { code: 'invalid-character', position: 2 });
 * ```
 *
 * @module
 */

import * as formats from '../../bech32/index.ts';
import * as codecs from '../../codecs/index.ts';
import { checkChoice, checkFunction, checkString } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import type { Bytes } from '../../core/bytes.ts';
import { detailedError, detailOf, HardbytesError } from '../../core/errors.ts';
import * as charsets from '../../text/index.ts';
import type { Bech32, Bech32Decoded, Bech32DecodedWithArray, BytesCoder, SomeCoders, TRet } from './types.ts';
import { chain, checkArray, checksum, toArray } from './utils.ts';

export type * from './types.ts';
export { utils } from './utils.ts';

/** The same error without its advice, which names options that these coders do not have. */
function withoutAdvice(error: unknown): unknown {
  if (!(error instanceof HardbytesError)) return error;
  const { problem, advice } = detailOf(error);
  return advice ? detailedError(error.code, { problem }, error.position) : error;
}

function bytesCoder(write: BytesCoder['encode'], read: BytesCoder['decode']): BytesCoder {
  return Object.freeze({
    encode(data: Uint8Array): string {
      try {
        return write(data);
      } catch (error) {
        throw withoutAdvice(error);
      }
    },
    decode(text: string): Uint8Array {
      try {
        return read(checkString(text, 'text'));
      } catch (error) {
        throw withoutAdvice(error);
      }
    },
  });
}

function fromCodec(codec: Pick<codecs.Codec, 'encode' | 'decode'>): BytesCoder {
  return bytesCoder(codec.encode, codec.decode);
}

function fromCharset(charset: charsets.Charset): BytesCoder {
  return bytesCoder(charset.fromBytes, charset.toBytes);
}

/** Hexadecimal. Writes lower case and reads either. */
export const hex: BytesCoder = /* @__PURE__ */ fromCodec(codecs.hex);

/** Hexadecimal in upper case only. */
export const base16: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base16);

/** Base 32 of RFC 4648, padded. */
export const base32: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base32);

/** `base32` without padding. */
export const base32nopad: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base32nopad);

/** Base 32 with the extended hex alphabet, padded. */
export const base32hex: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base32hex);

/** `base32hex` without padding. */
export const base32hexnopad: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base32hexnopad);

/** Crockford's base 32. Reads either case, with O as 0, and I and L as 1. */
export const base32crockford: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base32crockford);

/** Base 36 in lower case. It has the same limit on length as `base58`. */
export const base36: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base36);

/** Bitcoin's base58. Its time is quadratic, so it has a limit on length, which docs/limits.md gives. */
export const base58: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base58);

/** `base58` with Flickr's alphabet. */
export const base58flickr: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base58flickr);

/** `base58` with the alphabet of the XRP Ledger. */
export const base58xrp: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base58xrp);

/** Monero's base58, in blocks of 8 bytes. */
export const base58xmr: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base58xmr);

/** Base 64 of RFC 4648, padded. */
export const base64: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base64);

/** `base64` without padding. */
export const base64nopad: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base64nopad);

/** Base 64 with the URL-safe alphabet, padded. */
export const base64url: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base64url);

/** `base64url` without padding. */
export const base64urlnopad: BytesCoder = /* @__PURE__ */ fromCodec(codecs.base64urlnopad);

/** Strict UTF-8, which keeps a byte order mark. As with every coder, `encode` takes bytes and gives a string. */
export const utf8: BytesCoder = /* @__PURE__ */ fromCharset(charsets.utf8);

/** The bytes below 0x80 as a string. */
export const ascii = /* @__PURE__ */ fromCharset(charsets.ascii) as TRet<BytesCoder>;

/** Makes a base58 coder that appends the first 4 bytes of `sha256(sha256(data))` to the data, and checks them. */
export function createBase58check(sha256: (data: Bytes) => Uint8Array): BytesCoder {
  checkFunction(sha256, 'sha256');
  const twice = (data: Bytes): Uint8Array => sha256(sha256(data) as Bytes);
  return chain(checksum(4, twice), base58);
}

/** Another name for {@link createBase58check}. It is a factory, where `base58check` in `hardbytes/codecs` is a codec. */
export const base58check: typeof createBase58check = createBase58check;

function limitOption(limit: number | false | undefined): { limit: number } | undefined {
  if (limit === undefined) return undefined;
  return { limit: limit === false ? Number.POSITIVE_INFINITY : limit };
}

/** Only ASCII is lowered, since `toLowerCase` would turn the Kelvin sign into a valid `k`. */
function lowerPrefix(prefix: string): string {
  const lower = checkString(prefix, 'prefix').toLowerCase();
  return lower === prefix ? prefix : prefix.replace(/[A-Z]/g, (capital) => capital.toLowerCase());
}

function orUndefined<T>(fn: () => T): T | undefined {
  const result = attempt(fn);
  return result.ok ? result.value : undefined;
}

function fromWords(words: number[]): Uint8Array {
  return formats.symbolsToBytes(checkArray(words, 'words'));
}

function fromFormat(format: formats.Bech32): TRet<Bech32> {
  function encode(prefix: string, words: number[] | Uint8Array, limit?: number | false): string {
    return format.encodeSymbols(lowerPrefix(prefix), words, limitOption(limit));
  }

  function decode(text: string, limit?: number | false): Bech32Decoded {
    const { prefix, symbols } = format.decodeSymbols(checkString(text, 'text'), limitOption(limit));
    return { prefix, words: toArray(symbols) };
  }

  const methods: Bech32 = {
    encode: encode as Bech32['encode'],
    decode: decode as Bech32['decode'],
    decodeUnsafe: (text, limit) => orUndefined(() => decode(text, limit)),
    encodeFromBytes: (prefix, data) => format.encode(lowerPrefix(prefix), data),
    decodeToBytes(text: string, limit: number | false = false): Bech32DecodedWithArray {
      const { prefix, words } = decode(text, limit);
      return { prefix, words, bytes: fromWords(words) };
    },
    toWords: (data) => toArray(formats.bytesToSymbols(data)),
    fromWords,
    fromWordsUnsafe: (words) => orUndefined(() => fromWords(words)),
  };
  return Object.freeze(methods) as TRet<Bech32>;
}

/** Bech32 of BIP 173, on arrays of 5-bit words. */
export const bech32: TRet<Bech32> = /* @__PURE__ */ fromFormat(formats.bech32);

/** Bech32m of BIP 350, with the methods of {@link bech32}. */
export const bech32m: TRet<Bech32> = /* @__PURE__ */ fromFormat(formats.bech32m);

function coderNamed(type: keyof SomeCoders): BytesCoder {
  const coders: SomeCoders = { utf8, hex, base16, base32, base64, base64url, base58, base58xmr };
  return coders[checkChoice(type, 'type', Object.keys(coders) as (keyof SomeCoders)[])];
}

/** Encodes `data` with the coder called `type`, as in version 2.0. */
export function bytesToString(type: keyof SomeCoders, data: Uint8Array): string {
  return coderNamed(type).encode(data);
}

/** Decodes `text` with the coder called `type`, as in version 2.0. */
export function stringToBytes(type: keyof SomeCoders, text: string): Uint8Array {
  return coderNamed(type).decode(text);
}

/** Another name for {@link bytesToString}. */
export const str: typeof bytesToString = bytesToString;

/** Another name for {@link stringToBytes}. */
export const bytes: typeof stringToBytes = stringToBytes;
