// Seed words from and to files, and the seed that they give.

import assert from 'node:assert/strict';
import { createHash, pbkdf2Sync } from 'node:crypto';
import { entropyToMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { bip39, bip39Seed } from 'hardbytes/bip39';
import { readSecret, writeSecret } from 'hardbytes/io';
import type { Context, Fixture, Job } from '../job.ts';
import { handOver } from '../steps.ts';

function phraseOf(key: Buffer): string {
  return entropyToMnemonic(key, wordlist);
}

/** The phrase, and its indexes as the library holds them while it works. */
function needlesOf(key: Buffer): Record<string, Uint8Array | string> {
  const phrase = phraseOf(key);
  const indexes = Int32Array.from(phrase.split(' '), (word) => wordlist.indexOf(word));
  return { phrase, indexes: new Uint8Array(indexes.buffer) };
}

function reading(name: string, write: (words: string[]) => string, code?: RegExp): Job {
  return {
    name,
    rounds: 200,
    prepare(key): Fixture {
      const text = write(phraseOf(key).split(' '));
      return { files: { in: text }, needles: { ...needlesOf(key), text }, outputs: code ? {} : { out: key } };
    },
    run(context): void {
      if (code === undefined) handOver(context, readSecret(context.path('in'), { codec: bip39 }));
      else assert.throws(() => readSecret(context.path('in'), { codec: bip39 }), { code });
    },
  };
}

/** 24 words of the list whose checksum is wrong: the last three bits of entropy stay, and the checksum changes. */
function withWrongChecksum(words: string[]): string {
  return words.with(-1, wordlist[wordlist.indexOf(words[23]) ^ 1]).join(' ');
}

function seedFixture(spell: (digest: Buffer) => string): (key: Buffer) => Fixture {
  return (key) => {
    const phrase = phraseOf(key);
    const passphrase = spell(createHash('sha256').update(key).digest());
    const normalized = passphrase.normalize('NFKD');
    const seed = pbkdf2Sync(phrase, `mnemonic${normalized}`, 2048, 64, 'sha512');
    // HMAC's key is a short phrase itself, and the hash of one that passes a block.
    const hmacKey = phrase.length > 128 ? createHash('sha512').update(phrase).digest() : Buffer.from(phrase);
    return {
      files: { phrase, passphrase },
      needles: {
        ...needlesOf(key),
        passphrase,
        normalized,
        'passphrase as a string': Buffer.from(passphrase, 'utf16le'),
        seed,
        'seed in 32-bit words': Buffer.from(seed).swap32(),
        'HMAC key': hmacKey,
        'inner pad': hmacKey.map((byte) => byte ^ 0x36),
        'outer pad': hmacKey.map((byte) => byte ^ 0x5c),
      },
      outputs: { out: seed },
    };
  };
}

function deriveSeed(context: Context): void {
  const phrase = readSecret(context.path('phrase'));
  const passphrase = readSecret(context.path('passphrase'));
  handOver(context, bip39Seed(phrase, { passphrase }));
  phrase.wipe();
  passphrase.wipe();
}

const ascii = (digest: Buffer): string => digest.toString('base64');
const cyrillic = (digest: Buffer): string =>
  String.fromCharCode(...Array.from(digest, (byte) => 0x410 + (byte & 63)));

export const jobs: Job[] = [
  {
    name: 'the phrase as a string',
    mustFind: ['phrase'],
    conditions: ['cold'],
    prepare: (key) => ({ needles: needlesOf(key) }),
    run({ path, keep }): void {
      const key = readSecret(path('key'));
      keep(key.use(bip39.encode));
      key.wipe();
    },
  },
  reading('readSecret, a phrase', (words) => `${words.join(' ')}\n`),
  reading('readSecret, numbered capitals', (words) =>
    words.map((word, i) => `${i + 1}.\u00a0${word.toUpperCase()}\n`).join(''),
  ),
  reading('readSecret, an unknown word', (words) => words.with(-1, 'qqqq').join(' '), /invalid-character/),
  // For 1 key in 256 both halves are valid phrases, and the error says so.
  reading('readSecret, a wrong checksum', withWrongChecksum, /invalid-(checksum|format)/),
  {
    name: 'writeSecret, a phrase',
    rounds: 20,
    prepare: (key) => ({ needles: needlesOf(key), outputs: { text: `${phraseOf(key)}\n` } }),
    run({ path, churn }): void {
      const key = readSecret(path('key'));
      writeSecret(path('text'), key, { codec: bip39, overwrite: true });
      churn();
      key.wipe();
    },
  },
  { name: 'bip39Seed, 12 words', keyLength: 16, rounds: 10, prepare: seedFixture(ascii), run: deriveSeed },
  { name: 'bip39Seed, 24 words', rounds: 10, prepare: seedFixture(ascii), run: deriveSeed },
  { name: 'bip39Seed, a Cyrillic passphrase', rounds: 10, prepare: seedFixture(cyrillic), run: deriveSeed },
  {
    name: "OpenSSL's PBKDF2, with the passphrase in its salt",
    mustFind: ['passphrase'],
    conditions: ['cold'],
    prepare(key): Fixture {
      // Long enough that a piece outlasts what the allocator writes over a freed block.
      const passphrase = createHash('shake256', { outputLength: 600 }).update(key).digest('base64');
      return { files: { passphrase }, needles: { passphrase } };
    },
    run({ path }): void {
      const salt = readSecret(path('passphrase'));
      salt.use((view) => pbkdf2Sync('phrase', view, 2048, 64, 'sha512'));
      salt.wipe();
    },
  },
];
