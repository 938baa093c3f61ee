// The limits of secrets, files and cryptography.

import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hex } from '../../src/codecs/index.ts';
import * as crypto from '../../src/crypto/index.ts';
import { guardedMemory } from '../../src/guarded/index.ts';
import { type ReadOptions, readSecret } from '../../src/io/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { type Limit, MIB, zeros } from './limit.ts';

const KEY = zeros(32);
const SALT = { salt: zeros(16), length: 32 };

/** Reads a sparse file of `size` zeros. */
function readZeros(size: number, options?: ReadOptions): void {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-limits-'));
  try {
    const path = join(folder, 'key');
    writeFileSync(path, '');
    truncateSync(path, size);
    readSecret(path, options).wipe();
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function underPassphrase(length: number): unknown {
  const options = { format: 'der', passphrase: Buffer.alloc(length, 'a') } as const;
  const { privateKey } = generateKeyPairSync('ed25519');
  return crypto.importPrivateKey(
    privateKey.export({ ...options, type: 'pkcs8', cipher: 'aes-128-cbc' }),
    options,
  );
}

function paddedPem(size: number): unknown {
  const { publicKey } = crypto.importPrivateKey(KEY, { format: 'raw', type: 'ed25519' });
  return crypto.importPublicKey(publicKey.export({ format: 'pem' }).padEnd(size, '\n'), { format: 'pem' });
}

/** A public key whose modulus and exponent have all bits set. */
function rsaKey(modulusBytes: number, exponentBytes = 3, legacy = false): crypto.PublicKey<'rsa'> {
  const [n, e] = [modulusBytes, exponentBytes].map((length) =>
    Buffer.alloc(length, 0xff).toString('base64url'),
  );
  return crypto.importPublicKey({ kty: 'RSA', n, e }, { format: 'jwk', type: 'rsa', legacy });
}

/** `bestEffort` gets past a low `ulimit -l`, and past this limit too, so the one secret too many is strict. */
function holdGuarded(oneMore: boolean): void {
  const memory = guardedMemory({ bestEffort: true });
  const held = Array.from({ length: 16_384 }, () => Secret.from(KEY, { memory }));
  try {
    if (!held.every(({ protections }) => protections.guarded)) throw new Error('a secret has no guard pages');
    if (oneMore) held.push(Secret.from(KEY, { memory: guardedMemory() }));
  } finally {
    for (const secret of held) secret.wipe();
  }
}

export const KEY_LIMITS: readonly Limit[] = [
  {
    name: 'The result of `Secret.decode`',
    code: 'too-long',
    within: [() => Secret.decode(hex, Buffer.alloc(32 * MIB, '0')).wipe()],
    past: [() => Secret.decode(hex, '0'.repeat(33 * MIB)), () => Secret.decode(hex, '0000', { limit: 1 })],
  },
  {
    name: 'The input of `readSecret`, `readEnvSecret` and `promptSecret`',
    code: 'too-long',
    within: [() => readZeros(16 * MIB), () => readZeros(16 * MIB + 1, { limit: 17 * MIB })],
    past: [() => readZeros(16 * MIB + 1), () => readZeros(33, { limit: 32 })],
  },
  {
    name: 'Guarded secrets in one thread',
    code: 'protection-unavailable',
    costly: true,
    within: [() => holdGuarded(false)],
    past: [() => holdGuarded(true)],
  },
  {
    name: 'A key file',
    code: 'too-long',
    within: [() => paddedPem(MIB)],
    past: [() => paddedPem(MIB + 1), () => crypto.importPrivateKey(zeros(400 * MIB), { format: 'der' })],
  },
  {
    name: 'The passphrase of a key file',
    code: 'too-long',
    within: [() => underPassphrase(1024)],
    past: [() => underPassphrase(1025)],
  },
  {
    name: 'An RSA key',
    code: 'invalid-key',
    within: [() => rsaKey(2048, 8), () => rsaKey(128, 3, true)],
    past: [() => rsaKey(2049), () => rsaKey(127, 3, true), () => rsaKey(256, 9)],
  },
  {
    name: 'An RSA key without `legacy`',
    code: 'not-allowed',
    within: [() => rsaKey(256)],
    past: [() => rsaKey(255)],
  },
  {
    name: 'The plaintext of `encryptOaep`',
    code: 'too-long',
    within: [() => crypto.encryptOaep(rsaKey(256), zeros(190))],
    past: [() => crypto.encryptOaep(rsaKey(256), zeros(191))],
  },
  {
    name: 'The output of `hkdf`',
    code: 'invalid-argument',
    within: [() => crypto.hkdf('sha256', KEY, { length: 255 * 32 })],
    past: [() => crypto.hkdf('sha256', KEY, { length: 255 * 32 + 1 })],
  },
  {
    name: 'The output of `pbkdf2`, `scrypt`, `blake3Kdf`, SHAKE and BLAKE3',
    code: 'invalid-argument',
    past: [
      () => crypto.pbkdf2('sha256', KEY, { ...SALT, iterations: 1, length: 256 * MIB + 1 }),
      () => crypto.scrypt(KEY, { ...SALT, N: 2, length: 256 * MIB + 1 }),
      () => crypto.blake3Kdf(KEY, { context: 'limits', length: 256 * MIB + 1 }),
      () => crypto.hash('shake256', KEY, { bits: 8 * 256 * MIB + 1 }),
      () => crypto.hash('blake3', KEY, { bits: 8 * 256 * MIB + 1 }),
    ],
  },
  {
    name: 'The iterations of `pbkdf2`',
    code: 'invalid-argument',
    past: [() => crypto.pbkdf2('sha256', KEY, { ...SALT, iterations: 2 ** 31 })],
  },
  {
    name: 'The memory of `scrypt`',
    code: 'too-long',
    within: [() => crypto.scrypt(KEY, { ...SALT, N: 16, limit: 1024 * 19 })],
    past: [
      () => crypto.scrypt(KEY, { ...SALT, N: 2 ** 21 }),
      () => crypto.scrypt(KEY, { ...SALT, N: 16, limit: 1024 * 19 - 1 }),
    ],
  },
];
