import { cbc, gcm, cmac as nobleCmac } from '@noble/ciphers/aes.js';
import { blake2b } from '@noble/hashes/blake2.js';
import { hmac as nobleHmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { sha3_256 } from '@noble/hashes/sha3.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as ours from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { conformance, expectError, fromHex, seededBytes, toHex, vectors } from '../support/index.ts';
import { expectOwned, flipped, messages, needsOpenssl } from './support.ts';

const { cbcMac, cmac, gmac, hmac } = ours;
const iv = seededBytes(12);

conformance('RFC 4231, RFC 4493 and the GMAC rows of NIST', () => {
  const [hmacs, cmacs] = [vectors('crypto/hmac.json'), vectors('crypto/cmac.json')];
  const gmacs = ['encrypt', 'decrypt']
    .flatMap((file) => vectors(`crypto/aes-gcm-${file}.json`))
    .filter((row) => row.ciphertext === '' && row.aad !== '');
  expect([hmacs.length, cmacs.length, gmacs.length]).toEqual([24, 12, 92]);
  for (const row of hmacs)
    expect(toHex(hmac(row.hash, fromHex(row.key), fromHex(row.message)))).toBe(row.mac);
  for (const row of cmacs) expect(toHex(cmac(fromHex(row.key), fromHex(row.message)))).toBe(row.mac);
  for (const row of gmacs.filter((row) => !needsOpenssl(row))) {
    const [key, aad, tag, iv] = [row.key, row.aad, row.tag, row.iv].map(fromHex);
    expect(ours.verifyGmac(key, aad, tag, { iv, tagLength: tag.length })).toBe(!row.fail);
  }
});

it.each(Object.entries({ sha256, 'sha3-256': sha3_256, blake2b512: blake2b }))(
  'HMAC with %s agrees with noble',
  (name, peer) => {
    fc.assert(
      fc.property(messages, messages, (key, data) => {
        expect(hmac(name, key, data)).toEqual(nobleHmac(peer, key, data));
      }),
      { numRuns: 50 },
    );
  },
);

it.each([16, 24, 32])('the AES MACs agree with noble at every length, under a key of %i bytes', (size) => {
  for (const length of [...Array(100).keys(), 2 ** 20 + 16, 2 ** 20 + 17]) {
    const [key, data] = [seededBytes(size, length), seededBytes(length, 7)];
    const padded = new Uint8Array(Math.max(16, Math.ceil(length / 16) * 16));
    padded.set(data);
    const chained = cbc(key, new Uint8Array(16), { disablePadding: true }).encrypt(padded);
    expect(cmac(key, data)).toEqual(nobleCmac(data, key));
    expect(cbcMac(key, data)).toEqual(chained.slice(-16));
    expect(gmac(key, data, { iv })).toEqual(gcm(key, iv, data).encrypt(new Uint8Array(0)));
  }
});

describe.each([
  ['hmac', hmac.bind(null, 'sha256'), ours.verifyHmac.bind(null, 'sha256'), {}],
  ['cmac', cmac, ours.verifyCmac, {}],
  ['cbcMac', cbcMac, ours.verifyCbcMac, {}],
  ['gmac', gmac, ours.verifyGmac, { iv }],
  ['blake3Mac', ours.blake3Mac, ours.verifyBlake3Mac, {}],
])('%s', (name, compute, verify, options) => {
  const key = seededBytes(32);

  it('verifies its own MAC and no other, of any length', () => {
    const mac = compute(Secret.from(key), 'message', options);
    expectOwned(mac);
    expect(verify(key, 'message', mac, options)).toBe(true);
    expect(verify(key, 'massage', mac, options)).toBe(false);
    expect(verify(key, 'message', Uint8Array.of(...mac, 0), options)).toBe(false);
    for (let i = 0; i < mac.length; i++) {
      expect(verify(key, 'message', flipped(mac, i), options)).toBe(false);
      expect(verify(key, 'message', mac.subarray(0, i), options)).toBe(false);
    }
    expect(key).toEqual(seededBytes(32));
  });

  it('truncates when asked', () => {
    const full = compute(key, 'message', options);
    const cut = compute(key, 'message', { ...options, tagLength: 12 });
    expect(cut).toEqual(full.slice(0, 12));
    expectOwned(cut);
    expect(verify(key, 'message', cut, { ...options, tagLength: 12 })).toBe(true);
    expect(verify(key, 'message', full, { ...options, tagLength: 12 })).toBe(false);
    for (const tagLength of [0, 3, full.length + 1]) {
      expectError(() => compute(key, '', { ...options, tagLength }), 'invalid-argument');
    }
  });

  it('refuses strings for keys and MACs, and keys of a wrong length', () => {
    expect(expectError(() => compute('key', '', options), 'invalid-argument').message).toContain(
      'Secret.decode',
    );
    expectError(() => verify(key, '', 'abcd', options), 'invalid-argument');
    if (name !== 'hmac') expectError(() => compute(key.subarray(1), '', options), 'invalid-length');
  });
});

it('asks GMAC for an IV, and HMAC for a hash of fixed length', () => {
  expectError(() => gmac(seededBytes(16), ''), 'invalid-argument');
  expectError(() => gmac(seededBytes(16), '', { iv: new Uint8Array(0) }), 'invalid-length');
  expectError(() => hmac('blake3', seededBytes(16), ''), 'invalid-argument');
});
