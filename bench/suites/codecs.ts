import { fromBase32, toBase32 } from '@exodus/bytes/base32.js';
import { fromBase58, toBase58 } from '@exodus/bytes/base58.js';
import { fromBase64, toBase64 } from '@exodus/bytes/base64.js';
import { fromHex, toHex } from '@exodus/bytes/hex.js';
import * as scure from '@scure/base';
import { base32, base58, base64, type Codec, hex } from 'hardbytes/codecs';
import { type AnyCase, benchCase, FLOOR, flatString, KEY_SIZES, MiB, SIZES } from '../case.ts';
import { seededBytes } from '../random.ts';

interface Peer {
  readonly encode: (bytes: Uint8Array) => string;
  readonly decode: (text: string) => Uint8Array;
}

interface Subject {
  readonly name: string;
  readonly codec: Codec;
  readonly sizes: readonly number[];
  readonly targets: readonly [encode: number, decode: number];
  readonly exodus: Peer;
  readonly scure: Peer;
}

const SUBJECTS: readonly Subject[] = [
  {
    name: 'hex',
    codec: hex,
    sizes: SIZES,
    targets: [2, 2],
    exodus: { encode: toHex, decode: fromHex },
    scure: scure.hex,
  },
  {
    name: 'base64',
    codec: base64,
    sizes: SIZES,
    targets: [1.1, 2],
    exodus: { encode: toBase64, decode: fromBase64 },
    scure: scure.base64,
  },
  {
    name: 'base32',
    codec: base32,
    sizes: SIZES,
    targets: [4, 3],
    exodus: { encode: (bytes) => toBase32(bytes, { padding: true }), decode: fromBase32 },
    scure: scure.base32,
  },
  {
    name: 'base58',
    codec: base58,
    sizes: KEY_SIZES,
    targets: [5, 4],
    exodus: { encode: toBase58, decode: fromBase58 },
    scure: scure.base58,
  },
];

const ASCII: Buffer | undefined = typeof Buffer === 'function' ? Buffer.alloc(2 * MiB, 'a') : undefined;

const LOOSE = 'Buffer (not validating)';

function stringCases({ name, codec, sizes, targets, exodus, scure }: Subject): AnyCase[] {
  const encoding = typeof Buffer === 'function' && (name === 'hex' || name === 'base64') ? name : undefined;
  const growth = codec.encode(new Uint8Array(240).fill(0xff)).length / 240;
  return [
    benchCase<Uint8Array>({
      name: `${name} encode`,
      sizes,
      target: targets[0],
      input: seededBytes,
      ours: codec.encode,
      peers: { '@exodus/bytes': exodus.encode, '@scure/base': scure.encode },
      others: {
        ...(encoding && {
          [LOOSE]: (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString(encoding),
        }),
        ...(ASCII && { [FLOOR]: (bytes) => ASCII.toString('latin1', 0, Math.ceil(bytes.length * growth)) }),
      },
    }),
    benchCase<string>({
      name: `${name} decode`,
      sizes,
      target: targets[1],
      input: (size, seed) => flatString(codec.encode(seededBytes(size, seed))),
      ours: codec.decode,
      peers: { '@exodus/bytes': exodus.decode, '@scure/base': scure.decode },
      others: {
        ...(encoding && { [LOOSE]: (text) => Buffer.from(text, encoding) }),
        [FLOOR]: (text) => new Uint8Array(Math.floor(text.length / growth)).fill(1),
      },
    }),
  ];
}

interface IntoInput {
  readonly bytes: Uint8Array;
  readonly text: Uint8Array;
  readonly out: Uint8Array;
}

/** The bytes-to-bytes calls, beside a plain copy of their text. */
function intoCases({ name, codec, sizes }: Subject): AnyCase[] {
  const input = (size: number, seed: number): IntoInput => {
    const bytes = seededBytes(size, seed);
    const text = new TextEncoder().encode(codec.encode(bytes));
    return { bytes, text, out: new Uint8Array(text.length) };
  };
  const others = { copy: ({ text, out }: IntoInput): void => out.set(text) };
  const shared = { sizes, input, peers: {}, others, resultsDiffer: true };
  return [
    benchCase<IntoInput>({
      ...shared,
      name: `${name} encodeInto`,
      ours: ({ bytes, out }) => codec.encodeInto(bytes, out),
    }),
    benchCase<IntoInput>({
      ...shared,
      name: `${name} decodeInto`,
      ours: ({ text, out }) => codec.decodeInto(text, out),
    }),
  ];
}

export const cases: AnyCase[] = [...SUBJECTS.flatMap(stringCases), ...SUBJECTS.flatMap(intoCases)];
