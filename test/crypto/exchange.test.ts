import { x25519 } from '@noble/curves/ed25519.js';
import { p256, p384 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as ours from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { ascii, conformance, expectError, fromHex, seededBytes, toHex, vectors } from '../support/index.ts';
import { KEY_FILES } from './key-fixtures.ts';
import { bytesOf, expectOwned, flipped, rsaJwk, secretHex } from './support.ts';

const { decryptOaep, decryptOaepSecret, encryptOaep, importPrivateKey, importPublicKey, sharedSecret } = ours;
const load = (type) => importPrivateKey(ascii(KEY_FILES[type].pem), { format: 'pem' });

function agree(type, scalar, point) {
  const raw = { format: 'raw', type };
  return secretHex(sharedSecret(importPrivateKey(scalar, raw), importPublicKey(point, raw)));
}

describe('key agreement', () => {
  conformance('RFC 7748', () => {
    const rows = vectors('crypto/x25519.json');
    expect(rows).toHaveLength(4);
    for (const row of rows)
      expect(agree('x25519', fromHex(row.privateKey), fromHex(row.peerPublicKey))).toBe(row.shared);
  });

  it.each(Object.entries({ x25519, p256, p384, secp256k1 }))('on %s agrees with noble', (type, peer) => {
    const size = peer.lengths.secretKey;
    const scalars = bytesOf(size).map((bytes) => bytes.with(0, 1));
    fc.assert(
      fc.property(scalars, scalars, (mine, theirs) => {
        const point = peer.getPublicKey(theirs);
        expect(agree(type, mine, point)).toBe(toHex(peer.getSharedSecret(mine, point).subarray(-size)));
      }),
      { numRuns: 8 },
    );
  });

  it('refuses an X25519 result of zeros', () => {
    const [zero, one] = ['00', '01'].map((low) => low.padEnd(64, '0'));
    const [minusOne, zeroAgain, oneAgain] = ['ec', 'ed', 'ee'].map((low) => `${low}${'ff'.repeat(30)}7f`);
    for (const point of [zero, one, minusOne, zeroAgain, oneAgain]) {
      expectError(() => agree('x25519', seededBytes(32), fromHex(point)), 'invalid-key');
    }
  });

  it('refuses keys of two types, keys that only sign, and a wiped key', () => {
    for (const [mine, theirs] of [
      ['p256', 'secp256k1'],
      ['x25519', 'ed25519'],
      ['ed25519', 'ed25519'],
      ['rsa', 'rsa'],
    ]) {
      expectError(() => sharedSecret(load(mine), load(theirs).publicKey), 'invalid-key');
    }
    for (const key of [load('x25519'), load('p256')]) {
      key.wipe();
      expectError(() => sharedSecret(key, key.publicKey), 'wiped');
    }
  });
});

describe('RSA-OAEP', () => {
  const key = load('rsa');

  conformance("RSA Laboratories' vectors", () => {
    const rows = vectors('crypto/rsa-oaep.json');
    expect(rows.flatMap(({ cases }) => cases)).toHaveLength(61);
    for (const { hash, key: numbers, cases } of rows) {
      const key = importPrivateKey(ascii(JSON.stringify(rsaJwk(numbers))), { format: 'jwk', legacy: true });
      for (const { plaintext, ciphertext } of cases) {
        expect(toHex(decryptOaep(key, fromHex(ciphertext), { hash }))).toBe(plaintext);
      }
    }
  });

  it('works both ways with WebCrypto', async () => {
    const algorithm = { name: 'RSA-OAEP', hash: 'SHA-256', label: ascii('label') };
    const { subtle } = crypto;
    const [spki, pkcs8] = [key.publicKey.export({ format: 'der' }), key.export({ format: 'der' }).expose()];
    const theirPublic = await subtle.importKey('spki', spki, algorithm, false, ['encrypt']);
    const theirPrivate = await subtle.importKey('pkcs8', pkcs8, algorithm, false, ['decrypt']);
    const sent = encryptOaep(key.publicKey, Secret.fromText('out'), { label: 'label' });
    const received = new Uint8Array(await subtle.encrypt(algorithm, theirPublic, ascii('in')));
    expect(new Uint8Array(await subtle.decrypt(algorithm, theirPrivate, sent))).toEqual(ascii('out'));
    expect(decryptOaepSecret(key, received, { label: 'label' }).exposeText()).toBe('in');
  });

  it.each([
    ['sha256', 190],
    ['sha512', 126],
    ['sha3-256', 190],
  ])('with %s carries 0 to %i bytes', (hash, most) => {
    for (const length of [0, 1, most]) {
      const ciphertext = encryptOaep(key.publicKey, seededBytes(length), { hash });
      const plaintext = decryptOaep(key, ciphertext, { hash });
      expect(plaintext).toEqual(seededBytes(length));
      expectOwned(ciphertext);
      expectOwned(plaintext);
    }
    const error = expectError(() => encryptOaep(key.publicKey, seededBytes(most + 1), { hash }), 'too-long');
    expect(error.message).toContain(`${most} bytes`);
  });

  it('fails in one way, whatever is wrong', () => {
    const ciphertext = encryptOaep(key.publicKey, 'message');
    const errors = [
      () => decryptOaep(key, flipped(ciphertext, 100)),
      () => decryptOaep(key, new Uint8Array(256).fill(0xff)),
      () => decryptOaep(key, ciphertext, { hash: 'sha1' }),
      () => decryptOaepSecret(key, ciphertext, { label: 'other' }),
    ].map((call) => expectError(call, 'authentication-failed').message);
    expect(new Set(errors).size).toBe(1);
    expectError(() => decryptOaep(key, ciphertext.subarray(1)), 'invalid-length');
    expectError(() => encryptOaep(load('p256').publicKey, ''), 'invalid-key');
  });
});
