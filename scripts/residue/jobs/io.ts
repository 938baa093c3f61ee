// Keys from and to files, pipes and terminals.

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, openSync, rmSync } from 'node:fs';
import { hex } from 'hardbytes/codecs';
import { promptSecret, readSecret, writeSecret } from 'hardbytes/io';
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

function failing(name: string, save: (text: string) => string | Buffer, code: string): Job {
  return {
    name,
    prepare: (key) => ({ ...saved(save)(key), outputs: {} }),
    run: ({ path }) => assert.throws(() => readSecret(path('in'), { codec: hex }), { code }),
  };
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
    prepare: saved((text) => Buffer.from(`\ufeff${text}\r\n`, 'utf16le')),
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
