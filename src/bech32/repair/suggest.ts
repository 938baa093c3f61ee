// The search for every original from which damage within the bounds leads to a text. It never stops at the first,
// since a suggestion is certain only if there is no other.

import { allocatePinned } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { scratchBytes, withScratchScope } from '../../core/scratch.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import { readAscii } from '../../engine/strings.ts';
import { DASH } from '../../reader/characters.ts';
import { inCase, lowered, symbolOf } from '../common/alphabet.ts';
import { MAX_PREFIX_LENGTH } from '../common/prefix.ts';
import type { Text } from '../common/read.ts';
import { columnsOf, times } from './algebra.ts';
import {
  correctReading,
  ERROR_COST,
  isLetter,
  isUnknown,
  passes,
  readWord,
  type Verdict,
} from './correct.ts';
import type { RepairRules } from './rules.ts';
import {
  type Edit,
  listEdits,
  MOVING_KINDS,
  type MovingKind,
  placeAfter,
  type Slip,
  slipsOf,
  undo,
} from './slips.ts';
import { type Copy, readCopies, SEPARATOR } from './typed-text.ts';

// Certainty needs every slip to be tried, with every error that may come with it. Moving a slip by one place changes
// at most two symbols, and the checksum is linear, so each place costs an update of the residue and not a pass
// over the string.

/**
 * The slips of one kind, after `separator`, that leave damage which the code can correct. It misses none, and
 * `correctReading` has the last word on each. Call it inside `withScratchScope`.
 */
function screenSlips(copy: Copy, kind: MovingKind, separator: number, rules: RepairRules): Slip[] {
  const typed = copy.characters;
  const start = separator + 1;
  const last = typed.length - { dropped: 0, extra: 1, swapped: 2 }[kind];
  if (start > last) return [];
  const firstSlip: Slip = { kind: kind === 'swapped' ? 'none' : kind, at: start };
  const reading = {
    characters: undo(firstSlip, typed, scratchBytes(typed.length + 1)),
    separator,
    slipped: true,
  };
  const read = readWord(reading, rules);
  if (read === undefined) return [];
  const { code, symbols, first, spent } = read;
  const { checksum } = code;
  // A `?` in an unknown prefix can be read in two ways, which only `correctReading` tells apart.
  const unscreened = read.erased[0] < separator;

  const residue = scratchBytes(checksum.length);
  passes(checksum, reading, symbols, residue);
  const columns = columnsOf(checksum, symbols.length);
  // The separator has no symbol, so the character at `at` is the symbol at `at - 1`.
  const put = (at: number, symbol: number): void => {
    const change = symbols[at - 1] ^ symbol;
    const column = (symbols.length - at) * residue.length;
    for (let row = 0; row < residue.length; row++) residue[row] ^= times(change, columns[column + row]);
    symbols[at - 1] = symbol;
  };
  const exchange = (at: number): void => {
    const symbol = symbols[at - 1];
    put(at, symbols[at]);
    put(at + 1, symbol);
  };

  const unreadable: number[] = [];
  for (let at = start; at < typed.length; at++) if (symbolOf(typed[at]) < 0) unreadable.push(at);
  // A corrector never reads its word, so this one takes the corrections and is thrown away.
  const word = scratchBytes(symbols.length - first);
  const fits = (slip: Slip): boolean => {
    const erasures = kind === 'dropped' ? [slip.at - 1 - first] : [];
    for (const at of unreadable) {
      if (kind !== 'extra' || at !== slip.at) erasures.push(placeAfter(slip, at) - 1 - first);
    }
    const room = code.capacity - spent - erasures.length;
    if (room < 0) return false;
    const damage = { checksum, word, residue, erasures };
    return unscreened || withScratchScope(() => code.correct(damage, Math.floor(room / ERROR_COST)));
  };

  const slips: Slip[] = [];
  for (let at = start; at <= last; at++) {
    if (kind === 'swapped' && typed[at] === typed[at + 1]) continue;
    if (kind === 'swapped') exchange(at);
    const slip = { kind, at };
    if (fits(slip)) slips.push(slip);
    if (at === last) break;
    // Either puts a swap back, or moves the gap on.
    if (kind === 'extra') put(at, symbolOf(typed[at]) & 31);
    else exchange(at);
  }
  return slips;
}

/** A suggestion, which passes its checksum. Show it to a person before using it. */
export interface Repair<Form = string> {
  /** A string that passes its checksum, without whitespace or dashes, in the case of most of the letters given. */
  readonly text: Form;
  /**
   * The changes, in order. Whitespace, dashes, case, look-alike letters, quotes and a URI around the string are not
   * edits.
   */
  readonly edits: readonly Edit[];
  /**
   * No other string leads to the text by damage within the documented bounds, so this is the original unless the
   * damage went beyond them. Never true of an insertion or a deletion, or where there is another suggestion.
   */
  readonly certain: boolean;
  /**
   * The check symbols that finding this did not use up. Each makes a chance match about 32 times rarer. At 0 nothing
   * has checked the result, even if it is `certain`: confirm it by other means.
   */
  readonly unspent: number;
}

interface Candidate extends Verdict {
  /** In scratch. */
  readonly ascii: Uint8Array;
  readonly edits: Edit[];
}

const NO_SLIP: Slip = { kind: 'none', at: -1 };

/** Each `1` after the separator is an erasure, and no code fills more than four under an unknown prefix. */
const MAX_SEPARATORS = 5;

/** The places of a `1` that may be the separator. It need not be the last, which may be a miscopied `l`. */
function typedSeparators(characters: Uint8Array): number[] {
  const places: number[] = [];
  for (let at = Math.min(characters.length - 1, MAX_PREFIX_LENGTH); at > 0; at--) {
    if (characters[at] === SEPARATOR && places.length < MAX_SEPARATORS) places.push(at);
  }
  return places;
}

/** The places where the separator may have been miscopied or dropped: all before the first `1`. */
function lostSeparators(characters: Uint8Array): number[] {
  const first = characters.indexOf(SEPARATOR);
  const count = Math.min(first < 0 ? characters.length : first, MAX_PREFIX_LENGTH);
  return Array.from({ length: count }, (_, i) => count - i);
}

/** Undoes a slip and corrects what is left, with the separator at a place of the result. */
type Attempt = (slip: Slip, separator: number) => Verdict | undefined;

/** Damage that only an unknown prefix hides. */
function attemptUnknownFrame(characters: Uint8Array, separators: readonly number[], attempt: Attempt): void {
  for (const at of lostSeparators(characters)) {
    if (at < characters.length && characters[at] !== SEPARATOR) attempt(NO_SLIP, at);
    attempt({ kind: 'dropped', at }, at);
  }
  for (const separator of separators) {
    for (let at = 0; at <= separator; at++) {
      if (separator < MAX_PREFIX_LENGTH) attempt({ kind: 'dropped', at, character: DASH }, separator + 1);
      if (at < separator && !isLetter(characters[at]) && !isUnknown(characters[at]))
        attempt({ kind: 'misread', at }, separator);
    }
  }
}

function attemptAll(copy: Copy, rules: RepairRules, attempt: Attempt): void {
  const { characters } = copy;
  const known = rules.prefix === undefined ? undefined : [rules.prefix.length];
  const separators = known ?? typedSeparators(characters);

  // 1. No slip, or one in the data.
  for (const separator of separators) {
    const inPlace = attempt(NO_SLIP, separator);
    for (const kind of MOVING_KINDS) {
      if (kind === 'swapped' && inPlace?.excludesSwaps) continue;
      for (const slip of withScratchScope(() => screenSlips(copy, kind, separator, rules)))
        attempt(slip, separator);
    }
  }

  // 2. A slip in the prefix or at the separator, which may move it.
  const last = known?.[0] ?? characters.lastIndexOf(SEPARATOR, MAX_PREFIX_LENGTH + 1);
  const scratch = scratchBytes(characters.length + 1);
  for (const slip of slipsOf(copy, last)) {
    for (const separator of known ?? typedSeparators(undo(slip, characters, scratch))) {
      if (slip.at <= separator) attempt(slip, separator);
    }
  }
  if (known === undefined) attemptUnknownFrame(characters, separators, attempt);
}

/** A free change to the prefix costs nothing, so the count of edits breaks a tie. */
function byDistance(a: Candidate, b: Candidate): number {
  return a.cost - b.cost || a.edits.length - b.edits.length;
}

/** Keeps one way to reach each text: a guaranteed one, or else the cheapest. */
function keep(found: Candidate[], candidate: Candidate): void {
  const { ascii } = candidate;
  const twin = found.findIndex(
    (other) =>
      other.ascii.length === ascii.length &&
      other.ascii.every((code, i) => lowered(code) === lowered(ascii[i])),
  );
  if (twin < 0) found.push(candidate);
  else if (
    (Number(found[twin].guaranteed) - Number(candidate.guaranteed) || byDistance(candidate, found[twin])) < 0
  )
    found[twin] = candidate;
}

/** Call it inside `withScratchScope`. */
function search(text: Text, rules: RepairRules): Candidate[] {
  const found: Candidate[] = [];
  for (const copy of readCopies(text, rules.prefix)) {
    const scratch = scratchBytes(copy.characters.length + 1);
    attemptAll(copy, rules, (slip, separator) => {
      const characters = undo(slip, copy.characters, scratch);
      const verdict = withScratchScope(() =>
        correctReading({ characters, separator, slipped: slip !== NO_SLIP }, rules),
      );
      if (verdict === undefined) return undefined;
      const ascii = scratchBytes(characters.length);
      for (let i = 0; i < ascii.length; i++) ascii[i] = inCase(characters[i], copy.upper);
      keep(found, { ...verdict, ascii, edits: listEdits(copy, slip, characters, typeof text === 'string') });
      return verdict;
    });
  }
  // Every valid bech32 string is one dropped and one wrong character from another, which ends in `p`. So the bounds
  // leave out damage with an error that happens to keep the checksum valid. A slip alone is still a rival.
  const intact = found.some((candidate) => candidate.intact);
  return found.filter(({ errors }) => !intact || errors === 0).sort(byDistance);
}

/**
 * The repairs of `text`, best first. `toForm` copies ASCII that is wiped once it returns. If it throws, `discard`
 * gets each copy that it made before.
 */
export function suggest<Form>(
  text: Text,
  rules: RepairRules,
  toForm: (ascii: Uint8Array) => Form,
  discard?: (form: Form) => void,
): Repair<Form>[] {
  if (discard !== undefined) checkStack(COLD_STACK);
  const repairs: Repair<Form>[] = [];
  try {
    return withScratchScope(() => {
      const found = search(text, rules);
      for (const { ascii, edits, guaranteed, unspent } of found) {
        repairs.push({ text: toForm(ascii), edits, certain: guaranteed && found.length === 1, unspent });
      }
      return repairs;
    });
  } catch (error) {
    for (const repair of repairs) discard?.(repair.text);
    throw error;
  }
}

function toPinned(ascii: Uint8Array): Bytes {
  const copy = allocatePinned(ascii.length);
  copy.set(ascii);
  return copy;
}

/** The repairs of `text` as strings. */
export function repairAsStrings(text: Text, rules: RepairRules): Repair<string>[] {
  return suggest(text, rules, (ascii) => readAscii(ascii, 0, ascii.length));
}

/** The repairs of a string as strings, and of bytes as pinned bytes. */
export function repairText(text: Text, rules: RepairRules): Repair<string | Bytes>[] {
  if (typeof text === 'string') return repairAsStrings(text, rules);
  return suggest(text, rules, toPinned, (bytes) => bytes.fill(0));
}
