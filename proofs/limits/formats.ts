// The limits of encodings and backups.

import * as lib from '../../src/index.ts';
import { type Limit, MIB, NO_LIMIT, zeros } from './limit.ts';

const { base58, bech32, codex32, mk1, segwit } = lib;
const PRINTABLE = Array.from({ length: 94 }, (_, i) => String.fromCharCode(0x21 + i)).join('');

function ones(length: number): Uint8Array {
  return zeros(length).fill(0xff);
}

/** A bech32 string of `length` characters. */
function ofLength(length: number): string {
  return bech32.encodeSymbols('a', zeros(length - 8), NO_LIMIT);
}

function withCheckSymbols(length: number): unknown {
  return lib.createBech32({ name: 'own', length, generator: [1n, 2n, 4n, 8n, 16n], target: 1n });
}

function shares(count: number): lib.Secret[] {
  return codex32.split(zeros(16), { id: 'test', threshold: 9, count });
}

/** A card for the generator of secp256k1. */
function card(depth: number, stubs: number): unknown {
  const point = '0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798';
  const key = lib.concat(lib.hex.decode('0488b21e'), Uint8Array.of(depth), zeros(40), lib.hex.decode(point));
  const path = `m${'/0'.repeat(depth)}`;
  return mk1.encode({ xpub: lib.base58check.encode(key), path, stubs: Array(stubs).fill(zeros(4)) });
}

export const FORMAT_LIMITS: readonly Limit[] = [
  {
    name: '`base58`, `base36` and any radix that is no power of two',
    code: 'too-long',
    within: [
      () => base58.decode(base58.encode(ones(4096))),
      () => lib.base36.decode(lib.base36.encode(ones(4096))),
      () => base58.with({ limit: 4097 }).encode(ones(4097)),
    ],
    past: [
      () => base58.encode(zeros(4097)),
      () => base58.decode('1'.repeat(4097)),
      () => base58.decode('z'.repeat(400 * MIB)),
      () => base58.decodeInto(zeros(400 * MIB), zeros(1)),
      () => lib.base36.encode(zeros(4097)),
      () => lib.createCodec('abc').encode(zeros(4097)),
    ],
  },
  {
    name: '`base58check`',
    code: 'too-long',
    within: [() => lib.base58check.decode(lib.base58check.encode(ones(4092)))],
    past: [() => lib.base58check.encode(zeros(4093)), () => lib.base58check.decode('z'.repeat(400 * MIB))],
  },
  {
    name: 'The text of `wif.decode`',
    code: 'too-long',
    past: [() => lib.wif.decode('z'.repeat(129)), () => lib.wif.decode('z'.repeat(400 * MIB))],
  },
  {
    name: 'The alphabet of `createCodec`',
    code: 'invalid-argument',
    within: [() => lib.createCodec('ab'), () => lib.createCodec(PRINTABLE)],
    past: [() => lib.createCodec('a'), () => lib.createCodec(`${PRINTABLE} `)],
  },
  {
    name: 'A bech32 or bech32m string',
    code: 'too-long',
    within: [() => bech32.decodeSymbols(ofLength(90)), () => bech32.decodeSymbols(ofLength(MIB), NO_LIMIT)],
    past: [
      () => bech32.decodeSymbols(ofLength(91)),
      () => lib.bech32m.encodeSymbols('a', zeros(83)),
      () => bech32.encodeSymbols('a', zeros(400 * MIB)),
      () => bech32.decode('q'.repeat(400 * MIB)),
      () => bech32.codec('a').decode('q'.repeat(400 * MIB)),
      () => lib.parseBech32(ofLength(91)),
    ],
  },
  {
    name: 'A segwit address',
    code: 'too-long',
    within: [() => segwit.encode({ prefix: 'a'.repeat(18), version: 1, program: zeros(40) })],
    past: [
      () => segwit.encode({ prefix: 'a'.repeat(19), version: 1, program: zeros(40) }),
      () => segwit.decode(ofLength(91)),
    ],
  },
  {
    name: 'A bech32 prefix',
    code: 'invalid-argument',
    within: [() => bech32.encode('a'.repeat(83), zeros(0))],
    past: [() => bech32.encode('a'.repeat(84), zeros(0), NO_LIMIT)],
  },
  {
    name: 'The checksum of `createBech32`',
    code: 'invalid-argument',
    within: [() => withCheckSymbols(18)],
    past: [() => withCheckSymbols(19)],
  },
  {
    name: 'The text of `repair`',
    code: 'too-long',
    within: [() => bech32.repair(ofLength(1024))],
    past: [
      () => bech32.repair(ofLength(1025)),
      () => codex32.repair('q'.repeat(1025)),
      () => mk1.repair('q'.repeat(1025)),
      () => bech32.repair('q'.repeat(400 * MIB)),
    ],
  },
  {
    name: 'A codex32 string',
    code: 'too-long',
    within: [() => codex32.decode(codex32.encode(zeros(64), { id: 'test' }))],
    past: [() => codex32.decode('q'.repeat(128)), () => codex32.combine('q'.repeat(400 * MIB))],
  },
  {
    name: 'A codex32 seed',
    code: 'invalid-length',
    within: [() => codex32.encode(zeros(16), { id: 'test' })],
    past: [15, 65].map((length) => () => codex32.encode(zeros(length), { id: 'test' })),
  },
  {
    name: 'Shares from `codex32.split`',
    code: 'invalid-argument',
    within: [() => shares(31)],
    past: [() => shares(32), () => codex32.split(zeros(16), { id: 'test', threshold: 10, count: 31 })],
  },
  {
    name: 'Strings given to `codex32.combine` or `mk1.decode`',
    code: 'invalid-shares',
    within: [() => codex32.combine(shares(31)), () => mk1.decodeBytes(mk1.encodeBytes(zeros(1692)))],
    past: [() => codex32.combine(Array(33).fill('')), () => mk1.decode(Array(33).fill(''))],
  },
  {
    name: 'An mk1 string, and a set of them',
    code: 'too-long',
    within: [() => mk1.encodeBytes(zeros(1692))],
    past: [() => mk1.encodeBytes(zeros(1693)), () => mk1.decodeChunk('q'.repeat(112))],
  },
  {
    name: 'An mk1 card',
    code: 'invalid-argument',
    within: [() => card(10, 255)],
    past: [() => card(11, 1), () => card(1, 256)],
  },
];
