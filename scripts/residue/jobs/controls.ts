// The usual ways to handle a key. Each leaves a copy, which shows that the search can find one.

import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import type { Context, Fixture, Job } from '../job.ts';

function asHex(key: Buffer): Fixture {
  const hex = key.toString('hex');
  return { files: { 'key.hex': `${hex}\n` }, needles: { hex } };
}

function readPinned({ path }: Context, name: string, length: number): Uint8Array {
  const bytes = new Uint8Array(new ArrayBuffer(length));
  const fd = openSync(path(name), 'r');
  readSync(fd, bytes);
  closeSync(fd);
  return bytes;
}

export const jobs: Job[] = [
  {
    name: 'a live key',
    mustFind: ['key'],
    rounds: 10,
    run: (context) => context.keep(readPinned(context, 'key', 32)),
  },
  {
    name: 'a live two-byte string',
    mustFind: ['hex'],
    conditions: ['cold'],
    prepare: (key) => ({ ...asHex(key), files: { wide: Buffer.from(`€${key.toString('hex')}`, 'utf16le') } }),
    run(context): void {
      const bytes = readPinned(context, 'wide', 130);
      context.keep(Buffer.from(bytes.buffer).toString('utf16le'));
      bytes.fill(0);
    },
  },
  {
    name: 'readFileSync, Buffer.from(text, "hex"), fill(0)',
    mustFind: ['hex'],
    prepare: asHex,
    run({ path, churn }): void {
      const key = Buffer.from(readFileSync(path('key.hex'), 'utf8').trim(), 'hex');
      churn();
      key.fill(0);
    },
  },
  {
    name: 'new Uint8Array(32), a collection, fill(0)',
    mustFind: ['key'],
    conditions: ['churn'],
    run(context): void {
      const pinned = readPinned(context, 'key', 32);
      const key = new Uint8Array(32);
      for (let i = 0; i < 32; i++) key[i] = pinned[i];
      pinned.fill(0);
      context.churn();
      key.fill(0);
    },
  },
];
