import { hkdf as nobleHkdf } from '@noble/hashes/hkdf.js';
import { pbkdf2 as noblePbkdf2 } from '@noble/hashes/pbkdf2.js';
import { scrypt as nobleScrypt } from '@noble/hashes/scrypt.js';
import { sha256, sha512 } from '@noble/hashes/sha2.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attempt } from '../../src/core/attempt.ts';
import * as ours from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { conformance, expectError, fromHex, seededBytes, toHex, vectors } from '../support/index.ts';
import { expectRejection, messages, secretHex } from './support.ts';

const { hkdf, hkdfExpand, hkdfExtract, pbkdf2, pbkdf2Async, scrypt, scryptAsync } = ours;
const key = seededBytes(32);
const upTo = (max) => fc.integer({ min: 1, max });

describe('HKDF', () => {
  conformance('RFC 5869', () => {
    const rows = vectors('crypto/hkdf.json');
    expect(rows).toHaveLength(7);
    for (const { hash, length, prk, okm, ...row } of rows) {
      const [ikm, salt, info] = [row.ikm, row.salt, row.info].map(fromHex);
      expect(secretHex(hkdf(hash, ikm, { salt, info, length }))).toBe(okm);
      expect(secretHex(hkdfExtract(hash, ikm, { salt }))).toBe(prk);
      expect(secretHex(hkdfExpand(hash, fromHex(prk), { info, length }))).toBe(okm);
    }
  });

  it('agrees with noble', () => {
    fc.assert(
      fc.property(messages, messages, messages, upTo(300), (key, salt, info, length) => {
        const expected = nobleHkdf(sha512, key, salt, info, length);
        expect(secretHex(hkdf('sha512', key, { salt, info, length }))).toBe(toHex(expected));
      }),
    );
  });

  it("covers its whole range, and info past Node's 1,024 bytes", () => {
    const info = seededBytes(2000);
    const longest = toHex(nobleHkdf(sha256, key, undefined, info, 8160));
    for (const length of [0, 1, 31, 32, 33, 8128, 8129, 8160]) {
      expect(secretHex(hkdf('sha256', key, { info, length }))).toBe(longest.slice(0, 2 * length));
    }
    expect(expectError(() => hkdf('sha256', key, { length: 8161 }), 'invalid-argument').message).toContain(
      '8160',
    );
    expectError(() => hkdf('sha256', key), 'invalid-argument');
    expectError(() => hkdfExpand('sha512', key, { length: 1 }), 'invalid-length');
  });
});

conformance('PBKDF2 and scrypt vectors, in both forms', async () => {
  const [pbkdf2Rows, scryptRows] = [vectors('crypto/pbkdf2.json'), vectors('crypto/scrypt.json')];
  expect([pbkdf2Rows.length, scryptRows.length]).toEqual([27, 3]);
  for (const { hash, password, salt, iterations, length, derivedKey } of pbkdf2Rows) {
    const args = [hash, fromHex(password), { salt: fromHex(salt), iterations, length }];
    expect([pbkdf2(...args), await pbkdf2Async(...args)].map(secretHex)).toEqual([derivedKey, derivedKey]);
  }
  for (const { password, salt, derivedKey, ...costs } of scryptRows) {
    const args = [fromHex(password), { salt: fromHex(salt), ...costs }];
    expect([scrypt(...args), await scryptAsync(...args)].map(secretHex)).toEqual([derivedKey, derivedKey]);
  }
});

it('PBKDF2 and scrypt agree with noble', () => {
  fc.assert(
    fc.property(messages, messages, upTo(5), upTo(3), upTo(100), (password, salt, cost, p, length) => {
      expect(secretHex(pbkdf2('sha256', password, { salt, iterations: cost, length }))).toBe(
        toHex(noblePbkdf2(sha256, password, salt, { c: cost, dkLen: length })),
      );
      const costs = { N: 2 ** cost, r: cost, p };
      expect(secretHex(scrypt(password, { salt, length, ...costs }))).toBe(
        toHex(nobleScrypt(password, salt, { dkLen: length, ...costs })),
      );
    }),
    { numRuns: 50 },
  );
});

describe.each([
  ['pbkdf2', pbkdf2.bind(null, 'sha256'), pbkdf2Async.bind(null, 'sha256'), { iterations: 5000 }],
  ['scrypt', scrypt, scryptAsync, { N: 1024 }],
])('%s', (_name, now, later, costs) => {
  const options = { salt: 'salt', length: 32, ...costs };

  it('gives the right key though its inputs are wiped in flight', async () => {
    // More jobs than the pool has threads, so that some start only after the wipe.
    const pending = Array.from({ length: 12 }, () => {
      const [password, salt] = [Secret.from(key), Secret.fromText('salt')];
      const promise = later(password, { ...options, salt });
      password.wipe();
      salt.wipe();
      return promise;
    });
    expect(new Set((await Promise.all(pending)).map(secretHex))).toEqual(
      new Set([secretHex(now(key, options))]),
    );
  });

  it('refuses bad arguments, by a rejection when it is asynchronous', async () => {
    for (const change of [
      { salt: undefined },
      { length: 0 },
      { length: 2 ** 31 },
      { memory: 1 },
      { cost: 1 },
    ]) {
      expectError(() => now(key, { ...options, ...change }), 'invalid-argument');
      await expectRejection(later(key, { ...options, ...change }), 'invalid-argument');
    }
    const { error } = await attempt(() => later('password', options));
    expect(error.message).toContain('Secret.fromText');
  });
});

it("checks the costs of scrypt, and works past Node's default of 32 MiB", () => {
  const run = (costs) => scrypt(key, { salt: '', length: 16, ...costs });
  expect(run({ N: 2 ** 15 })).toHaveLength(16);
  expect(run({ N: 16, limit: 128 * 8 * 19 })).toHaveLength(16);
  expect(expectError(() => run({ N: 16, limit: 128 * 8 * 19 - 1 }), 'too-long').message).toContain('limit');
  expectError(() => run({ N: 2 ** 31 }), 'too-long');
  for (const costs of [
    {},
    { N: 1 },
    { N: 1000 },
    { N: 2 ** 16, r: 1 },
    { N: 2, r: 0 },
    { N: 2, p: 2 ** 21 },
  ]) {
    expectError(() => run(costs), 'invalid-argument');
  }
  for (const iterations of [0, 2 ** 31, undefined]) {
    expectError(() => pbkdf2('sha256', key, { salt: '', length: 1, iterations }), 'invalid-argument');
  }
});
