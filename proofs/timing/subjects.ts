import { randomBytes, randomInt } from 'node:crypto';
import { interpolate } from '../../src/backup/codex32/shamir.ts';
import { INDEX_AT } from '../../src/backup/codex32/share.ts';
import { codex32 } from '../../src/backup/index.ts';
import { bech32 } from '../../src/bech32/index.ts';
import { bip39 } from '../../src/bip39/index.ts';
import { compare, equals, xor } from '../../src/bytes/index.ts';
import { base32, base58, base58xmr, base64, type Codec, hex } from '../../src/codecs/index.ts';
import { withScratchScope } from '../../src/core/scratch.ts';
import { Secret } from '../../src/secret/index.ts';
import { utf8 } from '../../src/text/index.ts';
import type { Experiment } from './measure.ts';

export interface Subject {
  readonly name: string;
  /** A control that must be caught. */
  readonly leaks?: boolean;
  prepare(): Experiment;
}

/**
 * A guess that is wrong in its last bit alone against random guesses, where an early exit differs most. The answer is
 * no secret and the engine branches on it, so `equals` must give the same one in both classes.
 */
function guesses(name: string, size: number, against: (key: Uint8Array) => Experiment['run']): Subject {
  return {
    name: `${name} ${size}`,
    prepare(): Experiment {
      const key = Uint8Array.from(randomBytes(size));
      const fixed = key.with(-1, key[size - 1] ^ 1);
      return { fixed, random: () => randomBytes(size), run: against(key) };
    },
  };
}

/** Zeros against noise: a branch on a digit always goes one way for the first, and is mispredicted for the second. */
function contents(name: string, size: number, run: Experiment['run']): Subject {
  return {
    name: `${name} ${size}`,
    prepare: () => ({ fixed: new Uint8Array(size), random: () => randomBytes(size), run }),
  };
}

const out = new Uint8Array(4096);

/** `lead` gives the first byte, where a format shows something of it by design. */
function codecSubjects(name: string, codec: Codec, size: number, lead?: () => number): Subject[] {
  const led = (bytes: Uint8Array): Uint8Array => (lead === undefined ? bytes : bytes.fill(lead(), 0, 1));
  const fixed = led(new Uint8Array(size));
  const random = (): Uint8Array => led(randomBytes(size));
  const text = (bytes: Uint8Array): Uint8Array => Buffer.from(codec.encode(bytes));
  return [
    {
      name: `${name}.encodeInto ${size}`,
      prepare: () => ({ fixed, random, run: (bytes) => codec.encodeInto(bytes, out) }),
    },
    {
      name: `${name}.decodeInto ${size}`,
      prepare: () => ({
        fixed: text(fixed),
        random: () => text(random()),
        run: (ascii) => codec.decodeInto(ascii, out),
      }),
    },
  ];
}

/** Three shares of 58 symbols, as of a 32-byte seed. Their indexes are public, and the same in both classes. */
function interpolation(): Experiment {
  const length = 58;
  const indexed = (symbols: Uint8Array): Uint8Array =>
    symbols.map((symbol, at) => (at % length === INDEX_AT ? Math.ceil(at / length) : symbol & 31));
  let shares: Uint8Array[] | undefined;
  return {
    fixed: indexed(new Uint8Array(3 * length)),
    random: () => indexed(randomBytes(3 * length)),
    run(symbols): unknown {
      shares ??= [0, 1, 2].map((i) => symbols.subarray(i * length, (i + 1) * length));
      return withScratchScope(() => interpolate(shares as Uint8Array[], 16)[0]);
    },
  };
}

/** The whole way from two shares to the seed: alphabet, checksum, interpolation and regrouping. */
function combination(): Experiment {
  const sharesOf = (seed: Uint8Array): Uint8Array =>
    Buffer.concat(codex32.split(seed, { id: 'test', threshold: 2, count: 2 }).map((share) => share.expose()));
  const fixed = sharesOf(new Uint8Array(32));
  const half = fixed.length / 2;
  return {
    fixed,
    random: () => sharesOf(randomBytes(32)),
    run: (both) => codex32.combine([both.subarray(0, half), both.subarray(half)]).wipe(),
  };
}

/** ASCII against a random mix of ASCII and two-byte sequences. Both are valid. */
function validation(): Experiment {
  const pair = (): string => (randomInt(2) ? 'ab' : String.fromCharCode(randomInt(0x80, 0x800)));
  return {
    fixed: utf8.toBytes('a'.repeat(32)),
    random: () => utf8.toBytes(Array.from({ length: 16 }, pair).join('')),
    run: utf8.isValid,
  };
}

/** One phrase against random phrases of the same length in characters, which shows by design. Word lengths differ. */
function phraseSubjects(): Subject[] {
  const text = (entropy: Uint8Array): Uint8Array => Buffer.from(bip39.encode(entropy));
  function classes(form: (entropy: Uint8Array) => Uint8Array): Omit<Experiment, 'run'> {
    const fixed = new Uint8Array(16).fill(0x7f);
    const { length } = text(fixed);
    const pool: Uint8Array[] = [];
    while (pool.length < 512) {
      const entropy = randomBytes(16);
      if (text(entropy).length === length) pool.push(form(entropy));
    }
    return { fixed: form(fixed), random: () => pool[randomInt(pool.length)] };
  }
  return [
    {
      name: 'bip39.encodeInto 16',
      prepare: () => ({ ...classes((entropy) => entropy), run: (entropy) => bip39.encodeInto(entropy, out) }),
    },
    {
      name: 'bip39.decodeInto 16',
      prepare: () => ({ ...classes(text), run: (ascii) => bip39.decodeInto(ascii, out) }),
    },
  ];
}

function earlyExit(key: Uint8Array): Experiment['run'] {
  return (guess) => {
    for (let i = 0; i < key.length; i++) if (guess[i] !== key[i]) return false;
    return true;
  };
}

function branchingHex(bytes: Uint8Array): void {
  for (let i = 0; i < 2 * bytes.length; i++) {
    const digit = (bytes[i >> 1] >> (4 - 4 * (i & 1))) & 15;
    out[i] = digit < 10 ? 0x30 + digit : 0x57 + digit;
  }
}

/** The first two must be caught. The third is the leaky comparison with one input in both classes, and must not be. */
export const CONTROLS: readonly Subject[] = [
  { ...guesses('control: early exit', 16, earlyExit), leaks: true },
  { ...contents('control: branching hex', 32, branchingHex), leaks: true },
  {
    name: 'control: same input 16',
    prepare(): Experiment {
      const fixed = Uint8Array.from(randomBytes(16));
      return { fixed, random: () => fixed.slice(), run: earlyExit(fixed.slice()) };
    },
  },
];

/** Sizes lie on both sides of the point where `auto` changes from plain code to a kernel. */
export const SUBJECTS: readonly Subject[] = [
  ...[12, 32, 512].flatMap((size) => {
    const result = new Uint8Array(size);
    return [
      guesses('equals', size, (key) => (guess) => equals(key, guess)),
      guesses('compare', size, (key) => (guess) => compare(key, guess)),
      guesses('xor', size, (key) => (bytes) => xor(key, bytes, { out: result })),
    ];
  }),
  guesses('Secret.equals', 32, (key) => {
    const secret = Secret.from(key);
    return (guess) => secret.equals(guess);
  }),
  ...Object.entries({ hex, base32, base64 }).flatMap(([name, codec]) =>
    [32, 512].flatMap((size) => codecSubjects(name, codec, size)),
  ),
  ...codecSubjects('base64 in either alphabet', base64.with({ alphabet: 'either' }), 32),
  // The text shows the count of leading zeros, and its own length. From 0x10 on, 32 bytes always take 44 digits.
  ...codecSubjects('base58', base58, 32, () => randomInt(0x10, 0x100)),
  ...codecSubjects('base58xmr', base58xmr, 32),
  ...codecSubjects('bech32', bech32.codec('nsec'), 32),
  ...phraseSubjects(),
  contents('codex32.encode', 32, (seed) => codex32.encode(seed, { id: 'test' }).wipe()),
  { name: 'codex32 interpolation 32', prepare: interpolation },
  { name: 'codex32.combine 32', prepare: combination },
  { name: 'utf8.isValid 32', prepare: validation },
];
