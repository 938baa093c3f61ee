import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';

const leak = ({ keep, path }) => keep(readFileSync(path('key')));

export const jobs = [
  { name: 'leaks', run: leak },
  {
    name: 'leaks its own needle',
    run({ keep, needle }) {
      const share = randomBytes(32);
      needle('share', share);
      keep(share);
    },
  },
  { name: 'leaks a known copy', run: leak, known: [{ needle: 'key', reason: 'stated' }] },
  {
    name: 'leaks another copy than the known one',
    run: leak,
    known: [
      { needle: 'other', reason: 'stated' },
      { needle: 'key', reason: 'stated', onNode: (major) => major < 20 },
    ],
  },
  {
    name: 'leaks in another form or condition than the known one',
    run: leak,
    known: [
      { needle: 'key, reversed', reason: 'stated' },
      { needle: 'key', reason: 'stated', condition: 'warm' },
    ],
  },
  {
    name: 'gives a wrong result',
    prepare: (key) => ({ outputs: { out: key } }),
    run: ({ output }) => output('out', new Uint8Array(32)),
  },
  { name: 'crashes', run: () => Promise.reject(new Error('on purpose')) },
  { name: 'is a blind control', run() {}, mustFind: ['key'] },
  { name: 'cannot run', run: leak, skip: () => 'not here' },
].map((job) => ({ ...job, conditions: ['cold'] }));
