import { execFileSync, spawnSync } from 'node:child_process';
import { constants, publicEncrypt } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { x25519 } from '@noble/curves/ed25519.js';
import { p256, p384 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import * as ours from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { ascii, conformance, expectError, fromHex, seededBytes, toHex, vectors } from '../support/index.ts';
import { onBothBackends } from './back-ends.ts';
import { KEY_FILES } from './key-fixtures.ts';
import { bytesOf, expectOwned, flipped, rsaJwk, secretHex } from './support.ts';

const { decryptOaep, decryptOaepSecret, encryptOaep, importPrivateKey, importPublicKey, sharedSecret } = ours;
const load = (type) => importPrivateKey(ascii(KEY_FILES[type].pem), { format: 'pem' });

function agree(type, scalar, point) {
  const raw = { format: 'raw', type };
  return secretHex(sharedSecret(importPrivateKey(scalar, raw), importPublicKey(point, raw)));
}

onBothBackends('key agreement', () => {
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

describe('RSA-OAEP with a hash of its own for the mask', () => {
  const key = load('rsa');
  const java = { hash: 'sha256', maskHash: 'sha1' };

  it.skipIf(spawnSync('openssl', ['version']).status !== 0).each([
    ['sha256', 'sha1', 190],
    ['sha1', 'sha512', 214],
    ['sha512', 'sha256', 126],
  ])('%s with a mask of %s works both ways with the openssl command', (hash, maskHash, most) => {
    const folder = mkdtempSync(join(tmpdir(), 'hardbytes-oaep-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'key.pem'), KEY_FILES.rsa.pem);
    const settings = ['padding_mode:oaep', `oaep_md:${hash}`, `mgf1_md:${maskHash}`, 'oaep_label:6162'];
    const args = ['-inkey', 'key.pem', ...settings.flatMap((each) => ['-pkeyopt', `rsa_${each}`])];
    const openssl = (verb, input) =>
      execFileSync('openssl', ['pkeyutl', verb, ...args], { input, cwd: folder });
    const options = { hash, maskHash, label: 'ab' };
    for (const plaintext of [Uint8Array.of(0, 1, 0), seededBytes(most)]) {
      expect(toHex(openssl('-decrypt', encryptOaep(key.publicKey, plaintext, options)))).toBe(
        toHex(plaintext),
      );
      expect(secretHex(decryptOaepSecret(key, openssl('-encrypt', plaintext), options))).toBe(
        toHex(plaintext),
      );
    }
    const empty = decryptOaep(key, encryptOaep(key.publicKey, '', options), options);
    expect(empty).toHaveLength(0);
    expectOwned(empty);
  });

  it('fails in one way, whichever part of the padding is wrong', () => {
    const mgf1 = (seed, length) =>
      Buffer.concat(
        Array.from({ length: 12 }, (_, i) => ours.hash('sha1', Uint8Array.of(...seed, 0, 0, 0, i))),
      ).subarray(0, length);
    const masked = (bytes, seed) => mgf1(seed, bytes.length).map((byte, i) => byte ^ bytes[i]);
    /** A ciphertext whose data ends in `tail`, after the hash of an empty label and zeros. */
    const forged = (tail, first = 0) => {
      const seed = seededBytes(32);
      const data = masked([...ours.hash('sha256', ''), ...new Uint8Array(191 - tail.length), ...tail], seed);
      const bare = { key: KEY_FILES.rsa.pem, padding: constants.RSA_NO_PADDING };
      return publicEncrypt(bare, Uint8Array.of(first, ...masked(seed, data), ...data));
    };
    expect(decryptOaep(key, forged([1, 0, 1, 7]), java)).toEqual(Uint8Array.of(0, 1, 7));
    const messages = [
      () => decryptOaep(key, forged([1, 7], 1), java),
      () => decryptOaep(key, forged([2, 1, 7]), java),
      () => decryptOaep(key, forged([]), java),
      () => decryptOaep(key, forged([1, 7]), { ...java, label: 'other' }),
      () => decryptOaep(key, forged([1, 7])),
      () => decryptOaep(key, new Uint8Array(256).fill(0xff), java),
    ].map((call) => expectError(call, 'authentication-failed').message);
    expect(new Set(messages).size).toBe(1);
    expectError(() => encryptOaep(key.publicKey, '', { maskHash: 'md5' }), 'invalid-argument');
  });
});
