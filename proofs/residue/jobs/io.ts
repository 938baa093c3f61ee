// Keys from and to files, pipes and terminals.

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync, rmSync } from 'node:fs';
import { hex } from 'hardbytes/codecs';
import { promptSecret, type ReadOptions, readEnvSecret, readSecret, writeSecret } from 'hardbytes/io';
import type { Secret } from 'hardbytes/secret';
import type { Context, Fixture, Job } from '../job.ts';
import { handOver } from '../steps.ts';

/** The key in hex, saved in the file `in` as `save` spells it. */
function saved(save: (text: string) => string | Buffer): (key: Buffer) => Fixture {
  return (key) => {
    const text = key.toString('hex');
    return { files: { in: save(text) }, needles: { hex: text }, outputs: { out: key } };
  };
}

function readHex(context: Context): void {
  handOver(context, readSecret(context.path('in'), { codec: hex }));
}

function failing(
  name: string,
  save: (text: string) => string | Buffer,
  code: string,
  options: ReadOptions = { codec: hex },
): Job {
  return {
    name,
    prepare: (key) => ({ ...saved(save)(key), outputs: {} }),
    run: ({ path }) => assert.throws(() => readSecret(path('in'), options), { code }),
  };
}

/** A job that reads the file `in` with `read`, and must get the key, or with `asText` its hex. */
function reading(
  name: string,
  save: (text: string) => string | Buffer,
  read: (path: string) => Secret,
  asText = false,
): Job {
  return {
    name,
    prepare: (key) => ({ ...saved(save)(key), outputs: { out: asText ? key.toString('hex') : key } }),
    run: (context) => handOver(context, read(context.path('in'))),
  };
}

function inUtf16(text: string): Buffer {
  return Buffer.from(`\ufeff${text}\r\n`, 'utf16le');
}

function fullWidth(text: string): string {
  return text.replace(/./g, (char) => String.fromCharCode(char.charCodeAt(0) + 0xfee0));
}

function throughEnvironment(path: string): Secret {
  process.env.APP_KEY_FILE = path;
  return readEnvSecret('APP_KEY', { codec: hex });
}

function typed(name: string, keys: (text: string) => string, code?: string): Job {
  return {
    name,
    terminal: true,
    conditions: ['cold', 'churn'],
    prepare: (key) => ({
      typed: keys(key.toString('hex')),
      needles: { hex: key.toString('hex') },
      outputs: code === undefined ? { out: key } : {},
    }),
    run(context): void {
      if (code === undefined) handOver(context, promptSecret('Key: ', { codec: hex }));
      else assert.throws(() => promptSecret('Key: ', { codec: hex }), { code });
    },
  };
}

export const jobs: Job[] = [
  {
    name: 'readSecret, raw',
    prepare: (key) => ({ outputs: { out: key } }),
    run: (context) => handOver(context, readSecret(context.path('key'))),
  },
  {
    name: 'readSecret, hex with a BOM and CR LF',
    prepare: saved((text) => `\ufeff${text}\r\n`),
    run: readHex,
  },
  {
    name: 'readSecret, hex in UTF-16',
    prepare: saved(inUtf16),
    run: readHex,
  },
  {
    name: 'readSecret, 5,000 bytes in hex from a pipe',
    keyLength: 5000,
    conditions: ['cold', 'churn'],
    prepare: saved((text) => text),
    run(context): void {
      execFileSync('mkfifo', [context.path('pipe')]);
      spawn('cp', [context.path('in'), context.path('pipe')], { stdio: 'ignore' }).unref();
      handOver(context, readSecret(context.path('pipe'), { codec: hex }));
    },
  },
  {
    name: 'readSecret, a comment, quotes and 0x',
    prepare: saved((text) => `# key\n"0x${text}"\n`),
    run: readHex,
  },
  {
    name: 'readSecret, full-width letters and an escape',
    prepare: saved((text) => `${fullWidth(text)}\\n`),
    run: readHex,
  },
  reading('readSecret, text in UTF-16', inUtf16, (path) => readSecret(path, { text: true }), true),
  reading(
    'readSecret, a variable in hex',
    (text) => `PORT=80\nexport APP_KEY="${text}" # note\n`,
    (path) => readSecret(path, { variable: 'APP_KEY', codec: hex }),
  ),
  reading(
    'readSecret, a variable as it is, in UTF-16',
    (text) => inUtf16(`OTHER='${text}'\nAPP_KEY=${text}`),
    (path) => readSecret(path, { variable: 'APP_KEY' }),
    true,
  ),
  reading('readEnvSecret, through _FILE', (text) => `${text}\n`, throughEnvironment),
  {
    // The environment keeps the text. The key itself must be gone.
    name: 'readEnvSecret, the decoded key',
    prepare: (key) => ({ files: { in: key.toString('hex') }, outputs: { out: key } }),
    run(context): void {
      process.env.APP_TEXT = readFileSync(context.path('in'), 'latin1');
      handOver(context, readEnvSecret('APP_TEXT', { codec: hex }));
    },
  },
  failing('readSecret, two keys', (text) => `# keys\n${text}\n${text}\n`, 'invalid-character'),
  failing('readSecret, a .env file without variable', (text) => `APP_KEY=${text}\n`, 'invalid-character'),
  failing('readSecret, a variable with a stray character', (text) => `A="${text}!!"`, 'invalid-character', {
    variable: 'A',
    codec: hex,
  }),
  failing('readSecret, a variable that is refused halfway', (text) => `A=${text}$B`, 'invalid-format', {
    variable: 'A',
  }),
  failing('readSecret, text with a control character', (text) => `${text}\x01`, 'invalid-character', {
    text: true,
  }),
  failing('readSecret, a stray character', (text) => `${text}!!\n`, 'invalid-character'),
  failing(
    'readSecret, UTF-16 cut short',
    (text) => Buffer.from(`${text}0`, 'utf16le').subarray(0, -1),
    'invalid-length',
  ),
  {
    name: 'readSecret, a descriptor past the limit',
    run({ path }): void {
      const fd = openSync(path('key'), 'r');
      assert.throws(() => readSecret(fd, { limit: 31 }), { code: 'too-long' });
      closeSync(fd);
    },
  },
  {
    name: 'writeSecret, raw and hex, then onto a name that is taken',
    rounds: 20,
    prepare: (key) => ({
      needles: { hex: key.toString('hex') },
      outputs: { raw: key, text: `${key.toString('hex')}\n` },
    }),
    run({ path, churn }): void {
      const key = readSecret(path('key'));
      rmSync(path('text'), { force: true });
      writeSecret(path('raw'), key, { overwrite: true });
      churn();
      writeSecret(path('text'), key, { codec: hex });
      assert.throws(() => writeSecret(path('text'), key, { codec: hex }), { code: 'file-exists' });
      key.wipe();
    },
  },
  typed('promptSecret, pasted and corrected', (text) => `${text}\x15${text}é\x7f\r`),
  typed('promptSecret, cancelled', (text) => `${text}\x03`, 'cancelled'),
];
