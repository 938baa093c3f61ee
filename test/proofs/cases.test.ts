// Promises that span a whole layer, which the tests of each part show only for some of its calls.

import { inspect } from 'node:util';
import { expect, it } from 'vitest';
import * as crypto from '../../src/crypto/index.ts';
import * as lib from '../../src/index.ts';
import { BLOCK } from '../codecs/all.ts';
import { expectError, onEveryBackend, seededBytes } from '../support/index.ts';

const MAC = new Uint8Array(32);
const iv = (length) => new Uint8Array(length);
const derived = { salt: iv(16), length: 32 };

it.each(
  Object.entries({
    seal: (key) => crypto.open(key, crypto.seal(key, 'a')),
    openSecret: (key) => crypto.openSecret(key, crypto.seal(key, 'a')),
    'a failed open': (key) => lib.attempt(() => crypto.open(key, iv(40))),
    cipher(key) {
      for (const name of ['aes-256-gcm', 'aes-256-cbc', 'aes-256-ctr', 'chacha20-poly1305']) {
        const { encrypt, decrypt, decryptSecret, ivLength } = crypto.cipher(name);
        const { ciphertext, ...tag } = encrypt('a', { key, iv: iv(ivLength) });
        for (const read of [decrypt, decryptSecret]) read(ciphertext, { key, iv: iv(ivLength), ...tag });
      }
    },
    hmac: (key) => [crypto.hmac('sha256', key, 'a'), crypto.verifyHmac('sha256', key, 'a', MAC)],
    cmac: (key) => [crypto.cmac(key, 'a'), crypto.verifyCmac(key, 'a', MAC)],
    gmac: (key) => [crypto.gmac(key, 'a', { iv: iv(12) }), crypto.verifyGmac(key, 'a', MAC, { iv: iv(12) })],
    cbcMac: (key) => [crypto.cbcMac(key, MAC), crypto.verifyCbcMac(key, MAC, MAC)],
    blake3Mac: (key) => [crypto.blake3Mac(key, 'a'), crypto.verifyBlake3Mac(key, 'a', MAC)],
    blake3Kdf: (key) => crypto.blake3Kdf(key, { context: 'test', length: 32 }),
    hkdf: (key) => [crypto.hkdf('sha256', key, derived), crypto.hkdfExpand('sha256', key, { length: 32 })],
    hkdfExtract: (key) => crypto.hkdfExtract('sha256', key, { salt: key }),
    pbkdf2: (key) => crypto.pbkdf2('sha256', key, { ...derived, iterations: 1 }),
    pbkdf2Async: (key) => crypto.pbkdf2Async('sha256', key, { ...derived, iterations: 1 }),
    scrypt: (key) => crypto.scrypt(key, { ...derived, N: 2 }),
    scryptAsync: (key) => crypto.scryptAsync(key, { ...derived, N: 2 }),
    importPrivateKey(key) {
      for (const type of ['ed25519', 'x25519', 'p256'])
        crypto.importPrivateKey(key, { format: 'raw', type }).wipe();
    },
  }),
)('leaves the key of %s unchanged', async (_, call) => {
  const key = seededBytes(32);
  const secret = lib.Secret.from(key);
  await call(key);
  await call(secret);
  expect([key, secret.expose()]).toEqual([seededBytes(32), seededBytes(32)]);
});

it('keeps a private key in mixed case out of the message, the stack and the cause', () => {
  const key = lib.bech32.encode('nsec', seededBytes(32));
  const mixed = key.slice(0, 30) + key.slice(30).toUpperCase();
  const shown = inspect(
    expectError(() => lib.bech32.decode(mixed), 'mixed-case'),
    { showHidden: true },
  ).toLowerCase();
  for (let at = 0; at + 6 <= key.length; at++) expect(shown).not.toContain(key.slice(at, at + 6));
});

onEveryBackend('1 MB', () => {
  const others = {
    bech32: lib.bech32.codec('a', { limit: Number.POSITIVE_INFINITY }),
    'a custom codec': lib.createCodec('01234567'),
    'a chain': lib.chain(lib.hex, lib.base64),
  };
  const bytes = seededBytes(1_000_000);
  it.each([...BLOCK.map(({ name, codec }) => [name, codec]), ...Object.entries(others)])(
    'goes through %s',
    (_, codec) => {
      expect(Buffer.compare(codec.decode(codec.encode(bytes)), bytes)).toBe(0);
    },
  );
});
