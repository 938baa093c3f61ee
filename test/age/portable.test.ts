// As in a browser: with no `node:crypto`.

import { build } from 'esbuild';
import { afterEach, expect, it } from 'vitest';
import { decrypt, decryptSecret, encrypt } from '../../src/age/index.ts';
import { forcePortableCrypto } from '../../src/crypto/runtime.ts';
import { CHUNK } from './model.ts';
import { expectBytes, fileOf, KEYS, noise, opens, RECIPIENT, refuses } from './support.ts';

afterEach(() => forcePortableCrypto(false));

it.each([
  ['a recipient', { recipients: RECIPIENT }],
  ['a passphrase', { passphrase: KEYS.passphrase, workFactor: 2, armor: true }],
])('exchanges a file for %s with OpenSSL', async (_, options) => {
  const message = noise(CHUNK + 1);
  const theirs = encrypt(message, options);
  forcePortableCrypto(true);
  await opens(theirs, message);
  expectBytes(decryptSecret(theirs, KEYS).expose(), message);
  const ours = encrypt(message, options);
  forcePortableCrypto(false);
  expectBytes(decrypt(ours, KEYS), message);
});

it('refuses a cut file', async () => {
  forcePortableCrypto(true);
  await refuses(fileOf(noise(CHUNK + 1)).subarray(0, -17), 'authentication-failed', /is cut short/);
});

it('bundles for a browser', async () => {
  const stdin = { contents: "export * from 'hardbytes/age'", resolveDir: '.' };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'silent',
  });
  expect(outputFiles[0].text).toContain('age-encryption.org/');
});
