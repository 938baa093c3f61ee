// AES-CCM, AES-XTS and key wrap, which take a message whole, and the modes that noble has no call for.

import { createCipheriv } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { cipher } from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { expectError, fromHex, seededBytes, toHex } from '../support/index.ts';
import { expectOwned, flipped, isPortable, secretHex } from './support.ts';

const BITS = [128, 192, 256];

function bare(name, key, iv, plaintext) {
  const engine = createCipheriv(name, key, iv);
  return toHex(Buffer.concat([engine.update(plaintext), engine.final()]));
}

it.each(['ofb', 'cfb', 'cfb8', 'ctr', 'cbc'])('aes-192-%s agrees with Node, at any offset', (mode) => {
  const name = `aes-192-${mode}`;
  const { encrypt, decrypt } = cipher(name);
  const options = { key: seededBytes(25).subarray(1), iv: new Uint8Array(17).fill(0xff).subarray(1) };
  for (const length of [0, 1, 16, 17, 100]) {
    const plaintext = seededBytes(length + 3).subarray(3);
    const expected = bare(name, options.key, options.iv, plaintext);
    expect(toHex(encrypt(plaintext, options).ciphertext)).toBe(expected);
    expect(toHex(decrypt(fromHex(`00${expected}`).subarray(1), options))).toBe(toHex(plaintext));
  }
});

describe('key wrap', () => {
  it.each([
    [
      'aes-128-wrap',
      '000102030405060708090a0b0c0d0e0f',
      '00112233445566778899aabbccddeeff',
      '1fa68b0a8112b447aef34bd8fb5a7b829d3e862371d2cfe5',
    ],
    [
      'aes-192-wrap-pad',
      '5840df6e29b02af1ab493b705bf16ea1ae8338f4dcc176a8',
      '466f7250617369',
      'afbeb0f07dfbf5419200f2ccb50bb24f',
    ],
  ])('%s gives the example of its RFC', (name, key, plaintext, wrapped) => {
    const options = { key: fromHex(key) };
    expect(toHex(cipher(name).encrypt(fromHex(plaintext), options).ciphertext)).toBe(wrapped);
    expect(secretHex(cipher(name).decryptSecret(fromHex(wrapped), options))).toBe(plaintext);
  });

  it.each(
    BITS.flatMap((bits) => [
      [`aes-${bits}-wrap`, 'a6a6a6a6a6a6a6a6', [16, 24, 32, 72, 8184, 8192]],
      [`aes-${bits}-wrap-pad`, 'a65959a6', [1, 8, 9, 20, 32, 1217]],
    ]),
  )('%s agrees with Node, and refuses any change', (name, iv, lengths) => {
    const { encrypt, decrypt, decryptSecret, keyLength } = cipher(name);
    const key = seededBytes(keyLength);
    for (const length of lengths) {
      const plaintext = seededBytes(length, 2);
      const { ciphertext, tag } = encrypt(Secret.from(plaintext), { key });
      const expected = bare(name.replace('aes-', 'id-aes'), key, fromHex(iv), plaintext);
      expect([toHex(ciphertext), tag]).toEqual([expected, undefined]);
      expect(decrypt(ciphertext, { key })).toEqual(plaintext);
      expectOwned(decrypt(ciphertext, { key }));
      expect(secretHex(decryptSecret(ciphertext, { key }))).toBe(toHex(plaintext));
      for (const open of [decrypt, decryptSecret]) {
        for (const at of [0, 7, ciphertext.length - 1]) {
          expectError(() => open(flipped(ciphertext, at), { key }), 'authentication-failed');
        }
        expectError(() => open(ciphertext, { key: flipped(key, 0) }), 'authentication-failed');
      }
    }
  });

  it.each([
    ['a sound key', 'a65959a600000005', '0102030405000000', true],
    ['a sound key of two half-blocks', 'a65959a600000009', `${'01'.repeat(9)}${'00'.repeat(7)}`, true],
    ['another constant', 'a65959a700000005', '0102030405000000', false],
    ['a length of 0', 'a65959a600000000', '0000000000000000', false],
    ['a length past the end', 'a65959a600000009', '0102030405060708', false],
    ['a length with high bits', 'a65959a600010005', '0102030405000000', false],
    ['a whole half-block of padding', 'a65959a600000008', `${'01'.repeat(8)}${'00'.repeat(8)}`, false],
    ['padding that begins with 1', 'a65959a600000005', '0102030405010000', false],
    ['padding that ends with 1', 'a65959a600000005', '0102030405000001', false],
  ])('the padded form judges %s as RFC 5649 does', (_, register, padded, sound) => {
    const key = seededBytes(16);
    const wrapped = fromHex(
      padded.length === 16
        ? bare('aes-128-ecb', key, null, fromHex(register + padded)).slice(0, 32)
        : bare('id-aes128-wrap', key, fromHex(register), fromHex(padded)),
    );
    const { decrypt, decryptSecret } = cipher('aes-128-wrap-pad');
    for (const open of [decrypt, decryptSecret]) {
      if (sound) expect(open(wrapped, { key }).length).toBe(Number.parseInt(register.slice(8), 16));
      else expectError(() => open(wrapped, { key }), 'authentication-failed');
    }
  });

  it.each([
    ['aes-128-wrap', [0, 8, 17], [0, 16, 25]],
    ['aes-128-wrap-pad', [0], [0, 8, 17]],
  ])('%s checks its lengths and options', (name, plaintexts, ciphertexts) => {
    const { encrypt, decrypt } = cipher(name);
    const key = seededBytes(16);
    for (const length of plaintexts)
      expectError(() => encrypt(new Uint8Array(length), { key }), 'invalid-length');
    for (const length of ciphertexts)
      expectError(() => decrypt(new Uint8Array(length), { key }), 'invalid-length');
    expectError(() => encrypt(new Uint8Array(2 ** 24 + 8), { key }), 'too-long');
    expectError(() => encrypt(key, { key, iv: new Uint8Array(8) }), 'invalid-length');
    expectError(() => encrypt(key, { key, aad: 'a' }), 'invalid-argument');
  });
});

it.runIf(isPortable()).each(['aes-128-ccm', 'aes-256-xts'])('%s says that it needs node:crypto', (name) => {
  expect(expectError(() => cipher(name), 'unsupported').message).toContain('node:crypto');
});

describe.skipIf(isPortable())('CCM', () => {
  it.each(BITS)('with %i bits agrees with Node, for every length of IV and tag', (bits) => {
    const name = `aes-${bits}-ccm`;
    const { encrypt, decrypt, decryptSecret, keyLength } = cipher(name);
    [4, 6, 8, 10, 12, 14, 16].forEach((tagLength, i) => {
      const plaintext = seededBytes([2 ** 20 + 1, 0, 1, 16, 33, 300, 65_535][i]);
      const options = {
        key: seededBytes(keyLength),
        iv: seededBytes(7 + i),
        aad: seededBytes(i * 9),
        tagLength,
      };
      const engine = createCipheriv(name, options.key, options.iv, { authTagLength: tagLength });
      engine.setAAD(options.aad, { plaintextLength: plaintext.length });
      const expected = Buffer.concat([engine.update(plaintext), engine.final(), engine.getAuthTag()]);
      const { ciphertext, tag } = encrypt(plaintext, options);
      expect(Buffer.concat([ciphertext, tag]).equals(expected), `tag of ${tagLength}`).toBe(true);
      expect(decryptSecret(ciphertext, { ...options, tag }).equals(plaintext)).toBe(true);
      expect(Buffer.compare(decrypt(ciphertext, { ...options, tag }), plaintext)).toBe(0);
      for (const open of [decrypt, decryptSecret]) {
        expectError(() => open(ciphertext, { ...options, tag: flipped(tag, 0) }), 'authentication-failed');
        expectError(() => open(ciphertext, { ...options, tag, aad: 'other' }), 'authentication-failed');
      }
    });
  });

  it('checks the tag of an empty message whose array has no address', () => {
    const { encrypt, decrypt } = cipher('aes-128-ccm');
    const empty = new Uint8Array(new ArrayBuffer(0));
    for (const aad of [undefined, 'header']) {
      const options = { key: seededBytes(16), iv: seededBytes(12), aad };
      const { tag } = encrypt(empty, options);
      expect(decrypt(empty, { ...options, tag })).toHaveLength(0);
      expectError(() => decrypt(empty, { ...options, tag: flipped(tag, 0) }), 'authentication-failed');
    }
  });

  it('checks its lengths', () => {
    const { encrypt } = cipher('aes-128-ccm');
    const key = seededBytes(16);
    for (const length of [6, 14])
      expectError(() => encrypt('', { key, iv: seededBytes(length) }), 'invalid-length');
    expectError(() => encrypt('', { key, iv: seededBytes(12), tagLength: 13 }), 'invalid-argument');
    const error = expectError(
      () => encrypt(new Uint8Array(65_536), { key, iv: seededBytes(13) }),
      'too-long',
    );
    expect(error.message).toContain('shorter IV');
  });
});

describe.skipIf(isPortable()).each(['aes-128-xts', 'aes-256-xts'])('%s', (name) => {
  const optionsFor = () => ({ key: seededBytes(cipher(name).keyLength), iv: seededBytes(16, 2) });

  it.each([16, 17, 512, 2 ** 20 + 5])('agrees with Node on %i bytes', (length) => {
    const { encrypt, decrypt, decryptSecret } = cipher(name);
    const [options, plaintext] = [optionsFor(), seededBytes(length, 3)];
    const { ciphertext } = encrypt(plaintext, options);
    expect(toHex(ciphertext) === bare(name, options.key, options.iv, plaintext)).toBe(true);
    expect(Buffer.compare(decrypt(ciphertext, options), plaintext)).toBe(0);
    expect(decryptSecret(ciphertext, options).equals(plaintext)).toBe(true);
  });

  it('checks its lengths, and that the halves of its key differ', () => {
    const { encrypt, decrypt, keyLength } = cipher(name);
    for (const call of [encrypt, decrypt]) {
      expectError(() => call(new Uint8Array(15), optionsFor()), 'invalid-length');
      expectError(() => call(new Uint8Array(2 ** 24 + 1), optionsFor()), 'too-long');
    }
    expectError(
      () => encrypt(new Uint8Array(16), { ...optionsFor(), key: new Uint8Array(keyLength) }),
      'invalid-key',
    );
  });
});
