// Codecs with options chosen at random, each with an account of the spellings that it may accept.

import { sha256 } from '@noble/hashes/sha2.js';
import * as codecs from '../../src/codecs/index.ts';
import type { Codec } from '../../src/core/codec.ts';
import { foldCase } from './mutate.ts';
import type { Random } from './random.ts';

export interface Subject {
  readonly codec: Codec;
  readonly setting: unknown;
  /** The most bytes that it is sure to take, and in good time. */
  readonly most: number;
  /** Removes the differences that the options allow, and no others. */
  canonical(text: string): string;
}

type Choices = Record<string, readonly unknown[]>;

const NAMED = { ...codecs };
const LAYOUT = { whitespace: ['reject', 'ignore'], wrap: [0, 1, 3, 64, 76] };
const CASE = { case: ['upper', 'lower', 'any'] };
const PADDING = { padding: ['required', 'optional', 'none'] };
const PREFIX = { prefix: ['0x'] };
const LIMIT = { limit: [4096, 5000, Number.POSITIVE_INFINITY] };
const BASE32 = { ...CASE, ...PADDING };
const BASE64 = { ...PADDING, alphabet: ['own', 'either', 'any'] };

const BLOCK = {
  hex: { ...CASE, ...PREFIX },
  base16: { ...CASE, ...PREFIX },
  binary: { ...PREFIX, prefix: ['0b'] },
  base32: BASE32,
  base32nopad: BASE32,
  base32hex: BASE32,
  base32hexnopad: BASE32,
  base32crockford: BASE32,
  base64: BASE64,
  base64nopad: BASE64,
  base64url: BASE64,
  base64urlnopad: BASE64,
  base58xmr: {},
};
const POSITIONAL = {
  base36: { ...CASE, ...LIMIT },
  base58: LIMIT,
  base58flickr: LIMIT,
  base58xrp: LIMIT,
  base58check: LIMIT,
};
const PRINTABLE = Array.from({ length: 94 }, (_, i) => String.fromCharCode(0x21 + i));
const BLOCK_MOST = 0x4_1000;

function configure(
  random: Random,
  name: string,
  base: Codec,
  choices: Choices,
  most: number,
  pad = '=',
): Subject {
  const options: Record<string, string | undefined> = random.oneIn(3)
    ? {}
    : random.options({ ...LAYOUT, ...choices });
  const { whitespace, wrap, prefix, padding, alphabet } = options;
  function canonical(given: string): string {
    let text = whitespace === 'ignore' || wrap ? given.replace(/[ \t\n\f\r]/g, '') : given;
    if (prefix && text.startsWith(prefix)) text = text.slice(prefix.length);
    if (padding === 'optional') while (text.endsWith(pad)) text = text.slice(0, -1);
    if (alphabet === 'any' || alphabet === 'either') text = text.replaceAll('-', '+').replaceAll('_', '/');
    if (options.case === 'any' || name === 'hex' || name === 'base32crockford') text = foldCase(text);
    return name === 'base32crockford' ? text.replaceAll('o', '0').replace(/[il]/g, '1') : text;
  }
  const codec = Object.keys(options).length === 0 ? base : base.with(options as never);
  return { codec, setting: [name, options], most, canonical };
}

export function blockCodec(random: Random): Subject {
  const name = random.pick(Object.keys(BLOCK)) as keyof typeof BLOCK;
  return configure(random, name, NAMED[name], BLOCK[name], BLOCK_MOST);
}

/** A codec that takes `spareBits`, and otherwise reads one spelling. */
export function spareBitsCodec(random: Random): Subject {
  const name = random.pick(['base32', 'base32nopad', 'base32hexnopad', 'base64', 'base64urlnopad'] as const);
  return { codec: NAMED[name], setting: name, most: BLOCK_MOST, canonical: String };
}

export function positionalCodec(random: Random): Subject {
  const name = random.pick(Object.keys(POSITIONAL)) as keyof typeof POSITIONAL;
  const most = random.oneIn(20) ? 4092 : 300;
  return configure(random, name, NAMED[name], POSITIONAL[name], most);
}

export function customCodec(random: Random, groupsBits: boolean = random.oneIn(2)): Subject {
  const oneCase = random.oneIn(2);
  const [pad, ...rest] = random.shuffle(
    PRINTABLE.filter((character) => !oneCase || !/[A-Z]/.test(character)),
  );
  const radix = groupsBits ? 1 << random.int(1, 6) : random.int(2, rest.length);
  const alphabet = rest.slice(0, radix).join('');
  const padded = groupsBits && random.oneIn(2);
  const choices = { ...(oneCase && !(padded && /[a-z]/.test(pad)) && CASE), ...(padded && PADDING) };
  const codec = codecs.createCodec(alphabet, padded ? { pad } : {});
  return configure(
    random,
    `${alphabet} ${padded ? pad : ''}`,
    codec,
    choices,
    groupsBits ? BLOCK_MOST : 600,
    pad,
  );
}

/** A chain, and its last codec alone, through which damage can be done to what lies between the steps. */
export function chainedCodec(random: Random): Subject & { readonly last: Codec } {
  const last = random.pick([blockCodec, positionalCodec, customCodec])(random);
  const names = Array.from({ length: random.int(1, 2) }, () =>
    random.pick([1, 4, 'base16', 'base64', 'base32']),
  );
  const steps = names.map((name) => (typeof name === 'number' ? codecs.checksum(name, sha256) : NAMED[name]));
  const codec = codecs.chain(...steps, last.codec);
  return { ...last, codec, last: last.codec, most: last.most >> 3, setting: [names, last.setting] };
}
