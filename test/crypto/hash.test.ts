import { createHash } from 'node:crypto';
import { createReadStream, readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { blake2b, blake2s } from '@noble/hashes/blake2.js';
import { blake3 } from '@noble/hashes/blake3.js';
import { ripemd160, sha1 } from '@noble/hashes/legacy.js';
import * as sha2 from '@noble/hashes/sha2.js';
import * as sha3 from '@noble/hashes/sha3.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { blake3Kdf, blake3Mac, createHasher, hash, hashStream } from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { ascii, conformance, expectError, fromHex, seededBytes, toHex, vectors } from '../support/index.ts';
import { expectOwned, expectRejection, messages, secretHex } from './support.ts';

const PEERS = {
  sha1,
  sha224: sha2.sha224,
  sha256: sha2.sha256,
  sha384: sha2.sha384,
  sha512: sha2.sha512,
  'sha512-224': sha2.sha512_224,
  'sha512-256': sha2.sha512_256,
  'sha3-224': sha3.sha3_224,
  'sha3-256': sha3.sha3_256,
  'sha3-384': sha3.sha3_384,
  'sha3-512': sha3.sha3_512,
  keccak256: sha3.keccak_256,
  ripemd160,
  blake2b512: blake2b,
  blake2s256: blake2s,
  blake3,
  shake128: (data) => sha3.shake128(data, { dkLen: 32 }),
  shake256: (data) => sha3.shake256(data, { dkLen: 64 }),
};

conformance("NIST's short messages", () => {
  const rows = vectors('crypto/sha-shortmsg.json');
  expect(rows).toHaveLength(1171);
  for (const row of rows) expect(toHex(hash(row.hash, fromHex(row.message)))).toBe(row.digest);
});

conformance("BLAKE3's three modes", () => {
  const { key, context_string: context, cases } = vectors('crypto/blake3.json');
  expect(cases).toHaveLength(35);
  for (const row of cases) {
    const input = Uint8Array.from({ length: row.input_len }, (_, index) => index % 251);
    expect(toHex(hash('blake3', input, { bits: 131 * 8 }))).toBe(row.hash);
    expect(toHex(blake3Mac(ascii(key), input))).toBe(row.keyed_hash.slice(0, 64));
    expect(secretHex(blake3Kdf(input, { context, length: 131 }))).toBe(row.derive_key);
  }
});

describe.each(Object.entries(PEERS))('%s', (name, peer) => {
  it('agrees with noble, whole, in parts and from a clone', () => {
    fc.assert(
      fc.property(messages, messages, (first, second) => {
        const whole = Buffer.concat([first, second]);
        const hasher = createHasher(name).update(first);
        const clone = hasher.clone();
        expect(hash(name, whole)).toEqual(peer(whole));
        expect(hasher.update(Secret.from(second)).digest()).toEqual(peer(whole));
        expect(clone.digest()).toEqual(peer(first));
      }),
      { numRuns: 20 },
    );
  });

  it('keeps the leading bits, for every count', () => {
    const full = peer(ascii('abc'));
    const value = BigInt(`0x${toHex(full)}`);
    for (let bits = 1; bits <= full.length * 8; bits++) {
      const cut = hash(name, 'abc', { bits });
      expect(cut).toHaveLength(Math.ceil(bits / 8));
      if (name.startsWith('shake')) {
        // FIPS 202, appendix B.1: bit i of the output is bit i of a little-endian number.
        const number = (bytes) => BigInt(`0x${toHex(bytes.slice().reverse())}`);
        expect(number(cut)).toBe(BigInt.asUintN(bits, number(full)));
      } else {
        expect(BigInt(`0x${toHex(cut)}`)).toBe(
          (value >> BigInt(full.length * 8 - bits)) << BigInt(-bits & 7),
        );
      }
    }
    expectOwned(hash(name, 'abc'));
    expectOwned(hash(name, 'abc', { bits: 9 }));
    expect(createHasher(name, { bits: 9 }).update('abc').clone().digest()).toEqual(
      hash(name, 'abc', { bits: 9 }),
    );
  });
});

it("gives Ethereum's hash of no data", () => {
  expect(toHex(hash('keccak256', ''))).toBe(
    'c5d2460186f7233c927e7db2dcc703c0e500b653ca82273b7bfad8045d85a470',
  );
});

it('extends SHAKE, and nothing of fixed length', () => {
  expect(hash('shake128', '', { bits: 4000 })).toEqual(sha3.shake128(ascii(''), { dkLen: 500 }));
  for (const bits of [0, 257, 1.5, '8']) expectError(() => hash('sha256', '', { bits }), 'invalid-argument');
});

it('hashes more than one piece', () => {
  const data = seededBytes(2 ** 21 + 1);
  expect(toHex(hash('sha256', data))).toBe(createHash('sha256').update(data).digest('hex'));
  expect(hash('blake3', data)).toEqual(blake3(data));
});

it('refuses bad names, bad text and a hash that has ended', () => {
  for (const name of ['md6', 'SHA256', 'toString', undefined, ['sha256']]) {
    expectError(() => hash(name, ''), 'invalid-argument');
  }
  expectError(() => hash('sha256', '\udc00'), 'invalid-character', 0);
  expectError(() => hash('sha256', new Uint16Array(2)), 'invalid-argument');
  const hasher = createHasher('sha256');
  hasher.digest();
  for (const call of [hasher.digest, hasher.clone, () => hasher.update('')]) expectError(call, 'not-allowed');
});

describe('hashStream', () => {
  it('reads Node streams, web streams and iterables', async () => {
    const file = readFileSync('LICENSE');
    const parts = () => createReadStream('LICENSE', { highWaterMark: 100 });
    for (const source of [parts(), Readable.toWeb(parts()), [file.subarray(0, 9), file.subarray(9)]]) {
      expect(await hashStream('sha256', source, { bits: 100 })).toEqual(hash('sha256', file, { bits: 100 }));
    }
  });

  it("reports a failed source, with the source's error as the cause", async () => {
    const error = await expectRejection(hashStream('sha256', createReadStream('no-such-file')), 'io-failed');
    expect(error.cause.code).toBe('ENOENT');
  });

  it('closes the source after a bad chunk, and refuses what is no stream', async () => {
    const source = Readable.from([1, 2]);
    await expectRejection(hashStream('sha256', source), 'invalid-argument');
    expect(source.destroyed).toBe(true);
    for (const other of ['text', new Uint8Array(0), null, {}]) {
      await expectRejection(hashStream('sha256', other), 'invalid-argument');
    }
  });
});
