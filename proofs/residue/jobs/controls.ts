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

/** For each form, the byte of the key that stands at `i`, and the pad that it is XORed with. */
const FORMS: Record<string, [from: (i: number) => number, pad: number]> = {
  reversed: [(i) => 31 - i, 0],
  'in 32-bit words': [(i) => i ^ 3, 0],
  'in 64-bit words': [(i) => i ^ 7, 0],
  'XOR 36': [(i) => i, 0x36],
  'XOR 5c': [(i) => i, 0x5c],
  'XOR 36, in 32-bit words': [(i) => i ^ 3, 0x36],
  'XOR 5c, in 32-bit words': [(i) => i ^ 3, 0x5c],
  'XOR 36, in 64-bit words': [(i) => i ^ 7, 0x36],
  'XOR 5c, in 64-bit words': [(i) => i ^ 7, 0x5c],
};

function keptAs(form: string): Job {
  const [from, pad] = FORMS[form];
  return {
    name: `a wiped key that is still held ${form}`,
    mustFind: [`key, ${form}`],
    conditions: ['cold'],
    batch: 'forms',
    run(context): void {
      const key = readPinned(context, 'key', 32);
      const copy = new Uint8Array(new ArrayBuffer(32));
      for (let i = 0; i < 32; i++) copy[i] = key[from(i)] ^ pad;
      key.fill(0);
      context.keep(copy);
    },
  };
}

export const jobs: Job[] = [
  ...Object.keys(FORMS).map(keptAs),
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
