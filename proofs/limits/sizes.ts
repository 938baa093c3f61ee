// The limits of the engine: on a string, an array and a BigInt.

import { cipher, importPrivateKey, seal, sign } from '../../src/crypto/index.ts';
import * as lib from '../../src/index.ts';
import { charset } from '../../src/text/charsets.ts';
import * as web from '../../src/text/encoding.ts';
import { type Limit, MIB, NO_LIMIT, zeros } from './limit.ts';

const STRING = 536_870_888;
const ARRAY = 2 ** 31 - 1;
const { bech32, bolt12, ByteArray, Secret } = lib;

/** The fewest bytes that make too long a string at `bits` to a character. */
function tooMany(bits: number): Uint8Array {
  return zeros(Math.floor((STRING * bits) / 8) + 1);
}

/** Too many bytes even if each unit of the string took the most that it can. */
function tooMuchText(widest: number): Uint8Array {
  return zeros(widest * (STRING + 1));
}

export const SIZE_LIMITS: readonly Limit[] = [
  {
    name: 'A string from a codec',
    code: 'too-long',
    past: [
      () => lib.binary.encode(tooMany(1)),
      () => lib.hex.encode(tooMany(4)),
      () => lib.hex.with({ prefix: '0x' }).encode(zeros(STRING / 2)),
      () => lib.hex.with({ wrap: 1 }).encode(tooMany(2)),
      () => lib.base32.encode(tooMany(5)),
      () => lib.base64.encode(tooMany(6)),
      () => lib.base64urlnopad.encode(tooMany(6)),
      () => lib.base58xmr.encode(tooMany(6)),
      () => lib.base58.with(NO_LIMIT).encode(tooMany(6)),
      () => lib.base58check.with(NO_LIMIT).encode(tooMany(6)),
      () => lib.createCodec('abcd').encode(tooMany(2)),
      () => lib.chain(lib.hex, lib.hex).encode(tooMany(2)),
    ],
  },
  {
    name: 'A string from a `ByteArray`',
    code: 'too-long',
    // It writes every one of its zeros.
    costly: true,
    past: [() => ByteArray.zeros(STRING / 8 + 1).encode(lib.binary)],
  },
  {
    name: 'A string of the bech32 family',
    code: 'too-long',
    past: [
      () => bech32.encode('a', tooMany(5), NO_LIMIT),
      () => bech32.encodeSymbols('a', tooMany(8), NO_LIMIT),
      () => bech32.codec('a', NO_LIMIT).encode(tooMany(5)),
      () => bech32.writer('a', NO_LIMIT).write(tooMany(5)),
      () => bech32.writer('a', NO_LIMIT).writeSymbols(tooMany(8)),
      () => bolt12.encode('a', tooMany(5)),
      () => bolt12.encode('a', tooMany(2), { wrap: 1 }),
      () => bolt12.encodeSymbols('a', tooMany(8)),
      () => lib.kaspa.encode({ prefix: 'a', version: 0, payload: tooMany(5) }),
    ],
  },
  {
    name: 'A string of decoded text',
    code: 'too-long',
    past: [
      () => lib.latin1.fromBytes(tooMuchText(1)),
      () => lib.ascii.fromBytes(tooMuchText(1)),
      () => lib.utf8.fromBytes(tooMuchText(3)),
      () => lib.utf8.fromBytes(tooMuchText(3), { lossy: true }),
      () => lib.utf8.decoder().write(tooMuchText(3)),
      () => lib.utf16le.fromBytes(tooMuchText(2)),
      () => lib.utf16be.fromBytes(tooMuchText(2)),
      () => lib.utf16le.fromUnits(new Uint16Array(STRING + 1)),
      () => charset('windows-1251').fromBytes(tooMuchText(1)),
      () => charset('shift_jis').fromBytes(tooMuchText(2)),
      () => charset('gb18030').fromBytes(tooMuchText(4)),
      () => new web.TextDecoder().decode(tooMuchText(3)),
      () => web.legacyHookDecode(tooMuchText(1), 'latin1'),
      () => web.isomorphicDecode(tooMuchText(1)),
    ],
  },
  {
    name: 'An array, `ByteArray` or `Secret`',
    code: 'too-long',
    within: [() => new ByteArray({ capacity: ARRAY })],
    past: [
      () => ByteArray.zeros(ARRAY + 1),
      () => ByteArray.of(1).append(zeros(ARRAY)),
      () => lib.concat(zeros(ARRAY), zeros(1)),
      () => lib.not(zeros(ARRAY + 1)),
      () => lib.randomBytes(ARRAY + 1),
      () => lib.bytesToSymbols(zeros(ARRAY)),
      () => Secret.from(zeros(ARRAY + 1)),
      () => Secret.from(zeros(1)).append(zeros(ARRAY)),
    ],
  },
  {
    name: 'A message to encrypt, or to sign with Ed25519',
    code: 'too-long',
    past: [
      () => seal(zeros(32), zeros(ARRAY - 27)),
      () => cipher('aes-256-ctr').encrypt(zeros(ARRAY + 1), { key: zeros(32), iv: zeros(16) }),
      () => sign(importPrivateKey(zeros(32), { format: 'raw', type: 'ed25519' }), zeros(ARRAY + 1)),
    ],
  },
  { name: '`toBigInt`', code: 'too-long', past: [() => lib.toBigInt(zeros(128 * MIB + 1))] },
  {
    name: '`toUint64`',
    code: 'too-long',
    within: [() => ByteArray.zeros(8).toUint64()],
    past: [() => ByteArray.zeros(9).toUint64()],
  },
  {
    name: 'Pieces from `split` and `chunks`',
    code: 'too-long',
    within: [() => lib.chunks(zeros(9), 1, { limit: 9 })],
    past: [
      () => lib.chunks(zeros(MIB + 1), 1),
      () => lib.split(zeros(400 * MIB), zeros(1), { limit: 9 }),
      () => lib.chunks(zeros(10), 1, { limit: 9 }),
    ],
  },
];
