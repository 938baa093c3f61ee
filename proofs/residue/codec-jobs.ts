// The jobs that any `Codec` must pass, on every back end.

import assert from 'node:assert/strict';
import type { Codec } from 'hardbytes';
import { readSecret } from 'hardbytes/io';
import { type Backend, type Context, EVERY_BACKEND, type Fixture, type Job, type Named } from './job.ts';
import { handOver } from './steps.ts';

/** From bytes to bytes, `auto` only chooses between these two. */
const FORMS: readonly Backend[] = ['portable', 'simd'];
/** Loops are optimized by the work that they have done, so a long key needs fewer rounds. */
const WARM_BYTES = 10_000;

/** The key as `bits`-bit digits, one a byte, as a codec may hold it between its steps. */
function digits(key: Buffer, bits: number): Buffer {
  const binary = [...key.subarray(0, 64)].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  return Buffer.from(
    binary.match(new RegExp(`.{${bits}}`, 'g'))?.map((digit) => Number.parseInt(digit, 2)) ?? [],
  );
}

function formsOf(key: Buffer, text: string): Named {
  return {
    text,
    'key reversed': Buffer.from(key).reverse(),
    'key in 32-bit words': Buffer.from(key).swap32(),
    'key in 4-bit digits': digits(key, 4),
    'key in 5-bit digits': digits(key, 5),
    'key in 6-bit digits': digits(key, 6),
  };
}

/** Jobs on keys of 32 bytes, and a decoding and an encoding at each of `lengths`, which are multiples of 4. */
export function codecJobs(name: string, codec: Codec, lengths: readonly number[] = []): Job[] {
  /** The file `text` holds the encoding after `damage`. `out` says what the job must hand over. */
  function fixture(
    out: 'key' | 'text' | undefined,
    damage = (text: string): string => text,
  ): (key: Buffer) => Fixture {
    return (key) => {
      const text = codec.encode(key);
      return {
        files: { text: damage(text) },
        needles: formsOf(key, text),
        outputs: out ? { out: { key, text }[out] } : {},
      };
    };
  }

  function decode(context: Context): void {
    handOver(context, readSecret(context.path('text'), { codec }));
  }

  function encode(context: Context): void {
    const key = readSecret(context.path('key'));
    handOver(context, key.encode(codec));
    key.wipe();
  }

  function refuse({ path }: Context): void {
    assert.throws(() => readSecret(path('text'), { codec }), { name: 'HardbytesError' });
  }

  /** What a failed call left in `out` stays there to be found. */
  function overflow({ path, keep }: Context): void {
    const text = readSecret(path('text'));
    const out = new Uint8Array(new ArrayBuffer(24));
    assert.throws(() => text.use((view) => codec.decodeInto(view, out)), { code: 'output-too-small' });
    keep(out);
    text.wipe();
  }

  /** Spare bits and checksums are errors that show only when all else is decoded. */
  function spoilEnd(text: string): string {
    const last = text.replace(/=+$/, '').length - 1;
    const spoilt = [...new Set(text)].map((char) => text.slice(0, last) + char + text.slice(last + 1));
    return (
      spoilt.find((candidate) => codec.tryDecode(candidate) === undefined) ?? `${text.slice(0, last)}\x7f`
    );
  }

  const once = { conditions: ['cold'] } as const;
  const jobs: Job[] = [
    { name: 'decode', prepare: fixture('key'), run: decode, backends: EVERY_BACKEND },
    { name: 'encode', prepare: fixture('text'), run: encode, backends: EVERY_BACKEND },
    {
      name: 'a stray character',
      prepare: fixture(undefined, (text) => `${text.slice(0, -3)}\x7f${text.slice(-2)}`),
      run: refuse,
      conditions: ['cold', 'warm'],
    },
    { name: 'a bad end', prepare: fixture(undefined, spoilEnd), run: refuse, ...once },
    { name: 'too little room', prepare: fixture(undefined), run: overflow, ...once },
    ...lengths.flatMap((keyLength): Job[] => {
      const sized = { keyLength, conditions: ['warm'], rounds: Math.ceil(WARM_BYTES / keyLength) } as const;
      return [
        { name: `decode ${keyLength} bytes`, prepare: fixture('key'), run: decode, ...sized },
        { name: `encode ${keyLength} bytes`, prepare: fixture('text'), run: encode, ...sized },
      ];
    }),
  ];
  return jobs.map((job) => ({
    backends: FORMS,
    rounds: 300,
    ...job,
    name: `${name}: ${job.name}`,
    // The codecs of a family share their code, so only the first of them could meet it cold.
    batch: /^[a-z]+\d*/i.exec(name)?.[0] ?? name,
  }));
}
