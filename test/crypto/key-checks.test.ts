// Keys that OpenSSL takes though they are unsound, and files that two readers could read differently.

import { createPrivateKey, createPublicKey } from 'node:crypto';
import { ed25519 } from '@noble/curves/ed25519.js';
import { describe, expect, it } from 'vitest';
import { attempt } from '../../src/core/attempt.ts';
import { generateKeyPair, importPrivateKey, importPublicKey, sign, verify } from '../../src/crypto/index.ts';
import { field, SEQUENCE } from '../../src/crypto/key-files/der.ts';
import { ascii, expectError, fromHex, seededBytes } from '../support/index.ts';
import { KEY_FILES } from './key-fixtures.ts';

const DER = { format: 'der' };
const JWK = { format: 'jwk' };
const RAW = { format: 'raw' };
const rsa = JSON.parse(KEY_FILES.rsa.jwk);
const fromJwk = (jwk) => importPrivateKey(ascii(JSON.stringify(jwk)), JWK);

/** One field of DER, from bytes and hex. */
const der = (tag, ...parts) =>
  Buffer.concat(field(tag, ...parts.map((part) => (typeof part === 'string' ? fromHex(part) : part))));

it.each(['d', 'p', 'q', 'dp', 'dq', 'qi'])('refuses an RSA key with one wrong bit in %s', (name) => {
  const number = Buffer.from(rsa[name], 'base64url');
  number[9] ^= 2;
  expectError(() => fromJwk({ ...rsa, [name]: number.toString('base64url') }), 'invalid-key');
  expectError(() => fromJwk({ ...rsa, [name]: 'AQ' }), 'invalid-key');
});

describe('a key that is bound to RSA-PSS', () => {
  const node = createPrivateKey(KEY_FILES.rsa.pem);
  const pkcs1 = { ...DER, type: 'pkcs1' };
  const bound = (hash, salt) => {
    const name = der(SEQUENCE, `06096086480165030402${hash}0500`);
    const mask = der(SEQUENCE, '06092a864886f70d010108', name);
    return der(SEQUENCE, der(0xa0, name), der(0xa1, mask), der(0xa2, der(2, salt)));
  };
  const readers = (parameters) => {
    const identifier = der(SEQUENCE, '06092a864886f70d01010a', parameters);
    return [
      () => importPrivateKey(der(SEQUENCE, '020100', identifier, der(4, node.export(pkcs1))), DER),
      () =>
        importPublicKey(der(SEQUENCE, identifier, der(3, '00', createPublicKey(node).export(pkcs1))), DER),
    ];
  };

  it.each([
    ['no parameters', ''],
    ['the default ones', '3000'],
    ['SHA-512/256', bound('06', '20')],
    ['the longest salt', bound('01', '00de')],
  ])('works with %s', (_, parameters) => {
    const [privateKey, publicKey] = readers(parameters).map((read) => read());
    expect(verify(publicKey, 'message', sign(privateKey, 'message'))).toBe(true);
  });

  it.each([
    ['junk', 'ffff'],
    ['a null', '0500'],
    ['SHAKE', bound('0b', '20')],
    ['a negative salt length', bound('01', 'fe')],
    ['a salt that does not fit', bound('01', '00df')],
  ])('is refused at import with %s', (_, parameters) => {
    for (const read of readers(parameters)) {
      expect(expectError(read, 'invalid-key').message).toContain('RSA-PSS');
    }
  });

  it('says why it cannot take any salt length', () => {
    const publicKey = readers(bound('01', '20'))[1]();
    const call = () => verify(publicKey, '', new Uint8Array(256), { saltLength: 'any' });
    expect(expectError(call, 'invalid-argument').message).toContain('bound');
  });
});

it('takes just those Ed25519 public keys that are points', () => {
  const pool = seededBytes(32 * 100);
  const points = Array.from({ length: 100 }, (_, index) => pool.slice(32 * index, 32 * index + 32));
  const codes = points.map(
    (point) => attempt(() => importPublicKey(point, { ...RAW, type: 'ed25519' })).error?.code,
  );
  expect(codes).toEqual(
    points.map((point) => (ed25519.utils.isValidPublicKey(point, false) ? undefined : 'invalid-key')),
  );
  expect(new Set(codes).size).toBe(2);
});

it('checks both public keys of PKCS #8 around SEC 1, and takes the outer one only in version 2', () => {
  const [own, other] = [generateKeyPair('p256'), generateKeyPair('p256')];
  const fields = own.privateKey.export(DER).expose().subarray(6);
  const read = (version, { publicKey }) =>
    importPrivateKey(der(SEQUENCE, der(2, version), fields, der(0x81, '00', publicKey.export(RAW))), DER);
  expect(read('01', own).publicKey).toEqual(own.publicKey);
  expectError(() => read('01', other), 'invalid-key');
  expectError(() => read('00', own), 'invalid-format');
});

it('refuses a JWK that hides a member behind an escape', () => {
  const text = JSON.stringify(generateKeyPair('ed25519').publicKey.export(JWK));
  const read = (name) => importPublicKey(text.replace('}', `,"${name}":"AAAA"}`), JWK);
  for (const name of ['\\u0078', '\\u0064', 'cr\\u0076']) expectError(() => read(name), 'invalid-format');
  for (const name of ['\\u00e9', 'a\\/b', '\\\\u0078']) expect(read(name).type).toBe('ed25519');
});

it.each(['p', 'q', 'dp', 'dq', 'qi'])('does not take a JWK that holds %s for a public key', (name) => {
  expectError(
    () => importPublicKey({ kty: 'RSA', n: rsa.n, e: rsa.e, [name]: rsa[name] }, JWK),
    'invalid-key',
  );
});
