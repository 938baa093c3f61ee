// The search for repairs, from the likeliest damage to the least.

import { allocatePinned } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { readAscii } from '../../engine/ascii.ts';
import { inCase } from '../alphabet.ts';
import { arenaBytes, withArena } from '../arena.ts';
import { MAX_PREFIX_LENGTH } from '../prefix.ts';
import type { Text } from '../read.ts';
import { type Copy, readCopy, withDashesOf } from './copy.ts';
import { ERROR_COST, mend, SEPARATOR, type Verdict } from './mend.ts';
import type { RepairRules } from './rules.ts';
import { type Edit, GAP, listEdits, type Slip, slipsOf, undo } from './slips.ts';

/** A suggestion, which passes its checksum. Show it to a person before using it. */
export interface Repair<Form = string> {
  /** Without blanks or dashes, in the form of the input and the case of most of its letters. */
  readonly text: Form;
  /** Empty if only blanks, dashes or case were amiss. */
  readonly edits: readonly Edit[];
  /**
   * The edits are within the code's guaranteed distance, so this is the original unless the damage went beyond
   * that distance. Never true of an insertion or a deletion, or where another suggestion is as close.
   */
  readonly certain: boolean;
}

interface Candidate extends Verdict {
  /** Pinned, and wiped when the search ends. */
  readonly ascii: Uint8Array;
  readonly edits: Edit[];
}

const NO_SLIP: Slip = { kind: 'none', at: -1 };

/** The text with no dashes, and with those that may belong to its prefix. */
function readCopies(text: Text, prefix: string | undefined): Copy[] {
  if (prefix?.includes('-')) return [withDashesOf(prefix, readCopy(text, 0)), readCopy(text, prefix.length)];
  if (prefix !== undefined) return [readCopy(text, 0)];
  const { characters } = readCopy(text, MAX_PREFIX_LENGTH);
  const bounds = [0, characters.indexOf(SEPARATOR), characters.lastIndexOf(SEPARATOR)];
  const copies = bounds.map((bound) => readCopy(text, Math.min(bound, MAX_PREFIX_LENGTH)));
  return copies.filter((copy, i) => i === 0 || copy.characters.length > copies[i - 1].characters.length);
}

/** Where the separator may stand. Any `1` may be it, since a later one may be a miscopied `l`. */
function separatorsOf(characters: Uint8Array, slip: Slip, prefix: string | undefined): number[] {
  if (prefix !== undefined) return [prefix.length];
  const lost = !characters.includes(SEPARATOR);
  const places: number[] = [];
  for (let at = Math.min(characters.length - 1, MAX_PREFIX_LENGTH); at > 0; at--) {
    if (characters[at] === SEPARATOR || (lost && (slip === NO_SLIP || characters[at] === GAP)))
      places.push(at);
  }
  // Each later `1` is an erasure, and no code here fills more than four under an unknown prefix.
  return lost ? places : places.slice(0, 5);
}

/** A free change to the prefix costs nothing, so the count of edits breaks a tie. */
function byDistance(a: Candidate, b: Candidate): number {
  return a.cost - b.cost || a.edits.length - b.edits.length;
}

/** Keeps the cheapest way to reach each text. */
function keep(found: Candidate[], candidate: Candidate): void {
  const { ascii } = candidate;
  const twin = found.findIndex(
    (other) => other.ascii.length === ascii.length && other.ascii.every((code, i) => code === ascii[i]),
  );
  if (twin < 0) found.push(candidate);
  else if (found[twin].guaranteed || byDistance(found[twin], candidate) <= 0) ascii.fill(0);
  else found.splice(twin, 1, candidate)[0].ascii.fill(0);
}

function search(text: Text, rules: RepairRules, found: Candidate[]): void {
  const copies = readCopies(text, rules.prefix);
  const attempt = (copy: Copy, slip: Slip, seekErrors: boolean): void => {
    const undone = undo(slip, copy.characters);
    const characters = arenaBytes(undone.length);
    for (const separator of separatorsOf(undone, slip, rules.prefix)) {
      characters.set(undone);
      const spent = slip === NO_SLIP ? 0 : ERROR_COST;
      const verdict = withArena(() => mend({ characters, separator, spent, seekErrors }, rules));
      if (verdict === undefined) continue;
      const ascii = allocatePinned(characters.length);
      for (let i = 0; i < ascii.length; i++) ascii[i] = inCase(characters[i], copy.upper);
      keep(found, { ...verdict, ascii, edits: listEdits(copy, slip, characters, typeof text === 'string') });
    }
  };
  const attemptSlips = (seekErrors: boolean): void => {
    for (const copy of copies) {
      for (const slip of slipsOf(copy)) withArena(() => attempt(copy, slip, seekErrors));
    }
  };

  for (const copy of copies) withArena(() => attempt(copy, NO_SLIP, true));
  // A slip turns a string into a near-random one, which a short checksum may take for one with errors.
  // So wherever errors were found, a slip that explains the text as well is sought too.
  if (!found.some(({ errors, guaranteed }) => guaranteed && errors === 0)) attemptSlips(false);
  if (found.length === 0) attemptSlips(true);
}

/** The repairs of `text`, best first. `toForm` copies ASCII that is wiped once it returns. */
export function suggest<Form>(
  text: Text,
  rules: RepairRules,
  toForm: (ascii: Uint8Array) => Form,
): Repair<Form>[] {
  const found: Candidate[] = [];
  try {
    withArena(() => search(text, rules, found));
    found.sort(byDistance);
    const unrivalled = found.length === 1 || found[0]?.cost < found[1]?.cost;
    return found.map(({ ascii, edits, guaranteed }, rank) => ({
      text: toForm(ascii),
      edits,
      certain: guaranteed && rank === 0 && unrivalled,
    }));
  } finally {
    for (const { ascii } of found) ascii.fill(0);
  }
}

/** The repairs of a string as strings, and of bytes as pinned bytes. */
export function repairText(text: Text, rules: RepairRules): Repair<string | Bytes>[] {
  return suggest(text, rules, (ascii) => {
    if (typeof text === 'string') return readAscii(ascii, 0, ascii.length);
    const copy = allocatePinned(ascii.length);
    copy.set(ascii);
    return copy;
  });
}
