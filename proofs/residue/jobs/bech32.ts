// Keys through bech32, and seeds through codex32. The search looks for the text in both cases, and for its
// 5-bit symbols, since that is the form in which the work is done.

import assert from 'node:assert/strict';
import { codex32 } from 'hardbytes/backup';
import { bech32, bytesToSymbols } from 'hardbytes/bech32';
import { readSecret } from 'hardbytes/io';
import { Secret } from 'hardbytes/secret';
import { type Context, EVERY_BACKEND, type Fixture, type Job, type Named } from '../job.ts';
import { handOver } from '../steps.ts';

const ALPHABET = 'qpzry9x8gf2tvdw0s3jn54khce6mua7l';
const ID = 'test';
/** The length of `ms1` and the public header. */
const HEADER = 9;
const AGE = ['age-secret-key-', { case: 'upper', limit: 1000 }] as const;

/** The needles of the secret part of a text, from `start` on. */
function formsOf(name: string, text: string, start: number): Named {
  const data = text.slice(start).toLowerCase();
  return {
    [name]: data,
    [`${name} in capitals`]: data.toUpperCase(),
    [`${name} as symbols`]: Uint8Array.from(data, (character) => ALPHABET.indexOf(character)),
  };
}

function miscopy(text: string, at: number): string {
  const other = ALPHABET[ALPHABET.indexOf(text[at].toLowerCase()) ^ 1];
  return text.slice(0, at) + (text === text.toUpperCase() ? other.toUpperCase() : other) + text.slice(at + 1);
}

function ageFixture(key: Buffer, output: 'text' | 'key'): Fixture {
  const text = bech32.codec(...AGE).encode(key);
  return {
    files: { text, damaged: miscopy(text, text.length - 1) },
    needles: formsOf('text', text, AGE[0].length + 1),
    outputs: { out: output === 'text' ? text : key },
  };
}

function wholeOf(key: Buffer, threshold: number): string {
  return codex32.encode(key, { id: ID, threshold }).exposeText();
}

/** Four shares of a 3-of-4 backup, one of another split, and each in turn with a kind of damage. */
function backupFixture(key: Buffer, output: (shares: string[]) => string | Buffer): Fixture {
  const split = (): string[] =>
    codex32.split(key, { id: ID, threshold: 3, count: 4 }).map((share) => share.exposeText());
  const shares = split();
  const [a, c, d, e] = shares;
  const damaged = {
    errors: miscopy(miscopy(a, 12), 30).toUpperCase().replace(/.{4}/g, '$& '),
    run: `${c.slice(0, 20)}${'?'.repeat(13)}${c.slice(33)}`,
    dropped: miscopy(d.slice(0, 25) + d.slice(26), 12),
    hopeless: [10, 12, 14, 16, 18, 20, 22].reduce(miscopy, e),
  };
  const forms = [wholeOf(key, 3), ...shares].map((text, i) => formsOf(`string ${i}`, text, HEADER));
  return {
    files: { a, c, d, e, stranger: split()[3], ...damaged },
    needles: Object.assign({}, ...forms),
    outputs: { out: output(shares) },
  };
}

/** Reads the files, runs `work` on them, wipes them, and hands over its result. */
function withFiles(names: string[], work: (given: Secret[], context: Context) => Secret): Job['run'] {
  return (context) => {
    const given = names.map((name) => readSecret(context.path(name)));
    const result = work(given, context);
    for (const secret of given) secret.wipe();
    handOver(context, result);
  };
}

function wiping<T>(secrets: Secret[], result: T): T {
  for (const secret of secrets) secret.wipe();
  return result;
}

function backupJobs(keyLength: number): Job[] {
  const jobs: Job[] = [
    {
      name: 'encode, decode',
      prepare: (key) => ({ needles: formsOf('text', wholeOf(key, 0), HEADER), outputs: { out: key } }),
      run: withFiles(['key'], ([key]) => {
        const text = codex32.encode(key, { id: ID, case: 'upper' });
        return wiping([text], codex32.decode(text).seed as Secret);
      }),
    },
    {
      name: 'split',
      prepare: (key) => ({ needles: formsOf('text', wholeOf(key, 3), HEADER), outputs: { out: key } }),
      run: withFiles(['key'], ([key], context) => {
        const shares = codex32.split(key, { id: ID, threshold: 3, count: 4 });
        for (const [i, share] of shares.entries()) {
          context.needle(`share ${i}`, share);
          const symbols = share.clone();
          symbols.edit((view) => {
            for (let at = 0; at < view.length; at++)
              view[at] = ALPHABET.indexOf(String.fromCharCode(view[at]));
          });
          context.needle(`share ${i} as symbols`, symbols);
          symbols.wipe();
        }
        return wiping(shares, codex32.combine(shares));
      }),
    },
    {
      name: 'combine, after failures',
      prepare: (key) => backupFixture(key, () => key),
      run: withFiles(['a', 'c', 'd', 'e', 'stranger', 'hopeless'], ([a, c, d, e, stranger, hopeless]) => {
        assert.throws(() => codex32.combine([a, c]), { code: 'invalid-shares' });
        assert.throws(() => codex32.combine([a, c, d, stranger]), { code: 'invalid-shares' });
        assert.throws(() => codex32.combine([a, c, hopeless]), { code: 'invalid-checksum' });
        return codex32.combine([a, c, d, e]);
      }),
    },
    {
      name: 'derive',
      prepare: (key) => backupFixture(key, (shares) => shares[3]),
      run: withFiles(['a', 'c', 'd'], (shares) => codex32.derive(shares, { index: 'e' })),
    },
    {
      name: 'repair',
      prepare: (key) => backupFixture(key, () => key),
      run: withFiles(['errors', 'run', 'dropped', 'hopeless'], (damaged) => {
        const shares = damaged.flatMap((share) => codex32.repair(share)).map(({ text }) => text);
        return wiping(shares, codex32.combine(shares));
      }),
      rounds: 30,
    },
  ];
  return jobs.map((job) => ({
    rounds: 300,
    ...job,
    name: `codex32, ${keyLength} bytes: ${job.name}`,
    keyLength,
  }));
}

export const jobs: Job[] = [
  {
    name: 'bech32: encode',
    backends: EVERY_BACKEND,
    prepare: (key) => ageFixture(key, 'text'),
    run: withFiles(['key'], ([key]) => key.encode(bech32.codec(...AGE))),
  },
  {
    name: 'bech32: decode, after failures',
    backends: EVERY_BACKEND,
    prepare: (key) => ageFixture(key, 'key'),
    run: withFiles(['text', 'damaged'], ([text, damaged]) => {
      assert.throws(() => Secret.decode(bech32.codec(...AGE), damaged), { code: 'invalid-checksum' });
      assert.throws(() => Secret.decode(bech32.codec('nsec'), text), { code: 'wrong-prefix' });
      return Secret.decode(bech32.codec(...AGE), text);
    }),
  },
  {
    // The kernel divides so long a message before it takes its checksum.
    name: 'bech32: encode and decode 400 bytes',
    backends: ['simd'],
    keyLength: 400,
    prepare: (key) => ageFixture(key, 'text'),
    run: withFiles(['text'], ([text]) => {
      const key = Secret.decode(bech32.codec(...AGE), text);
      const again = key.encode(bech32.codec(...AGE));
      key.wipe();
      return again;
    }),
  },
  {
    name: 'bech32: repair of bytes',
    prepare: (key) => ageFixture(key, 'text'),
    run: withFiles(['damaged'], ([damaged]) => {
      const repairs = damaged.use((view) => bech32.repair(view, { prefix: AGE[0] }));
      const [best, ...others] = repairs.map(({ text }) => Secret.take(text));
      return wiping(others, best);
    }),
    rounds: 30,
  },
  ...backupJobs(32),
  ...backupJobs(64),
  {
    name: 'control: symbols in an ordinary array',
    prepare: (key) => ({ needles: formsOf('text', wholeOf(key, 0), HEADER) }),
    run(context) {
      const key = readSecret(context.path('key'));
      context.keep(key.use(bytesToSymbols));
      key.wipe();
    },
    conditions: ['cold'],
    mustFind: ['text as symbols'],
  },
];
