// The algorithms for old data, against bare `node:crypto`.

import * as node from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { attempt } from '../../src/core/attempt.ts';
import * as ours from '../../src/crypto/index.ts';
import { expectError, seededBytes, toHex } from '../support/index.ts';
import { inChild, isPortable, secretHex } from './support.ts';

const legacy = true;
const [key, data] = [seededBytes(40), seededBytes(75, 2)];

const isPlain = (name) =>
  /^(cbc|ecb|cfb|ofb|ctr|stream)$/.test(node.getCipherInfo(name)?.mode) && !/hmac|cts|poly1305/.test(name);
const CIPHERS = isPortable()
  ? ['aes-128-ecb', 'aes-192-ecb', 'aes-256-ecb']
  : node.getCiphers().filter(isPlain);
const HASHES = isPortable() ? ['md5'] : node.getHashes().filter((name) => !/shake|kmac/.test(name));

it.each(CIPHERS)('%s agrees with Node, and checks its lengths', (name) => {
  const { encrypt, decrypt, decryptSecret, keyLength, ivLength } = ours.cipher(name, { legacy });
  const options = { key: seededBytes(keyLength), iv: seededBytes(ivLength, 3) };
  const engine = node.createCipheriv(name, options.key, options.iv);
  const { ciphertext } = encrypt(data, options);
  expect(toHex(ciphertext)).toBe(toHex(engine.update(data)) + toHex(engine.final()));
  expect(decrypt(ciphertext, options)).toEqual(data);
  expect(secretHex(decryptSecret(ciphertext, options))).toBe(toHex(data));
  expectError(() => encrypt(data, { ...options, key: seededBytes(keyLength + 1) }), 'invalid-length');
  expectError(() => encrypt(data, { ...options, iv: seededBytes(ivLength + 1) }), 'invalid-length');
});

it.each(HASHES)('%s agrees with Node, alone and in HMAC, HKDF and PBKDF2', (name) => {
  const digest = node.createHash(name).update(data).digest('hex');
  expect(toHex(ours.hash(name, data, { legacy }))).toBe(digest);
  expect(toHex(ours.createHasher(name, { legacy }).update(data).clone().digest())).toBe(digest);
  const mac = node.createHmac(name, key).update(data).digest();
  expect(ours.verifyHmac(name, key, data, mac, { legacy })).toBe(true);
  const options = { salt: data, length: 50, legacy };
  const expected = toHex(new Uint8Array(node.hkdfSync(name, key, data, '', 50)));
  expect(secretHex(ours.hkdf(name, key, options))).toBe(expected);
  const extracted = ours.hkdfExtract(name, key, { salt: data, legacy });
  expect(secretHex(ours.hkdfExpand(name, extracted, { length: 50, legacy }))).toBe(expected);
  const stretched = ours.pbkdf2(name, key, { ...options, iterations: 3 });
  expect(secretHex(stretched)).toBe(toHex(node.pbkdf2Sync(key, data, 3, 50, name)));
});

it('asks for the option, on every call and after it was once given', () => {
  ours.cipher('aes-128-ecb', { legacy });
  for (const call of [
    ...['aes-128-ecb', 'camellia-128-cbc', 'rc4', 'chacha20'].map((name) => () => ours.cipher(name)),
    () => ours.hash('md5', ''),
    () => ours.createHasher('sm3', { legacy: false }),
    () => ours.hmac('md5', key, ''),
    () => ours.hkdf('md5', key, { length: 1 }),
    () => ours.pbkdf2('md4', key, { salt: '', iterations: 1, length: 1 }),
  ]) {
    expect(expectError(call, 'invalid-argument').message, `${call}`).toContain('legacy: true');
  }
  for (const name of ['sha256', 'blake3'])
    expectError(() => ours.hash(name, '', { legacy: 1 }), 'invalid-argument');
});

it('admits nothing that has a tag or no fixed length, and no unknown name', () => {
  for (const name of [
    'aes-128-ocb',
    'aria-128-gcm',
    'aes-128-cbc-hmac-sha1',
    'aes-128-cbc-cts',
    'des3-wrap',
    'rot13',
  ]) {
    expect(attempt(() => ours.cipher(name, { legacy })).error?.code, name).toBe('invalid-argument');
  }
  expectError(() => ours.hmac('shake128', key, '', { legacy }), 'invalid-argument');
  expectError(() => ours.hash('md6', '', { legacy }), 'invalid-argument');
});

it('says what a known algorithm needs where it is missing', () => {
  const wanted = isPortable() ? 'node:crypto' : '--openssl-legacy-provider';
  for (const call of [() => ours.cipher('rc4', { legacy }), () => ours.hash('md4', '', { legacy })]) {
    expect(expectError(call, 'unsupported').message, `${call}`).toContain(wanted);
  }
});

describe.skipIf(isPortable())('under the legacy provider', () => {
  it('RC4, RC2, DES, CAST5, IDEA, SEED, MD4 and Whirlpool agree with Node', () => {
    const source = `
      import * as node from 'node:crypto';
      import { cipher, hash } from 'hardbytes/crypto';
      const data = node.randomBytes(75);
      const ciphers = [['rc4', 5], ['rc4', 32], ['cast5-cbc', 5], ['rc2-40-cbc'], ['des-cbc'], ['idea-ofb'], ['seed-ecb']];
      console.log(JSON.stringify([
        ...ciphers.filter(([name, length]) => {
          const { encrypt, decryptSecret, keyLength, ivLength } = cipher(name, { legacy: true });
          const options = { key: node.randomBytes(length ?? keyLength), iv: node.randomBytes(ivLength) };
          const engine = node.createCipheriv(name, options.key, options.iv);
          const expected = Buffer.concat([engine.update(data), engine.final()]);
          return expected.equals(encrypt(data, options).ciphertext) && decryptSecret(expected, options).equals(data);
        }).map(([name]) => name),
        ...['md4', 'whirlpool'].filter((name) => node.hash(name, data, 'buffer').equals(hash(name, data, { legacy: true }))),
      ]));`;
    expect(inChild(['--openssl-legacy-provider'], source).join(' ')).toBe(
      'rc4 rc4 cast5-cbc rc2-40-cbc des-cbc idea-ofb seed-ecb md4 whirlpool',
    );
  });
});
