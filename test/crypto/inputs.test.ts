import { expect, it } from 'vitest';
import * as crypto from '../../src/crypto/index.ts';
import { attempt, Secret } from '../../src/index.ts';
import { seededBytes } from '../support/index.ts';

const MAC = new Uint8Array(32);
const iv = (length) => new Uint8Array(length);
const derived = { salt: iv(16), length: 32 };

it.each(
  Object.entries({
    seal: (key) => crypto.open(key, crypto.seal(key, 'a')),
    openSecret: (key) => crypto.openSecret(key, crypto.seal(key, 'a')),
    'a failed open': (key) => attempt(() => crypto.open(key, iv(40))),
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
  const secret = Secret.from(key);
  await call(key);
  await call(secret);
  expect([key, secret.expose()]).toEqual([seededBytes(32), seededBytes(32)]);
});
