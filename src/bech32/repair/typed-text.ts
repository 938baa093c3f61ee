// A string as a person copied it: with blanks, dashes, either case, look-alikes and unreadable characters, and
// perhaps in quotes or in a URI.

import { HardbytesError } from '../../core/errors.ts';
import { scratchBytes } from '../../core/scratch.ts';
import { DASH, fold, isBlank } from '../../reader/characters.ts';
import { characterAt, detectForm, pointOf, sizeOf } from '../../reader/encoding.ts';
import { startOf, unquote } from '../../reader/layout.ts';
import { CASE_BIT, inCase, lowered } from '../common/alphabet.ts';
import { MAX_PREFIX_LENGTH } from '../common/prefix.ts';
import type { Text } from '../common/read.ts';
import { findInUri } from '../formats/uri.ts';

/** The most characters that repair works on. */
const MAX_CHARACTERS = 1024;
/** The longest input, with its blanks and dashes. */
const MAX_INPUT: number = 4 * MAX_CHARACTERS;
/** The most letters in a ligature. */
const MAX_FOLDED = 3;

export const SEPARATOR = 0x31;
export const QUESTION_MARK = 0x3f;
/** Stands for any character that is not printable ASCII. */
export const UNREADABLE = 0x7f;

/** The characters that count, and where each stood. */
export interface Copy {
  /** Printable ASCII in lower case or {@link UNREADABLE}, in scratch. */
  readonly characters: Uint8Array;
  /** The position of each in the input, and then the position just after the last. */
  readonly positions: readonly number[];
  /** `CASE_BIT` if most letters were capitals, or 0. */
  readonly upper: number;
  /** Slips are sought from here on. Before it are dashes that the input may not have, so no edit can name them. */
  readonly slipsFrom: number;
}

/** The input without its blanks, each character as the ASCII that it looks like, and where each starts and ends. */
interface Visible {
  readonly codes: Uint8Array;
  readonly starts: readonly number[];
  readonly ends: readonly number[];
}

export function checkRepairLength(length: number, limit = MAX_CHARACTERS): void {
  if (length > limit) {
    throw new HardbytesError(
      'too-long',
      `errors are sought in at most ${MAX_CHARACTERS} characters: give one string at a time`,
    );
  }
}

function readVisible(text: Text): Visible {
  checkRepairLength(text.length, MAX_INPUT);
  const form = detectForm(text);
  const codes = scratchBytes(MAX_FOLDED * text.length);
  const starts: number[] = [];
  const ends: number[] = [];
  for (let at = 0, end = 0; at < text.length; at = end) {
    const character = characterAt(text, at, form);
    end = at + sizeOf(character);
    let folded = fold(pointOf(character));
    if (isBlank(folded)) continue;
    do {
      const code = folded & 0xff;
      codes[starts.length] = code > 0x20 && code < 0x7f ? code : UNREADABLE;
      starts.push(at);
      ends.push(end);
      folded >>= 8;
    } while (folded !== 0);
  }
  return { codes: codes.subarray(0, starts.length), starts, ends };
}

/** What stands inside quotes and a URI, or `undefined` if there are neither. */
function unwrap({ codes, starts, ends }: Visible): Visible | undefined {
  const quoted = unquote(codes);
  const { start = 0, end = quoted.length } = findInUri(quoted) ?? {};
  if (end - start === codes.length) return undefined;
  const [from, to] = [start, end].map((at) => at + startOf(quoted, codes));
  return { codes: codes.subarray(from, to), starts: starts.slice(from, to), ends: ends.slice(from, to) };
}

/** Drops the dashes. A prefix may hold some, so those among the first `dashesKept` characters stay. */
function toCopy({ codes, starts, ends }: Visible, dashesKept: number): Copy {
  const characters = scratchBytes(codes.length);
  const positions: number[] = [];
  let capitalsAhead = 0;
  let end = 0;
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    if (code === DASH && positions.length >= dashesKept) continue;
    capitalsAhead += inCase(code, CASE_BIT) - code + (lowered(code) - code);
    characters[positions.length] = lowered(code);
    positions.push(starts[i]);
    end = ends[i];
  }
  checkRepairLength(positions.length);
  return {
    characters: characters.subarray(0, positions.length),
    positions: [...positions, end],
    upper: capitalsAhead > 0 ? CASE_BIT : 0,
    slipsFrom: 0,
  };
}

/** `copy`, which has no dashes, with those of `prefix` put back. */
function withDashesOf(prefix: string, copy: Copy): Copy {
  const characters = scratchBytes(copy.characters.length + prefix.length);
  const positions: number[] = [];
  for (let from = 0; from < copy.characters.length; ) {
    const restored = prefix.charCodeAt(positions.length) === DASH;
    characters[positions.length] = restored ? DASH : copy.characters[from];
    positions.push(copy.positions[restored ? from : from++]);
  }
  return {
    characters: characters.subarray(0, positions.length),
    positions: [...positions, ...copy.positions.slice(-1)],
    upper: copy.upper,
    slipsFrom: prefix.lastIndexOf('-') + 1,
  };
}

/** The text with no dashes, and with those that may belong to its prefix. */
function copiesOf(visible: Visible, prefix: string | undefined): Copy[] {
  const bare = toCopy(visible, 0);
  const dashed = prefix?.includes('-');
  const first = dashed ? withDashesOf(prefix as string, bare) : bare;
  if (prefix === undefined ? !visible.codes.includes(DASH) : !dashed) return [first];
  const { characters } = toCopy(visible, MAX_PREFIX_LENGTH);
  // An extra character makes a known prefix one longer. An unknown one ends at a `1`, if that was not lost.
  const bounds =
    prefix === undefined
      ? [characters.indexOf(SEPARATOR), characters.lastIndexOf(SEPARATOR)]
      : [prefix.length, prefix.length + 1];
  const copies = [first];
  for (const bound of bounds) {
    const copy = toCopy(visible, bound < 0 ? MAX_PREFIX_LENGTH : Math.min(bound, MAX_PREFIX_LENGTH + 1));
    if (copies.every((other) => other.slipsFrom > 0 || other.characters.length < copy.characters.length))
      copies.push(copy);
  }
  return copies;
}

/** Every way to take `text`. Call it inside `withScratchScope`. */
export function readCopies(text: Text, prefix: string | undefined): Copy[] {
  const whole = readVisible(text);
  const inner = unwrap(whole);
  if (inner === undefined) return copiesOf(whole, prefix);
  // A prefix may hold a quote or a colon of its own, so the whole text stays in the running.
  const parts = whole.codes.length <= MAX_CHARACTERS ? [inner, whole] : [inner];
  return parts.flatMap((part) => copiesOf(part, prefix));
}
