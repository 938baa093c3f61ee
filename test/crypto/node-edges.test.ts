// The limits and deprecations that Node's documentation states for the calls that we wrap.

import { createPrivateKey } from 'node:crypto';
import { expect, it } from 'vitest';
import { importPrivateKey } from '../../src/crypto/index.ts';
import { ascii, expectError } from '../support/index.ts';
import { KEY_FILES } from './key-fixtures.ts';
import { inChild } from './support.ts';

it('takes a passphrase of 0 to 1,024 bytes, and does not call a longer one wrong', () => {
  const read = (length) => {
    const options = { format: 'der', passphrase: Buffer.alloc(length, 'a') };
    const file = createPrivateKey(KEY_FILES.ed25519.pem).export({
      ...options,
      type: 'pkcs8',
      cipher: 'aes-128-cbc',
    });
    return importPrivateKey(file, options);
  };
  expect([read(0).type, read(1024).type]).toEqual(['ed25519', 'ed25519']);
  expect(expectError(() => read(1025), 'too-long').message).toContain('1024');
});

it('refuses a string as the passphrase of a file that needs none', () => {
  const options = { format: 'pem', passphrase: 'text' };
  expectError(() => importPrivateKey(ascii(KEY_FILES.ed25519.pem), options), 'invalid-argument');
});

it('meets no deprecation, pending ones included', () => {
  const source = `
    import { readFileSync } from 'node:fs';
    import * as ours from 'hardbytes/crypto';
    const key = new Uint8Array(32).fill(1);
    const long = new Uint8Array(2 ** 20 + 1);
    const results = [];
    for (const name of ['aes-256-gcm', 'chacha20-poly1305']) {
      for (const tagLength of [4, 8, 12, 16]) {
        const { encrypt, decrypt, decryptSecret } = ours.cipher(name);
        const options = { key, iv: key.subarray(20), tagLength, aad: long };
        const { ciphertext, tag } = encrypt(key, options);
        results.push(decryptSecret(ciphertext, { ...options, tag }).equals(decrypt(ciphertext, { ...options, tag })));
      }
    }
    for (const name of ['sha256', 'shake128', 'shake256']) {
      results.push(String(ours.createHasher(name).clone().digest()) === String(ours.hash(name, '')));
    }
    const costs = { salt: '', length: 1 };
    results.push(
      ours.verifyHmac('sha256', key, '', ours.hmac('sha256', key, '')),
      ours.scrypt(key, { ...costs, N: 2 }).equals(await ours.scryptAsync(key, { ...costs, N: 2 })),
      (await ours.pbkdf2Async('sha1', key, { ...costs, iterations: 1 })).length === 1,
    );
    for (const [type, { pem }] of Object.entries(JSON.parse(readFileSync(0)))) {
      const own = ours.importPrivateKey(Buffer.from(pem), { format: 'pem' });
      const { publicKey } = own;
      if (type !== 'x25519') results.push(...['', long].map((data) => ours.verify(publicKey, data, ours.sign(own, data))));
      if (type === 'rsa') results.push(ours.decryptOaepSecret(own, ours.encryptOaep(publicKey, key)).equals(key));
      else if (type !== 'ed25519') results.push(ours.sharedSecret(own, publicKey).length >= 32);
    }
    console.log(JSON.stringify(results));`;
  const flags = ['--pending-deprecation', '--throw-deprecation'];
  expect(inChild(flags, source, JSON.stringify(KEY_FILES))).toEqual(Array(29).fill(true));
  const control = `process.on('uncaughtException', ({ code }) => console.log(JSON.stringify(code))); new Buffer(1);`;
  expect(inChild(flags, control)).toBe('DEP0005');
});

it('reports a hash that fails after its start as unsupported', () => {
  const source = `
    import { Hash } from 'node:crypto';
    import { attempt } from 'hardbytes';
    import { createHasher } from 'hardbytes/crypto';
    for (const name of ['update', 'copy', 'digest']) Hash.prototype[name] = () => { throw new Error('error:0308010C'); };
    const codes = ['update', 'clone', 'digest'].map((name) => attempt(() => createHasher('sha256')[name](name === 'update' ? '' : undefined)).error.code);
    console.log(JSON.stringify(codes));`;
  expect(inChild([], source)).toEqual(Array(3).fill('unsupported'));
});
