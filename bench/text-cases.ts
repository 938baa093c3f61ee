// Makes the rows of the text suites: one encoding in both directions, beside its peers.

import { createMultibyteDecoder, createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
import { createSinglebyteDecoder, createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
import { utf8fromString, utf8toString } from '@exodus/bytes/utf8.js';
import { utf16fromString, utf16toString } from '@exodus/bytes/utf16.js';
import { charset } from 'hardbytes/charsets';
import { type AnyCase, benchCase } from './case.ts';
import { type Language, prose } from './prose.ts';

interface Rival {
  decode(bytes: Uint8Array): string;
  encode(text: string): Uint8Array;
}

/** iconv-lite needs Node, so it is loaded in a way that a bundler does not follow. */
const iconv: typeof import('iconv-lite') | undefined = globalThis.process
  ?.getBuiltinModule('node:module')
  .createRequire(import.meta.url)('iconv-lite');

function exodus(name: string): Rival {
  if (name === 'utf-8') return { decode: utf8toString, encode: utf8fromString };
  if (name.startsWith('utf-16')) {
    const format = name === 'utf-16le' ? 'uint8-le' : 'uint8-be';
    return {
      decode: (bytes) => utf16toString(bytes, format),
      encode: (text) => utf16fromString(text, format) as Uint8Array,
    };
  }
  return /gb|big5|euc|jis|2022/.test(name)
    ? { decode: createMultibyteDecoder(name), encode: createMultibyteEncoder(name) }
    : { decode: createSinglebyteDecoder(name), encode: createSinglebyteEncoder(name) };
}

/** Whether the engine's decoder reads this sample right twice over, as some do not for some encodings. */
function nativeFor(name: string, bytes: Uint8Array, text: string): TextDecoder | undefined {
  try {
    const decoder = new TextDecoder(name, { fatal: true, ignoreBOM: true });
    return decoder.decode(bytes) + decoder.decode(bytes) === text + text ? decoder : undefined;
  } catch {
    return undefined;
  }
}

/** What a suite measures against. iconv-lite replaces bad input instead of refusing it, so it is not always a peer. */
export interface Field {
  readonly sizes: readonly number[];
  readonly iconvIsPeer: boolean;
}

/** The decode and encode rows for prose in `language`, less the characters that the encoding lacks. */
export function textCases(
  name: string,
  language: Language,
  decodeTarget: number,
  { sizes, iconvIsPeer }: Field,
): AnyCase[] {
  const ours = charset(name, { mapping: 'unicode.org' });
  const lossy = { lossy: true };
  const bytesOf = (size: number, seed: number): Uint8Array =>
    ours.toBytes(
      prose(language, size, seed, (text) => ours.byteLength(text, lossy)),
      lossy,
    );
  const rival = exodus(name);
  const sample = bytesOf(4096, 0);
  // Its mappings are not all the standard's: macintosh has no euro sign there.
  const agrees =
    iconv?.encodingExists(name) && iconv.decode(Buffer.from(sample), name) === ours.fromBytes(sample);
  const other = agrees ? iconv : undefined;
  const native = nativeFor(name, sample, ours.fromBytes(sample));
  const label = language === 'english' ? 'ASCII' : language;
  const looseDecode = other && {
    'iconv-lite': (bytes: Uint8Array): string => other.decode(bytes as Buffer, name),
  };
  const looseEncode = other && { 'iconv-lite': (text: string): Uint8Array => other.encode(text, name) };
  return [
    benchCase<Uint8Array>({
      name: `${name} decode, ${label}`,
      sizes,
      target: decodeTarget,
      // On Node a file is read into a Buffer, and iconv-lite would otherwise pay for making one.
      input: (size, seed) => (iconv ? Buffer.from(bytesOf(size, seed)) : bytesOf(size, seed)),
      ours: (bytes) => ours.fromBytes(bytes),
      peers: {
        '@exodus/bytes': (bytes) => rival.decode(bytes),
        ...(iconvIsPeer && looseDecode),
      },
      others: {
        ...(!iconvIsPeer && looseDecode),
        ...(native && { TextDecoder: (bytes: Uint8Array): string => native.decode(bytes) }),
      },
    }),
    benchCase<string>({
      name: `${name} encode, ${label}`,
      sizes,
      target: 1,
      input: (size, seed) => ours.fromBytes(bytesOf(size, seed)),
      ours: (text) => ours.toBytes(text),
      peers: {
        '@exodus/bytes': (text) => rival.encode(text),
        ...(iconvIsPeer && looseEncode),
      },
      others: { ...(!iconvIsPeer && looseEncode) },
    }),
  ];
}
