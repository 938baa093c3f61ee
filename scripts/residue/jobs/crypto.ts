// Keys, plaintexts and derived keys on their way through ciphers, hashes, MACs and key derivation.

import assert from 'node:assert/strict';
import * as node from 'node:crypto';
import { readFileSync } from 'node:fs';
import { blake3 } from '@noble/hashes/blake3.js';
import * as ours from 'hardbytes/crypto';
import { readSecret } from 'hardbytes/io';
import type { Secret } from 'hardbytes/secret';
import { collected } from '../collect.ts';
import type { Context, Fixture, Job, KnownCopy } from '../job.ts';
import { handOver } from '../steps.ts';

const MESSAGE = 'a message that is no secret';
const IV: Uint8Array = new Uint8Array(16).fill(1);
const NONCE: Uint8Array = IV.slice(0, 12);
const ROUNDS = 200;

const HASH_STATE: KnownCopy = {
  needle: 'key',
  reason: "Node's Hash keeps the last block of input until it is collected",
};
const JOB_INPUT: KnownCopy = { needle: 'key', reason: "Node's job keeps the password until it is collected" };
const BLAKE3_KEY: KnownCopy = { needle: 'key', reason: '@noble/hashes copies the key to the moving heap' };
const FREED_OUTPUT: KnownCopy = {
  needle: 'plaintext',
  reason: 'Node frees a copy of what it decrypts, which is overwritten as a best effort',
};

/** `job`, and a twin that collects garbage at the end and then may leave nothing. */
function untilCollected(job: Job, copy: KnownCopy): Job[] {
  return [{ ...job, known: [copy] }, collected(job)];
}

/** A job that uses the key for something public, whose result the parent works out too. */
function usesKey(name: string, use: (key: ours.Key) => Uint8Array, known: KnownCopy[] = []): Job {
  return {
    name,
    known,
    batch: 'uses',
    rounds: ROUNDS,
    prepare: (key) => ({ outputs: { out: use(key) } }),
    run({ path, churn, output }): void {
      const key = readSecret(path('key'));
      const result = use(key);
      churn();
      key.wipe();
      output('out', result);
    },
  };
}

/** A job that makes a secret from the key. `fixture` gives what it must be, and what else must not be left. */
function makesSecret(
  name: string,
  fixture: (key: Buffer) => Fixture & { result: Uint8Array },
  make: (key: Secret, context: Context) => Secret | Promise<Secret>,
  known: KnownCopy[] = [],
): Job {
  return {
    name,
    known,
    batch: 'makes',
    rounds: ROUNDS,
    prepare(key): Fixture {
      const { result, needles, ...rest } = fixture(key);
      return { ...rest, needles: { ...needles, result }, outputs: { out: result } };
    },
    async run(context): Promise<void> {
      const key = readSecret(context.path('key'));
      const result = await make(key, context);
      key.wipe();
      handOver(context, result);
    },
  };
}

function cipherJob(name: 'aes-256-gcm' | 'chacha20-poly1305' | `aes-256-${'cbc' | 'ctr' | 'cfb'}`): Job {
  const { encrypt, decryptSecret, ivLength } = ours.cipher(name) as ours.Cipher<'aes-256-gcm'>;
  const iv = ivLength === 12 ? NONCE : IV;
  const plain = (): Fixture & { result: Uint8Array } => {
    const result = node.randomBytes(40);
    return { result, files: { plaintext: result } };
  };
  return makesSecret(`${name}: encrypt, decryptSecret`, plain, (key, { path }) => {
    const plaintext = readSecret(path('plaintext'));
    const { ciphertext, tag } = encrypt(plaintext, { key, iv });
    plaintext.wipe();
    return decryptSecret(ciphertext, { key, iv, tag });
  });
}

function boxed(length: number): (key: Buffer) => Fixture & { result: Uint8Array } {
  return (key) => {
    const result = node.randomBytes(length);
    return { result, files: { box: ours.seal(key, result) } };
  };
}

function failedOpen(open: typeof ours.open | typeof ours.openSecret, known: KnownCopy[] = []): Job {
  return {
    known,
    batch: 'makes',
    name: `${open.name} of a box whose tag is wrong`,
    rounds: ROUNDS,
    prepare(key): Fixture {
      const plaintext = node.randomBytes(200);
      const box = ours.seal(key, plaintext);
      box[box.length - 1] ^= 1;
      return { files: { box }, needles: { plaintext } };
    },
    run({ path }): void {
      const key = readSecret(path('key'));
      assert.throws(() => open(key, readFileSync(path('box'))), { code: 'authentication-failed' });
      key.wipe();
    },
  };
}

const derived = { salt: MESSAGE, length: 80 };
const pbkdf2Of = (key: Buffer): { result: Uint8Array } => ({
  result: node.pbkdf2Sync(key, MESSAGE, 3, 80, 'sha256'),
});
const scryptOf = (key: Buffer): { result: Uint8Array } => ({
  result: node.scryptSync(key, MESSAGE, 80, { N: 16 }),
});

export const jobs: Job[] = [
  {
    name: "Node's own decipher, then fill(0)",
    mustFind: ['plaintext'],
    conditions: ['cold'],
    prepare(key): Fixture {
      const { result, files = {} } = boxed(900)(key);
      return { files, needles: { plaintext: result } };
    },
    run({ path }): void {
      const box = readFileSync(path('box'));
      const key = readSecret(path('key'));
      const engine = key.use((view) => node.createDecipheriv('aes-256-gcm', view, box.subarray(0, 12)));
      engine.setAuthTag(box.subarray(-16)).update(box.subarray(12, -16)).fill(0);
      engine.final();
      key.wipe();
    },
  },
  usesKey('seal, open', (key) => ours.open(key, ours.seal(key, MESSAGE))),
  ...[32, 48, 900, 5000].map((length) =>
    makesSecret(`openSecret of ${length} bytes`, boxed(length), (key, { path }) =>
      ours.openSecret(key, readFileSync(path('box'))),
    ),
  ),
  failedOpen(ours.open, [FREED_OUTPUT]),
  failedOpen(ours.openSecret),
  ...(['aes-256-gcm', 'chacha20-poly1305', 'aes-256-cbc', 'aes-256-ctr', 'aes-256-cfb'] as const).map(
    cipherJob,
  ),
  ...(['sha256', 'sha512', 'sha3-256', 'blake2b512', 'blake3'] as const).map((name) =>
    usesKey(`hash with ${name}`, (key) => ours.hash(name, key)),
  ),
  usesKey('createHasher with sha256', (key) => ours.createHasher('sha256').update(key).digest()),
  ...untilCollected(
    usesKey('createHasher with sha3-256', (key) => ours.createHasher('sha3-256').update(key).digest()),
    HASH_STATE,
  ),
  ...untilCollected(
    usesKey('hash with shake256', (key) => ours.hash('shake256', key)),
    HASH_STATE,
  ),
  ...(['sha256', 'sha512', 'sha3-256'] as const).map((name) =>
    usesKey(`hmac with ${name}`, (key) => ours.hmac(name, key, MESSAGE)),
  ),
  usesKey('cmac, of a message and of the key', (key) => ours.cmac(key, ours.cmac(key, key))),
  usesKey('cbcMac', (key) => ours.cbcMac(key, MESSAGE)),
  usesKey('gmac', (key) => ours.gmac(key, MESSAGE, { iv: NONCE })),
  usesKey('blake3Mac', (key) => ours.blake3Mac(key, MESSAGE), [BLAKE3_KEY]),
  ...(['sha256', 'sha512'] as const).map((name) =>
    makesSecret(
      `hkdf with ${name}`,
      (key) => ({
        result: new Uint8Array(node.hkdfSync(name, key, MESSAGE, '', 80)),
        needles: { 'extracted key': node.createHmac(name, MESSAGE).update(key).digest() },
      }),
      (key) => ours.hkdf(name, key, derived),
    ),
  ),
  makesSecret(
    'blake3Kdf',
    (key) => ({ result: blake3(key, { context: Buffer.from(MESSAGE), dkLen: 32 }) }),
    (key) => ours.blake3Kdf(key, { context: MESSAGE, length: 32 }),
  ),
  makesSecret('pbkdf2', pbkdf2Of, (key) => ours.pbkdf2('sha256', key, { ...derived, iterations: 3 })),
  makesSecret('scrypt', scryptOf, (key) => ours.scrypt(key, { ...derived, N: 16 })),
  ...untilCollected(
    makesSecret('pbkdf2Async', pbkdf2Of, (key) =>
      ours.pbkdf2Async('sha256', key, { ...derived, iterations: 3 }),
    ),
    JOB_INPUT,
  ),
  ...untilCollected(
    makesSecret('scryptAsync', scryptOf, (key) => ours.scryptAsync(key, { ...derived, N: 16 })),
    JOB_INPUT,
  ),
];
