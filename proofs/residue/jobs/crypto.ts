// Keys, plaintexts and derived keys on their way through ciphers, hashes, MACs and key derivation.

import assert from 'node:assert/strict';
import * as node from 'node:crypto';
import { readFileSync } from 'node:fs';
import { blake3 } from '@noble/hashes/blake3.js';
import { attempt } from 'hardbytes';
import * as ours from 'hardbytes/crypto';
import { readSecret } from 'hardbytes/io';
import type { Secret } from 'hardbytes/secret';
import { collected } from '../collect.ts';
import type { Context, Fixture, Job, KnownCopy, Named } from '../job.ts';
import { deep, handOver } from '../steps.ts';

const MESSAGE = 'a message that is no secret';
const IV: Uint8Array = new Uint8Array(16).fill(1);
const NONCE: Uint8Array = IV.slice(0, 12);
const ROUNDS = 200;

const HASH_STATE: KnownCopy = {
  needle: 'key',
  reason: "Node's Hash keeps the last block of input until it is collected",
};
const JOB_INPUT: KnownCopy = { needle: 'key', reason: "Node's job keeps the password until it is collected" };
const POOL_STACK: KnownCopy = {
  needle: 'result',
  reason: "OpenSSL leaves the end of the result on the stack of Node's thread",
  onNode: (major) => major > 20,
};
const BLAKE3_KEY: KnownCopy = { needle: 'key', reason: '@noble/hashes copies the key to the moving heap' };
const FREED_OUTPUT: KnownCopy = {
  needle: 'plaintext',
  reason: 'Node frees a copy of what it decrypts, which is overwritten as a best effort',
};

const FREED_WHOLE: KnownCopy = { ...FREED_OUTPUT, needle: 'result' };
const FREED_SALT: KnownCopy = {
  needle: 'key',
  reason: "OpenSSL's PBKDF2 frees its copy of the salt unwiped",
};

/** Node 26 was seen to save the vector registers in which OpenSSL had left `needle`, only ever in optimized code. */
function inRegisters(needle: string): KnownCopy {
  const reason = 'OpenSSL leaves a block in a vector register, which optimized code may save';
  return { needle, reason, condition: 'warm', onNode: (major) => major > 20 };
}

/** `job`, and a twin that collects garbage at the end and then may leave nothing. */
function untilCollected(job: Job, copy: KnownCopy): Job[] {
  return [{ ...job, known: [...(job.known ?? []), copy] }, collected(job)];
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
      const result = deep(() => use(key));
      churn();
      key.wipe();
      output('out', result);
    },
  };
}

/**
 * What is left of a native frame depends on the frames that follow it, and can be as little as one word. So this job
 * has a key that fills a block, does nothing after its call, and searches for words.
 */
function onStack(name: string, use: (key: Secret) => unknown): Job {
  return {
    name: `${name}, in pieces of 8 bytes`,
    keyLength: 64,
    pieceLength: 8,
    conditions: ['warm'],
    rounds: 100,
    run({ path }): void {
      const key = readSecret(path('key'));
      use(key);
      key.wipe();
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
      const result = await deep(() => make(key, context));
      key.wipe();
      handOver(context, result);
    },
  };
}

function cipherJob(name: ours.CipherName, length = 48, ivLength?: number, known: KnownCopy[] = []): Job {
  const cipher = (): ours.Cipher<'aes-256-gcm'> => ours.cipher(name as 'aes-256-gcm', { legacy: true });
  const plain = (): Fixture & { result: Uint8Array } => {
    const result = node.randomBytes(length);
    return { result, files: { plaintext: result } };
  };
  const label = `${name}${ivLength ? `, IV of ${ivLength}` : ''}: encrypt, decryptSecret of ${length}`;
  const make = (key: Secret, { path }: Context): Secret => {
    const iv = IV.subarray(0, ivLength ?? cipher().ivLength);
    const plaintext = readSecret(path('plaintext'));
    const { ciphertext, tag } = cipher().encrypt(plaintext, { key, iv });
    plaintext.wipe();
    return cipher().decryptSecret(ciphertext, { key, iv, tag });
  };
  return makesSecret(label, plain, make, known);
}

function boxed(length: number): (key: Buffer) => Fixture & { result: Uint8Array } {
  return (key) => {
    const result = node.randomBytes(length);
    return { result, files: { box: ours.seal(key, result) } };
  };
}

/**
 * A job whose tag is wrong in every byte. The right one would let its finder forge the message. `make` runs in the
 * parent, and `refuses` in the child.
 */
function forged(
  name: string,
  make: (key: Buffer) => { data: Uint8Array; tag: Uint8Array; needles?: Named },
  refuses: (key: Secret, data: Buffer, tag: Buffer) => boolean,
  known: KnownCopy[] = [],
): Job {
  return {
    name: `${name} with a wrong tag`,
    known,
    batch: 'forged',
    rounds: ROUNDS,
    prepare(key): Fixture {
      const { data, tag, needles } = make(key);
      return {
        files: { data, tag: node.randomBytes(tag.length) },
        needles: { ...needles, 'right tag': tag },
      };
    },
    run({ path }): void {
      const key = readSecret(path('key'));
      const [data, tag] = [readFileSync(path('data')), readFileSync(path('tag'))];
      assert.ok(deep(() => refuses(key, data, tag)));
      key.wipe();
    },
  };
}

function fails(call: () => unknown): boolean {
  const result = attempt(call);
  return !result.ok && result.error.code === 'authentication-failed';
}

function forgedBox(
  open: typeof ours.open | typeof ours.openSecret,
  known: KnownCopy[] = [],
  length = 208,
): Job {
  return forged(
    `${open.name} of ${length} bytes`,
    (key) => {
      const plaintext = node.randomBytes(length);
      const box = ours.seal(key, plaintext);
      return { data: box.subarray(0, -16), tag: box.subarray(-16), needles: { plaintext } };
    },
    (key, data, tag) => fails(() => open(key, Buffer.concat([data, tag]))),
    known,
  );
}

/** What would let its finder work the right tag out. */
function tagKeys(name: string, key: Buffer, iv: Uint8Array): Named {
  if (name !== 'chacha20-poly1305') return {};
  const stream = node.createCipheriv('chacha20', key, Buffer.concat([Buffer.alloc(4), iv]));
  return { 'one-time key': stream.update(Buffer.alloc(32)) };
}

function forgedCiphertext(name: ours.AeadCipherName, method: 'decrypt' | 'decryptSecret', iv = NONCE): Job {
  return forged(
    `${name}, IV of ${iv.length}: ${method}`,
    (key) => {
      const plaintext = node.randomBytes(208);
      const { ciphertext, tag } = ours.cipher(name).encrypt(plaintext, { key, iv });
      return { data: ciphertext, tag, needles: { plaintext, ...tagKeys(name, key, iv) } };
    },
    (key, data, tag) => fails(() => ours.cipher(name)[method](data, { key, iv, tag })),
    method === 'decrypt' ? [inRegisters('right tag'), FREED_OUTPUT] : [],
  );
}

function forgedMac(
  name: string,
  mac: (key: Buffer, data: Buffer) => Uint8Array,
  verify: (key: Secret, data: Buffer, tag: Buffer) => boolean,
  known: KnownCopy[] = [],
): Job {
  const make = (key: Buffer): { data: Buffer; tag: Uint8Array } => {
    const data = node.randomBytes(72);
    return { data, tag: mac(key, data) };
  };
  return forged(name, make, (key, data, tag) => !verify(key, data, tag), known);
}

/** Node's own calls, with every buffer that they return wiped. */
const controls: Job[] = [
  {
    ...forgedMac(
      "Node's own GMAC, compared and wiped,",
      (key, data) => ours.gmac(key, data, { iv: NONCE }),
      (key, data, tag) => {
        const engine = key.use((view) => node.createCipheriv('aes-256-gcm', view, NONCE));
        engine.setAAD(data).final();
        const right = engine.getAuthTag();
        const same = node.timingSafeEqual(right, tag);
        right.fill(0);
        return same;
      },
    ),
    mustFind: ['right tag'],
    conditions: ['cold'],
  },
  {
    name: "Node's own CBC, fed 32 bytes at a time",
    mustFind: ['plaintext'],
    conditions: ['cold'],
    prepare(key): Fixture {
      const plaintext = node.randomBytes(64);
      return {
        files: { data: node.createCipheriv('aes-256-cbc', key, IV).update(plaintext) },
        needles: { plaintext },
      };
    },
    run({ path, keep }): void {
      const data = readFileSync(path('data'));
      const key = readSecret(path('key'));
      const engine = key.use((view) => node.createDecipheriv('aes-256-cbc', view, IV)).setAutoPadding(false);
      for (const at of [0, 32]) keep(engine.update(data.subarray(at, at + 32)).fill(0));
      engine.final();
      key.wipe();
    },
  },
];

const HMAC_HASHES = [
  'sha1',
  'sha256',
  'sha512',
  'sha3-256',
  'ripemd160',
  'blake2b512',
  'blake2s256',
] as const;

const derived = { salt: MESSAGE, length: 80 };
const pbkdf2Of = (key: Buffer): { result: Uint8Array } => ({
  result: node.pbkdf2Sync(key, MESSAGE, 3, 80, 'sha256'),
});
const scryptOf = (key: Buffer): { result: Uint8Array } => ({
  result: node.scryptSync(key, MESSAGE, 80, { N: 16 }),
});

const all: Job[] = [
  ...controls,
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
  ...[32, 48, 896, 5000].map((length) =>
    makesSecret(`openSecret of ${length} bytes`, boxed(length), (key, { path }) =>
      ours.openSecret(key, readFileSync(path('box'))),
    ),
  ),
  forgedBox(ours.open, [FREED_OUTPUT, inRegisters('right tag')]),
  forgedBox(ours.openSecret),
  forgedBox(ours.openSecret, [], 5008),
  ...(['decrypt', 'decryptSecret'] as const).flatMap((method) => [
    forgedCiphertext('aes-256-gcm', method, IV),
    forgedCiphertext('chacha20-poly1305', method),
  ]),
  ...HMAC_HASHES.map((name) =>
    forgedMac(
      `verifyHmac with ${name}`,
      (key, data) => ours.hmac(name, key, data),
      (key, data, tag) => ours.verifyHmac(name, key, data, tag),
    ),
  ),
  forgedMac('verifyCmac', ours.cmac, ours.verifyCmac),
  forgedMac('verifyCbcMac', ours.cbcMac, ours.verifyCbcMac),
  forgedMac(
    'verifyGmac',
    (key, data) => ours.gmac(key, data, { iv: NONCE }),
    (key, data, tag) => ours.verifyGmac(key, data, tag, { iv: NONCE }),
  ),
  forgedMac('verifyBlake3Mac', ours.blake3Mac, ours.verifyBlake3Mac, [BLAKE3_KEY]),
  ...(['gcm', 'cbc', 'ctr', 'cfb', 'ecb'] as const).map((mode) => cipherJob(`aes-256-${mode}`)),
  cipherJob('aes-256-gcm', 896, 16),
  ...[16, 48, 896, 70_000].map((length) => cipherJob('chacha20-poly1305', length)),
  ...[32, 48, 896].map((length) => cipherJob('aes-256-wrap', length)),
  ...[32, 45, 893].map((length) => cipherJob('aes-256-wrap-pad', length)),
  ...[48, 896].flatMap((length) => [
    cipherJob('aes-256-ccm', length, undefined, [FREED_WHOLE]),
    cipherJob('aes-128-xts', length, undefined, [FREED_WHOLE]),
  ]),
  cipherJob('camellia-256-cbc'),
  cipherJob('chacha20'),
  usesKey('hash with keccak256', (key) => ours.hash('keccak256', key)),
  usesKey('hash with md5', (key) => ours.hash('md5', key, { legacy: true })),
  usesKey('hmac with md5', (key) => ours.hmac('md5', key, MESSAGE, { legacy: true })),
  makesSecret(
    'pbkdf2 with the key as its salt',
    (key) => ({ result: node.pbkdf2Sync(MESSAGE, key, 3, 80, 'sha256') }),
    (key) => ours.pbkdf2('sha256', Buffer.from(MESSAGE), { salt: key, iterations: 3, length: 80 }),
    [FREED_SALT],
  ),
  ...([...HMAC_HASHES, 'blake3'] as const).map((name) =>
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
  ...HMAC_HASHES.map((name) => usesKey(`hmac with ${name}`, (key) => ours.hmac(name, key, MESSAGE))),
  ...HMAC_HASHES.flatMap((name) => [
    onStack(`hmac with ${name}`, (key) => ours.hmac(name, key, 'abc')),
    onStack(`pbkdf2 with ${name}`, (key) =>
      ours.pbkdf2(name, key, { salt: 'abc', iterations: 3, length: 32 }).wipe(),
    ),
  ]),
  usesKey('cmac, of a message and of the key', (key) => ours.cmac(key, ours.cmac(key, key))),
  {
    ...usesKey('cmac, and the source of its subkeys', (key) => ours.cmac(key, MESSAGE)),
    prepare: (key) => ({
      outputs: { out: ours.cmac(key, MESSAGE) },
      needles: { subkey: ours.cbcMac(key, new Uint8Array(16)) },
    }),
  },
  usesKey('cbcMac', (key) => ours.cbcMac(key, MESSAGE)),
  usesKey('gmac', (key) => ours.gmac(key, MESSAGE, { iv: NONCE })),
  usesKey('blake3Mac', (key) => ours.blake3Mac(key, MESSAGE), [BLAKE3_KEY]),
  ...(['sha256', 'blake2b512'] as const).map((name) =>
    makesSecret(
      `hkdfExtract with ${name}`,
      (key) => ({ result: node.createHmac(name, MESSAGE).update(key).digest() }),
      (key) => ours.hkdfExtract(name, key, { salt: MESSAGE }),
      [inRegisters('result, in 32-bit words')],
    ),
  ),
  ...(['sha256', 'sha512', 'blake2b512'] as const).map((name) =>
    makesSecret(
      `hkdf with ${name}`,
      (key) => ({
        result: new Uint8Array(node.hkdfSync(name, key, MESSAGE, '', 80)),
        needles: { 'extracted key': node.createHmac(name, MESSAGE).update(key).digest() },
      }),
      (key) => ours.hkdf(name, key, derived),
      [inRegisters('result, in 32-bit words'), inRegisters('extracted key, in 32-bit words')],
    ),
  ),
  makesSecret(
    'blake3Kdf',
    (key) => ({ result: blake3(key, { context: Buffer.from(MESSAGE), dkLen: 32 }) }),
    (key) => ours.blake3Kdf(key, { context: MESSAGE, length: 32 }),
  ),
  ...HMAC_HASHES.map((name) =>
    makesSecret(
      `pbkdf2 with ${name}`,
      (key) => ({ result: node.pbkdf2Sync(key, MESSAGE, 3, 80, name) }),
      (key) => ours.pbkdf2(name, key, { ...derived, iterations: 3 }),
    ),
  ),
  makesSecret('scrypt', scryptOf, (key) => ours.scrypt(key, { ...derived, N: 16 })),
  ...untilCollected(
    makesSecret('pbkdf2Async', pbkdf2Of, (key) =>
      ours.pbkdf2Async('sha256', key, { ...derived, iterations: 3 }),
    ),
    JOB_INPUT,
  ),
  ...untilCollected(
    makesSecret('scryptAsync', scryptOf, (key) => ours.scryptAsync(key, { ...derived, N: 16 }), [POOL_STACK]),
    JOB_INPUT,
  ),
];

// Ciphers and hashes work in blocks, of which a longer piece could span two.
export const jobs: Job[] = all.map((job) => ({ pieceLength: 16, ...job }));
