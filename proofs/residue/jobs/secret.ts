// Every call of `Secret` that handles its bytes, in every kind of memory.

import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { ByteArray, crc32 } from 'hardbytes/bytes';
import { hex } from 'hardbytes/codecs';
import { readSecret } from 'hardbytes/io';
import { type Memory, Secret } from 'hardbytes/secret';
import { collect } from '../collect.ts';
import { type Context, EVERY_BACKEND, type Job } from '../job.ts';
import { MEMORIES, whyNot } from '../memories.ts';
import { handOver } from '../steps.ts';

/** Takes the key, and returns a secret that holds it, having wiped all others. */
type Step = (key: Secret, context: Context, memory: Memory) => Secret | Promise<Secret>;

function fail(): never {
  throw new RangeError('on purpose');
}

const STEPS: Record<string, Step> = {
  'use, edit, borrow, inspect': async (key) => {
    key.use((view) => view.length);
    key.edit((view) => view.reverse().reverse().length);
    assert.match(inspect(key, { showHidden: true }), /Secret/);
    const loan = key.borrow();
    await Promise.resolve();
    loan.release();
    return key;
  },
  'a reading loan that is written to': (key) => {
    if (!key.protections.trapWrites) key.use((view) => view.reverse().length);
    return key;
  },
  'from, clone, expose, take': (key, _, memory) => {
    const copies = [key.use((view) => Secret.from(view, { memory })), key.clone()];
    const moved = Secret.take(copies[0].expose(), { memory });
    for (const copy of [key, ...copies]) copy.wipe();
    return Secret.kind('Key', { length: 32 }).take(moved);
  },
  'append, truncate': (key) => {
    const grown = key.clone();
    for (let i = 0; i < 4; i++) grown.append(key).append(grown);
    key.wipe();
    return grown.truncate(32);
  },
  'append that takes': (key, _, memory) => {
    const joined = Secret.create(0, () => {}, { memory });
    joined.append(key.expose(), { take: true }).append(key.expose().buffer, { take: true });
    return joined.append(key, { take: true }).truncate(32);
  },
  'take of an ArrayBuffer': (key, _, memory) => {
    const moved = Secret.take(key.expose().buffer, { memory });
    key.wipe();
    return moved;
  },
  xor: (key) => {
    const pad = Secret.random(32);
    const masked = pad.xor(key);
    key.wipe();
    const unmasked = masked.xor(pad);
    masked.wipe();
    pad.wipe();
    return unmasked;
  },
  crc32: (key) => {
    const long = key.clone();
    for (let i = 0; i < 5; i++) long.append(long);
    key.use((view) => crc32(view));
    long.use((view) => crc32(view));
    long.wipe();
    return key;
  },
  'encode, decode': (key) => {
    const text = key.encode(hex);
    const decoded = Secret.decode(hex, text);
    key.wipe();
    text.wipe();
    return decoded;
  },
  'a failed decode': (key) => {
    const text = key.encode(hex).append(Uint8Array.of(0x21, 0x21));
    assert.throws(() => Secret.decode(hex, text), { code: 'invalid-character' });
    text.wipe();
    return key;
  },
  equals: (key) => {
    const copy = key.clone();
    assert(key.equals(copy));
    key.wipe();
    return copy;
  },
  equalsHashed: (key) => {
    const copy = key.clone();
    assert(key.equalsHashed(copy));
    key.wipe();
    return copy;
  },
  'throws and a wipe under a loan': (key, _, memory) => {
    assert.throws(() => key.use(fail), RangeError);
    assert.throws(() => key.edit(fail), RangeError);
    const fillThenFail = (view: Uint8Array): never => {
      key.use((bytes) => view.set(bytes));
      fail();
    };
    assert.throws(() => Secret.create(32, fillThenFail, { memory }), RangeError);
    assert.throws(() => Secret.kind('Short', { length: 16 }).take(key), { code: 'invalid-length' });
    const copy = key.clone();
    const loan = copy.borrow();
    copy.wipe();
    loan.release();
    return key;
  },
};

function jobsIn(kind: string, memory: () => Memory): Job[] {
  const load = ({ path }: Context): Secret => readSecret(path('key'), { memory: memory() });
  const jobs: Job[] = [
    ...Object.entries(STEPS).map(
      ([name, step]): Job => ({
        name: `${kind}: ${name}`,
        rounds: 200,
        backends: ['equals', 'xor', 'crc32'].includes(name) ? EVERY_BACKEND : ['auto'],
        prepare: (key) => ({ needles: { hex: key.toString('hex') }, outputs: { out: key } }),
        run: async (context) => handOver(context, await step(load(context), context, memory())),
      }),
    ),
    {
      name: `${kind}: random`,
      rounds: 200,
      run({ churn, needle }): void {
        const key = Secret.random(32, { memory: memory() });
        churn();
        needle('random key', key);
        key.wipe();
      },
    },
    {
      name: `${kind}: forgotten, then collected`,
      conditions: ['cold'],
      run(context): Promise<void> {
        load(context);
        return collect();
      },
    },
    {
      name: `${kind}: live`,
      conditions: ['cold'],
      ...(kind === 'sealed' ? {} : { mustFind: ['key'] }),
      run: (context) => context.keep(load(context)),
    },
  ];
  return jobs.map((job) => ({ ...job, batch: kind, skip: () => whyNot(memory) }));
}

/** Leaves the key in arrays that nobody wipes: a first copy, the middle of a chain, and storage that grew. */
function forgetArrays({ path }: Context, show: (array: ByteArray) => unknown): Promise<void> {
  const key = readSecret(path('key'));
  key.use((view) => show(ByteArray.from(view).not().not().append(view)));
  key.wipe();
  return collect();
}

const ARRAY_JOBS: Job[] = [
  {
    name: 'ByteArray: forgotten, then collected',
    conditions: ['cold'],
    run: (context) => forgetArrays(context, () => undefined),
  },
  {
    name: 'ByteArray: collected while its view is kept',
    conditions: ['cold'],
    mustFind: ['key'],
    run: (context) => forgetArrays(context, (array) => context.keep(array.view())),
  },
];

export const jobs: Job[] = [
  ...Object.entries(MEMORIES).flatMap(([kind, make]) => jobsIn(kind, make)),
  ...ARRAY_JOBS,
];
