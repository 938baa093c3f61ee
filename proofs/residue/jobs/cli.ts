// Keys through the command. It runs in the child's own process, which is searched once the command has returned.

import assert from 'node:assert/strict';
import { createHash, createHmac, createPrivateKey, createPublicKey, pbkdf2Sync, sign } from 'node:crypto';
import { closeSync, openSync } from 'node:fs';
import { codex32 } from 'hardbytes/backup';
import { bech32 } from 'hardbytes/bech32';
import { bip39 } from 'hardbytes/bip39';
import { base58, wif } from 'hardbytes/codecs';
import { readSecret } from 'hardbytes/io';
import { processHost } from '../../../src/cli/host.ts';
import { run } from '../../../src/cli/run.ts';
import type { Context, Fixture, Job } from '../job.ts';

/** Runs `line`, in which `@name` is a file of this run. Its streams are the files `data`, `out` and `err`. */
async function command({ path }: Context, line: string, status = 0): Promise<void> {
  const [stdout, stderr] = ['out', 'err'].map((name) => openSync(path(name), 'w'));
  const stdin = openSync(path('data'), 'a+');
  const argv = line.split(' ').map((word) => (word.startsWith('@') ? path(word.slice(1)) : word));
  assert.equal(await run(argv, { ...processHost(), stdin, stdout, stderr }), status);
  for (const fd of [stdin, stdout, stderr]) closeSync(fd);
}

/** Adds the file `name`, which only the child knows, as a needle. */
function seek(context: Context, name: string): void {
  const secret = readSecret(context.path(name));
  context.needle(name, secret);
  secret.wipe();
}

function job(name: string, prepare: (key: Buffer) => Fixture, steps: Job['run']): Job {
  return { name, prepare, run: steps, conditions: ['cold', 'warm'], rounds: 30 };
}

function hexFile(key: Buffer, out?: string | Buffer): Fixture {
  const hex = key.toString('hex');
  return {
    files: {
      in: `${hex}\n`,
      wide: Buffer.from(`\ufeff${hex}\r\n`, 'utf16le'),
      bad: `${hex}zz\n`,
      data: 'data',
    },
    needles: { hex },
    outputs: out === undefined ? {} : { out },
  };
}

function recoded(from: string, to: string): Fixture {
  return { files: { in: from }, needles: { from, to }, outputs: { out: `${to}\n` } };
}

function shareFile(key: Buffer, works: boolean): Fixture {
  const shares = codex32
    .split(key, { id: 'test', threshold: 2, count: 2 })
    .map((share) => share.exposeText());
  const typed = shares.map((share) => share.toUpperCase().replace(/.{4}/g, '$& '));
  const page = typed.map((share, i) => `Share ${i + 1}: ${works ? share : share.slice(0, -3)}\n`).join('\n');
  const needles = [...shares, ...typed].map((text, i) => [`share ${i}`, text.slice(12)]);
  return {
    files: { in: page },
    needles: { hex: key.toString('hex'), ...Object.fromEntries(needles) },
    outputs: works ? { out: `${key.toString('hex')}\n` } : {},
  };
}

/** The key as the entropy of seed words, with a passphrase in a file of its own. */
function wordsFile(key: Buffer): Fixture {
  const words = bip39.encode(key);
  const passphrase = createHmac('sha256', key).update('passphrase').digest('base64url');
  const seed = pbkdf2Sync(words, `mnemonic${passphrase}`, 2048, 64, 'sha512');
  return {
    files: { in: `${words}\n`, passphrase: `${passphrase}\n` },
    needles: { words, passphrase, seed },
    outputs: { out: seed },
  };
}

function testnetWif(privateKey: Buffer): string {
  return wif.encode({ version: 0xef, privateKey, compressed: false });
}

/** The key in PKCS #8 (RFC 8410, section 7), with the scalar and the prefix that Ed25519 expands it to. */
function ed25519File(key: Buffer, output: 'signature' | 'public key' | 'none'): Fixture {
  const der = Buffer.concat([Buffer.from('302e020100300506032b657004220420', 'hex'), key]);
  const privateKey = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' });
  const expanded = createHash('sha512').update(key).digest();
  const out =
    output === 'signature'
      ? sign(null, Buffer.from('data'), privateKey)
      : createPublicKey(privateKey).export({ format: 'pem', type: 'spki' });
  return {
    files: { in: privateKey.export({ format: 'pem', type: 'pkcs8' }), data: 'data' },
    needles: {
      base64: der.toString('base64').slice(24),
      scalar: expanded.subarray(1, 31),
      prefix: expanded.subarray(32),
    },
    outputs: output === 'none' ? {} : { out },
  };
}

function textFile(text: string): Fixture {
  return { files: { in: `${text}\n`, data: 'data' }, needles: { text: text.slice(16) } };
}

/** Makes a key in a text form, and seeks that text and its bytes. */
function generating(type: string, form: string, codec: string): Job {
  return job(
    `keygen ${type} --to ${form}`,
    () => ({}),
    async (context) => {
      await command(context, `keygen ${type} --to ${form} -f -o @text`);
      await command(context, `decode ${codec} @text`);
      seek(context, 'text');
      seek(context, 'out');
    },
  );
}

/** Seeks the last `length` characters of the file `name`, before `skip` more. What comes before them is public. */
function seekEnd(context: Context, name: string, length: number, skip: number): void {
  const file = readSecret(context.path(name));
  file.use((view) => context.needle(name, view.subarray(-length - skip, -skip)));
  file.wipe();
}

function withPassphrase(key: Buffer): Fixture {
  const passphrase = key.toString('base64url');
  return { files: { passphrase: `${passphrase}\n` }, needles: { passphrase } };
}

const signing: Job[] = [
  job(
    'sign with a PEM of Ed25519',
    (key) => ed25519File(key, 'signature'),
    (context) => command(context, 'sign -k @in'),
  ),
  job(
    'sign, with an option that the key refuses',
    (key) => ed25519File(key, 'none'),
    (context) => command(context, 'sign -k @in --padding pss', 2),
  ),
  job(
    'pubkey of a PEM of Ed25519',
    (key) => ed25519File(key, 'public key'),
    (context) => command(context, 'pubkey @in'),
  ),
  job(
    'verify, given a private key',
    (key) => ed25519File(key, 'none'),
    (context) => command(context, 'verify -k @in -s @data @data', 2),
  ),
  job(
    'sign with an nsec',
    (key) => textFile(bech32.encode('nsec', key)),
    (context) => command(context, 'sign -k @in'),
  ),
  job(
    'sign with a WIF',
    (key) => textFile(testnetWif(key)),
    (context) => command(context, 'sign -k @in --hash keccak256 --format recoverable'),
  ),
  job(
    'pubkey of hex',
    (key) => hexFile(key),
    (context) => command(context, 'pubkey @wide --type secp256k1'),
  ),
  job(
    'pubkey of an age identity',
    (key) => textFile(bech32.encode('age-secret-key-', key, { case: 'upper' })),
    (context) => command(context, 'pubkey @in'),
  ),
  generating('secp256k1', 'nsec', 'bech32'),
  generating('secp256k1', 'wif', 'wif'),
  generating('ed25519', 'hex', 'hex'),
  job(
    'keygen',
    () => ({}),
    async (context) => {
      await command(context, 'keygen -f -o @text');
      await command(context, 'decode bech32 @text');
      seekEnd(context, 'text', 58, 1);
      seek(context, 'out');
    },
  ),
  job(
    'keygen ed25519',
    () => ({}),
    async (context) => {
      await command(context, 'keygen ed25519 -f -o @text');
      seekEnd(context, 'text', 40, '\n-----END PRIVATE KEY-----\n'.length);
    },
  ),
  ...['keygen', 'keygen ed25519'].map(
    (line): Job => ({
      ...job(`${line}, with a passphrase`, withPassphrase, (context) =>
        command(context, `${line} --passphrase-file @passphrase`),
      ),
      conditions: ['cold'],
    }),
  ),
  job(
    'hmac --expect, with a wrong MAC',
    (key) => ({ ...hexFile(key), needles: { mac: createHmac('sha256', key).update('data').digest() } }),
    (context) => command(context, `hmac sha256 -k @in --expect ${'00'.repeat(32)}`, 1),
  ),
  job(
    'hmac with BLAKE2',
    (key) => hexFile(key),
    (context) => command(context, 'hmac blake2b512 -k @in'),
  ),
];

export const jobs: Job[] = [
  ...signing,
  job(
    'encode hex',
    (key) => hexFile(key, `${key.toString('hex')}\n`),
    (context) => command(context, 'encode hex @key'),
  ),
  job(
    'decode hex from UTF-16, to a file',
    (key) => hexFile(key, key),
    (context) => command(context, 'decode hex @wide -f -o @out'),
  ),
  job(
    'decode hex that is damaged',
    (key) => hexFile(key),
    (context) => command(context, 'decode hex @bad', 1),
  ),
  job(
    'decode bech32 to base58',
    (key) => recoded(bech32.encode('nsec', key), base58.encode(key)),
    (context) => command(context, 'decode bech32 @in --to base58'),
  ),
  job(
    'decode wif to wif',
    (key) => recoded(testnetWif(key), testnetWif(key)),
    (context) => command(context, 'decode wif @in --to wif'),
  ),
  job(
    'decode hex from a .env file',
    (key) => ({ ...hexFile(key, key), files: { in: `PORT=80\nAPP_KEY="${key.toString('hex')}"\n` } }),
    (context) => command(context, 'decode hex @in --variable APP_KEY'),
  ),
  job(
    'decode hex from quotes and comments',
    (key) => ({ ...hexFile(key, key), files: { in: `#key\n\u201c${key.toString('hex')}\u201d\n# end\n` } }),
    (context) => command(context, 'decode hex @in'),
  ),
  job(
    'encode a file that looks like hex',
    (key) => hexFile(key),
    (context) => command(context, 'encode wif @in', 1),
  ),
  job('split seed words, and combine its shares', wordsFile, async (context) => {
    await command(context, 'split -k 2 -n 2 @in --from bip39 --passphrase-file @passphrase -f -o @shares');
    await command(context, 'combine @shares --to raw');
    seek(context, 'shares');
  }),
  job(
    'split, given seed words for hex',
    (key) => ({ ...wordsFile(key), outputs: {} }),
    (context) => command(context, 'split -k 2 -n 2 @in', 1),
  ),
  job(
    'hmac',
    (key) => hexFile(key, `${createHmac('sha256', key).update('data').digest('hex')}\n`),
    (context) => command(context, 'hmac sha256 -k @in'),
  ),
  job(
    'combine',
    (key) => shareFile(key, true),
    (context) => command(context, 'combine @in'),
  ),
  job(
    'combine, damaged',
    (key) => shareFile(key, false),
    (context) => command(context, 'combine @in', 1),
  ),
  job(
    'split, and combine its shares',
    (key) => hexFile(key, key),
    async (context) => {
      await command(context, 'split -k 2 -n 2 @in -f -o @shares');
      await command(context, 'combine @shares --to raw');
      seek(context, 'shares');
    },
  ),
  job(
    'random',
    () => ({}),
    async (context) => {
      await command(context, 'random -f -o @text');
      await command(context, 'decode hex @text');
      seek(context, 'text');
      seek(context, 'out');
    },
  ),
  {
    name: 'control: inspect --reveal makes strings',
    prepare: (key) => hexFile(key),
    run: (context) => command(context, 'inspect --reveal @in'),
    conditions: ['cold'],
    mustFind: ['hex'],
  },
];
