// Calls on strings, against @exodus/bytes alone, for engines that run no kernel. It uses nothing of Node's.

import { fromBase32, toBase32 } from '@exodus/bytes/base32.js';
import { fromBase58, toBase58 } from '@exodus/bytes/base58.js';
import { fromBase64, toBase64 } from '@exodus/bytes/base64.js';
import { fromBech32, toBech32 } from '@exodus/bytes/bech32.js';
import { fromHex, toHex } from '@exodus/bytes/hex.js';
import { utf8fromString, utf8toString } from '@exodus/bytes/utf8.js';
import { bech32 } from 'hardbytes/bech32';
import { base32, base58, base64, hex } from 'hardbytes/codecs';
import { utf8 } from 'hardbytes/text';
import { type AnyCase, benchCase, flatString, KiB } from '../case.ts';
import { type Language, prose } from '../prose.ts';
import { seededBytes } from '../random.ts';

type Pair = readonly [toText: (bytes: Uint8Array) => string, toBytes: (text: string) => Uint8Array];

const SIZES: readonly number[] = [32, KiB];
const LIMIT = 8191;
const OPTIONS = { limit: LIMIT };

function bothWays(
  names: readonly [string, string],
  ours: Pair,
  rival: Pair,
  bytesOf: (size: number, seed: number) => Uint8Array = seededBytes,
): AnyCase[] {
  return [
    benchCase({
      name: names[0],
      sizes: SIZES,
      input: bytesOf,
      ours: ours[0],
      peers: { '@exodus/bytes': rival[0] },
    }),
    benchCase({
      name: names[1],
      sizes: SIZES,
      input: (size, seed) => flatString(ours[0](bytesOf(size, seed))),
      ours: ours[1],
      peers: { '@exodus/bytes': rival[1] },
    }),
  ];
}

function codecCases(name: string, ours: Pair, rival: Pair): AnyCase[] {
  return bothWays([`${name} encode`, `${name} decode`], ours, rival);
}

function utf8Cases(language: Language): AnyCase[] {
  return bothWays(
    [`utf-8 decode, ${language}`, `utf-8 encode, ${language}`],
    [(bytes) => utf8.fromBytes(bytes), (text) => utf8.toBytes(text)],
    [utf8toString, utf8fromString],
    (size, seed) => utf8.toBytes(prose(language, size, seed, (text) => utf8.byteLength(text))),
  );
}

export const cases: AnyCase[] = [
  ...codecCases('hex', [hex.encode, hex.decode], [toHex, fromHex]),
  ...codecCases('base64', [base64.encode, base64.decode], [toBase64, fromBase64]),
  ...codecCases(
    'base32',
    [base32.encode, base32.decode],
    [(bytes) => toBase32(bytes, { padding: true }), fromBase32],
  ),
  ...codecCases('base58', [base58.encode, base58.decode], [toBase58, fromBase58]),
  ...codecCases(
    'bech32',
    [(bytes) => bech32.encode('nsec', bytes, OPTIONS), (text) => bech32.decode(text, OPTIONS).bytes],
    [(bytes) => toBech32('nsec', bytes, LIMIT), (text) => fromBech32(text, LIMIT).bytes],
  ),
  ...utf8Cases('english'),
  ...utf8Cases('japanese'),
];
