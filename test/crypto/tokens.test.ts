// JSON Web Tokens both ways against jose: with our own calls, and with our keys in its hands.

import { generateKeyPairSync } from 'node:crypto';
import { CompactSign, compactVerify, importPKCS8, importSPKI } from 'jose';
import { describe, expect, it } from 'vitest';
import * as ours from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { ascii, expectError, seededBytes } from '../support/index.ts';
import { onBothBackends } from './back-ends.ts';
import { KEY_FILES } from './key-fixtures.ts';
import { expectRejection, inChild } from './support.ts';

const { importPrivateKey, importPublicKey, sign, toCryptoKey, verify } = ours;
const load = (type) => importPrivateKey(ascii(KEY_FILES[type].pem));
const base64url = (data) => Buffer.from(data).toString('base64url');
const PAYLOAD = ascii('{"sub":"ada"}');

const ALGORITHMS = [
  ['RS256', 'rsa', { padding: 'pkcs1' }, { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' }],
  ['RS512', 'rsa', { padding: 'pkcs1', hash: 'sha512' }, { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-512' }],
  ['PS256', 'rsa', {}, { name: 'RSA-PSS', hash: 'SHA-256' }],
  ['ES256', 'p256', { format: 'raw' }, 'ECDSA'],
  ['ES384', 'p384', { format: 'raw' }, { name: 'ECDSA', namedCurve: 'P-384' }],
  ['EdDSA', 'ed25519', {}, 'Ed25519'],
];

function ourToken(alg, signer) {
  const signed = `${base64url(JSON.stringify({ alg }))}.${base64url(PAYLOAD)}`;
  return `${signed}.${base64url(signer(signed))}`;
}

/** What was signed, and the signature. */
async function theirToken(alg, key) {
  const [header, payload, signature] = (
    await new CompactSign(PAYLOAD).setProtectedHeader({ alg }).sign(key)
  ).split('.');
  return [`${header}.${payload}`, Buffer.from(signature, 'base64url')];
}

async function expectAccepted(token, key) {
  expect((await compactVerify(token, key)).payload).toEqual(PAYLOAD);
}

onBothBackends('tokens', (backend) => {
  it('HS256', async () => {
    const secret = Secret.from(seededBytes(32));
    const key = await toCryptoKey(secret, { name: 'HMAC', hash: 'SHA-256' }, ['sign', 'verify']);
    expect(key.extractable).toBe(false);
    for (const theirs of [key, seededBytes(32)]) {
      await expectAccepted(
        ourToken('HS256', (text) => ours.hmac('sha256', secret, text)),
        theirs,
      );
      expect(ours.verifyHmac('sha256', secret, ...(await theirToken('HS256', theirs)))).toBe(true);
    }
  });

  const own = ALGORITHMS.filter(([, type]) => type !== 'rsa' || backend === 'server');
  it.each(own)('%s with sign and verify', async (alg, type, options) => {
    const key = load(type);
    const token = ourToken(alg, (text) => sign(key, text, options));
    await expectAccepted(token, await importSPKI(KEY_FILES[type].publicPem, alg));
    const [signed, signature] = await theirToken(alg, await importPKCS8(KEY_FILES[type].pem, alg));
    expect(verify(key.publicKey, signed, signature, options)).toBe(true);
    expect(verify(key.publicKey, `${signed}x`, signature, options)).toBe(false);
  });

  it.each(ALGORITHMS)('%s with toCryptoKey, which outlives a wipe', async (alg, type, _, algorithm) => {
    const key = load(type);
    const pending = toCryptoKey(key, algorithm, ['sign']);
    key.wipe();
    const signer = await pending;
    await expect(crypto.subtle.exportKey('pkcs8', signer)).rejects.toThrow();
    const [signed, signature] = await theirToken(alg, signer);
    const token = `${signed}.${base64url(signature)}`;
    await expectAccepted(token, await importSPKI(KEY_FILES[type].publicPem, alg));
    await expectAccepted(token, await toCryptoKey(key.publicKey, algorithm, ['verify']));
    await expectRejection(toCryptoKey(key, algorithm, ['sign']), 'wiped');
  });

  if (backend === 'server') return;
  it('RSA is unsupported, and the error names toCryptoKey', async () => {
    const key = load('rsa');
    for (const call of [
      () => sign(key, ''),
      () => verify(key.publicKey, '', new Uint8Array(256), { padding: 'pkcs1' }),
      () => ours.encryptOaep(key.publicKey, ''),
      () => ours.decryptOaep(key, new Uint8Array(256)),
      () => ours.generateKeyPair('rsa'),
    ]) {
      expect(expectError(call, 'unsupported').message, `${call}`).toContain('toCryptoKey');
    }
    await expectRejection(ours.generateKeyPairAsync('rsa'), 'unsupported');
  });
});

describe('the padding of PKCS #1 v1.5', () => {
  const key = load('rsa');
  const jwk = key.publicKey.export({ format: 'jwk' });

  it('takes its hash from the alg of a JWK', () => {
    const signature = sign(key, 'm', { padding: 'pkcs1', hash: 'sha384' });
    const verdict = (alg) => verify(importPublicKey({ ...jwk, alg }), 'm', signature, { padding: 'pkcs1' });
    expect(['RS384', 'RS256', 'PS384', 7, undefined].map(verdict)).toEqual([
      true,
      false,
      false,
      false,
      false,
    ]);
  });

  it('has a match in PSS, which takes its hash from the alg only where the padding is named', () => {
    for (const bits of [384, 512]) {
      const publicKey = importPublicKey({ ...jwk, alg: `PS${bits}` });
      const signature = sign(key, 'm', { hash: `sha${bits}` });
      expect(verify(publicKey, 'm', signature, { padding: 'pss' }), `PS${bits}`).toBe(true);
      expect(verify(publicKey, 'm', sign(key, 'm')), `PS${bits} with no padding`).toBe(true);
    }
  });

  it.each([
    ['RS256', undefined, ['HARDBYTES_RSA_PADDING']],
    ['RS256', 'pkcs1', []],
    ['RS256', 'pss', []],
    ['PS256', undefined, []],
    ['PS384', undefined, ['HARDBYTES_RSA_HASH']],
    ['PS512', 'pss', []],
  ])('a JWK of %s with the padding %s warns of %j', (alg, padding, expected) => {
    const source = `
      import { importPublicKey, verify } from 'hardbytes/crypto';
      const warnings = [];
      process.emitWarning = (_, { code }) => warnings.push(code);
      const key = importPublicKey(${JSON.stringify({ keys: [{ ...jwk, alg }] })});
      verify(key, '', new Uint8Array(256), ${JSON.stringify({ padding })});
      console.log(JSON.stringify(warnings));`;
    expect(inChild([], source)).toEqual(expected);
  });

  it('has no salt, and does not fit a key that is bound to PSS', () => {
    expectError(() => sign(key, '', { padding: 'pkcs1', saltLength: 0 }), 'invalid-argument');
    expectError(() => sign(key, '', { padding: 'none' }), 'invalid-argument');
    const file = generateKeyPairSync('rsa-pss', { modulusLength: 1024 }).privateKey.export({
      format: 'der',
      type: 'pkcs8',
    });
    expectError(
      () => sign(importPrivateKey(file, { legacy: true }), '', { padding: 'pkcs1' }),
      'invalid-key',
    );
  });
});

describe('toCryptoKey', () => {
  const HMAC = { name: 'HMAC', hash: 'SHA-256' };
  const bytes = seededBytes(32);

  it('gives keys that encrypt and agree, and leaves its source as it is', async () => {
    const iv = seededBytes(12);
    const aes = await toCryptoKey(bytes, 'AES-GCM', ['encrypt']);
    const box = Buffer.concat([
      iv,
      new Uint8Array(await crypto.subtle.encrypt({ name: 'AES-GCM', iv }, aes, PAYLOAD)),
    ]);
    expect(ours.open(bytes, box)).toEqual(PAYLOAD);
    const key = load('x25519');
    const peer = { name: 'X25519', public: await toCryptoKey(key.publicKey, 'X25519', []) };
    const shared = await crypto.subtle.deriveBits(
      peer,
      await toCryptoKey(key, 'X25519', ['deriveBits']),
      256,
    );
    expect(ours.sharedSecret(key, key.publicKey).equals(new Uint8Array(shared))).toBe(true);
  });

  it.each([
    ['a string', 'invalid-argument', () => ['key', HMAC, ['sign']]],
    ["a token's alg", 'invalid-argument', () => [bytes, 'HS256', ['sign']]],
    ['no algorithm', 'invalid-argument', () => [bytes, undefined, ['sign']]],
    ['no hash', 'invalid-argument', () => [bytes, 'HMAC', ['sign']]],
    ['no usages', 'invalid-argument', () => [bytes, HMAC]],
    ['a public key that signs', 'invalid-argument', () => [load('p256').publicKey, 'ECDSA', ['sign']]],
    ['a bare seed', 'invalid-argument', () => [bytes, 'Ed25519', ['verify']]],
    ['a PEM as the key of an HMAC', 'invalid-key', () => [ascii(KEY_FILES.rsa.publicPem), HMAC, ['verify']]],
    ['a public key as the key of an HMAC', 'invalid-key', () => [load('rsa').publicKey, HMAC, ['verify']]],
    ['another curve', 'invalid-key', () => [load('p256'), { name: 'ECDSA', namedCurve: 'P-384' }, ['sign']]],
    ['an AES key of 31 bytes', 'invalid-key', () => [bytes.subarray(1), 'AES-GCM', ['encrypt']]],
    ['secp256k1', 'unsupported', () => [load('secp256k1'), 'ECDSA', ['sign']]],
    ['an unknown algorithm', 'unsupported', () => [bytes, 'ROT13', ['encrypt']]],
  ])('refuses %s as %s', async (_, code, args) => {
    await expectRejection(toCryptoKey(...args()), code);
  });
});
