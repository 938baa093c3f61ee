import { fromBech32, toBech32 } from '@exodus/bytes/bech32.js';
import { bech32 as scure } from '@scure/base';
import { codex32, mk1 } from 'hardbytes/backup';
import { bech32, type Repair } from 'hardbytes/bech32';
import { type AnyCase, benchCase, KEY_SIZES } from '../case.ts';
import { seededBytes } from '../random.ts';

const PREFIX = 'nsec';
const LIMIT = 8191;
const OPTIONS = { limit: LIMIT };
const codec = bech32.codec(PREFIX, OPTIONS);
const out = new Uint8Array(LIMIT);

type Damage = (text: string, seed: number) => string;

function put(text: string, at: number, characters: string): string {
  return text.slice(0, at) + characters + text.slice(at + 1);
}

/** Changes `count` characters, `step` apart, to `mark` or else to another of the alphabet. */
function overwrite(count: number, step: number, mark?: string): Damage {
  return (text, seed) => {
    let damaged = text;
    for (let i = 0, at = 10 + seed; i < count; i++, at += step)
      damaged = put(damaged, at, mark ?? (text[at] === 'q' ? 'p' : 'q'));
    return damaged;
  };
}

const dropped: Damage = (text, seed) => put(text, 28 + seed, '');
const extra: Damage = (text, seed) => put(text, 28 + seed, `x${text[28 + seed]}`);
const swapped: Damage = (text, seed) =>
  put(put(text, 28 + seed, text[29 + seed]), 29 + seed, text[28 + seed]);

function damages(errors: number, run: number): Record<string, Damage> {
  return {
    [`${errors} errors`]: overwrite(errors, 3),
    [`${2 * errors} erasures`]: overwrite(2 * errors, 2, '?'),
    ...(run > 0 && { [`run of ${run}`]: overwrite(run, 1, '?') }),
    swapped,
    dropped,
    extra,
    'dropped, with errors': (text, seed) => dropped(overwrite(errors - 1, 3)(text, seed), seed),
    'beyond repair': overwrite(10, 2),
  };
}

function repairCases(
  format: string,
  sizes: number[],
  classes: Record<string, Damage>,
  write: (bytes: Uint8Array) => string,
  repair: (text: string) => Repair[],
): AnyCase[] {
  return Object.entries(classes).map(([name, damage]) =>
    benchCase({
      name: `${format} repair: ${name}`,
      sizes,
      input(size, seed) {
        const original = write(seededBytes(size, seed));
        const damaged = damage(original, seed);
        if (repair(damaged).some(({ text }) => text === original) === (name === 'beyond repair')) {
          throw new Error(`${format} repair gives the wrong answer for: ${name}`);
        }
        return damaged;
      },
      ours: repair,
      peers: {},
    }),
  );
}

export const cases: AnyCase[] = [
  benchCase({
    name: 'bech32 encode',
    sizes: KEY_SIZES,
    target: 1.5,
    input: seededBytes,
    ours: (bytes) => bech32.encode(PREFIX, bytes, OPTIONS),
    peers: {
      '@exodus/bytes': (bytes) => toBech32(PREFIX, bytes, LIMIT),
      '@scure/base': (bytes) => scure.encode(PREFIX, scure.toWords(bytes), LIMIT),
    },
  }),
  benchCase({
    name: 'bech32 decode',
    sizes: KEY_SIZES,
    target: 1.5,
    input: (size, seed) => codec.encode(seededBytes(size, seed)),
    ours: (text) => bech32.decode(text, OPTIONS).bytes,
    peers: {
      '@exodus/bytes': (text) => fromBech32(text, LIMIT).bytes,
      '@scure/base': (text) => scure.fromWords(scure.decode(text as `${string}1${string}`, LIMIT).words),
    },
  }),
  benchCase({
    name: 'bech32 encodeInto',
    sizes: KEY_SIZES,
    input: seededBytes,
    ours: (bytes) => codec.encodeInto(bytes, out),
    peers: {},
    others: { copy: (bytes) => out.set(bytes) },
    resultsDiffer: true,
  }),
  benchCase({
    name: 'bech32 decodeInto',
    sizes: KEY_SIZES,
    input: (size, seed) => out.slice(0, codec.encodeInto(seededBytes(size, seed), out)),
    ours: (ascii) => codec.decodeInto(ascii, out),
    peers: {},
    others: { copy: (ascii) => out.set(ascii) },
    resultsDiffer: true,
  }),
  ...repairCases('bech32', [32, 48], damages(2, 0), (bytes) => bech32.encode(PREFIX, bytes), bech32.repair),
  ...repairCases(
    'codex32',
    [16, 64],
    damages(4, 13),
    (seed) => codex32.encode(seed, { id: 'test' }).exposeText(),
    codex32.repair,
  ),
  ...repairCases('mk1', [56], damages(4, 15), (bytes) => mk1.encodeBytes(bytes)[0], mk1.repair),
];
