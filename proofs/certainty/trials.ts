// Seeded trials of repair: make a valid string, damage it within the bounds, and see what is said of it.

import type { codex32, mk1 } from '../../src/backup/index.ts';
import { CASHADDR } from '../../src/bech32/common/checksum.ts';
import type { bech32, bech32m, createBech32, Repair } from '../../src/bech32/index.ts';
import { Random } from '../fuzz/random.ts';
import { damage, type Original } from './damage.ts';

/** The build under test. */
export interface Library {
  readonly bech32: typeof bech32;
  readonly bech32m: typeof bech32m;
  readonly createBech32: typeof createBech32;
  readonly codex32: typeof codex32;
  readonly mk1: typeof mk1;
}

export interface Counts {
  trials: number;
  /** The first suggestion was certain. */
  certain: number;
  /** There was more than one suggestion. */
  rivalled: number;
  /** A slip and an error left a valid string, which the bounds leave out. These count as neither wrong nor missed. */
  unseen: number;
  /** A suggestion was certain and not the original. */
  wrong: number;
  /** The original was not listed. */
  missed: number;
  /** What `wrong` would be under a weaker rule, which trusts a first suggestion that only replaces characters. */
  control: number;
}

export interface Results {
  /** By format and kind of damage. */
  readonly rows: Map<string, Counts>;
  /** The first few trials that were wrong or missed. */
  readonly failures: string[];
}

interface Subject extends Original {
  readonly name: string;
  repair(text: string): Repair[];
}

const PREFIXES: readonly string[] = ['nsec', 'nsec', 'bc', 'a', 'cosmos', 'age-secret-key-'];
const MAX_FAILURES = 10;

export function noCounts(): Counts {
  return { trials: 0, certain: 0, rivalled: 0, unseen: 0, wrong: 0, missed: 0, control: 0 };
}

function bech32Subject(random: Random, format: Library['bech32'], checkLength: number): Subject {
  const prefix = random.pick(PREFIXES);
  const prefixKnown = random.oneIn(2);
  const count = random.oneIn(16) ? random.int(80, 200) : random.pick([33, 52, 52, 53, random.int(8, 83)]);
  const long = count + checkLength > 89;
  const symbols = random.noise(count).map((byte) => byte & 31);
  const capacity = long ? 3 : 4;
  return {
    name: `${format.name}${long ? ', long' : ''}${prefixKnown ? '' : ', no prefix'}`,
    text: format.encodeSymbols(prefix, symbols, { limit: Number.POSITIVE_INFINITY }),
    capacity,
    run: capacity,
    prefixKnown,
    repair: (text) => format.repair(text, prefixKnown ? { prefix } : {}),
  };
}

function backupSubject(name: string, text: string, repair: Subject['repair']): Subject {
  const long = text.length >= 99;
  return {
    name: long ? `${name}, long` : name,
    text,
    capacity: 8,
    run: long ? 15 : 13,
    prefixKnown: true,
    repair,
  };
}

function subjectsOf(library: Library): ((random: Random) => Subject)[] {
  const { codex32, mk1 } = library;
  const own = library.createBech32({ name: 'own', length: 8, generator: CASHADDR.generator, target: 1n });
  const share = (random: Random): Subject => {
    const secret = codex32.encode(random.noise(random.pick([16, 16, 20, 24, 28, 32, 64])), { id: 'test' });
    const text = secret.exposeText();
    secret.wipe();
    return backupSubject('codex32', text, codex32.repair);
  };
  const card = (random: Random): Subject =>
    backupSubject('mk1', random.pick(mk1.encodeBytes(random.noise(random.int(8, 100)))), mk1.repair);
  // Short checksums are the ones that chance can fool, so they get most of the trials.
  const formats = [...Array(4).fill(library.bech32), ...Array(3).fill(library.bech32m), own];
  return [
    ...formats.map((format) => (random: Random) => bech32Subject(random, format, format === own ? 8 : 6)),
    share,
    card,
  ];
}

/** Runs the trials numbered from `from` up to `to`. Each depends on its number alone. */
export function runTrials(library: Library, from: number, to: number): Results {
  const subjects = subjectsOf(library);
  const results: Results = { rows: new Map(), failures: [] };
  for (let number = from; number < to; number++) {
    const random = new Random(`certainty ${number}`);
    const subject = random.pick(subjects)(random);
    const { kind, errors, text } = damage(random, subject);
    const repairs = subject.repair(text);
    const [best] = repairs;
    const unseen = errors && best?.edits.length === 0;
    const wrong = !unseen && repairs.some((repair) => repair.certain && repair.text !== subject.text);
    const missed = !unseen && repairs.every((repair) => repair.text !== subject.text);

    const row = `${subject.name}: ${kind}`;
    const counts = results.rows.get(row) ?? noCounts();
    results.rows.set(row, counts);
    counts.trials++;
    counts.certain += Number(best?.certain === true);
    counts.rivalled += Number(repairs.length > 1);
    counts.unseen += Number(unseen);
    counts.wrong += Number(wrong);
    counts.missed += Number(missed);
    counts.control += Number(
      !unseen && best?.text !== subject.text && best?.edits.every((edit) => edit.kind === 'replace') === true,
    );
    if ((wrong || missed) && results.failures.length < MAX_FAILURES) {
      results.failures.push(
        `trial ${number} (${row}) ${wrong ? 'is wrong' : 'missed'}: ${subject.text} as ${text}`,
      );
    }
  }
  return results;
}

export function totalOf({ rows }: Results): Counts {
  const total = noCounts();
  for (const counts of rows.values()) {
    for (const key of Object.keys(total) as (keyof Counts)[]) total[key] += counts[key];
  }
  return total;
}
