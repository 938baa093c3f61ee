// Slips move characters: one is dropped, one is added, or two neighbours change places. A checksum cannot solve
// for these, so each is undone in turn and the result is tried.

import { inCase } from '../common/alphabet.ts';
import type { Copy } from './typed-text.ts';

/** Stands for a dropped or misread character until its value is found. */
export const GAP = 0;

export const MOVING_KINDS = ['dropped', 'extra', 'swapped'] as const;
export type MovingKind = (typeof MOVING_KINDS)[number];

export interface Slip {
  /**
   * `misread` is a letter of an unknown prefix that was copied as a digit or a sign. That changes its high bits,
   * which no corrector looks at, so it is undone as a slip is.
   */
  readonly kind: MovingKind | 'misread' | 'none';
  /** An index among the characters that count. */
  readonly at: number;
  /** What was dropped, where the checksum cannot say: a dash of an unknown prefix. */
  readonly character?: number;
}

/** One change to the text that was given. Two swapped characters are two replacements. */
export interface Edit {
  readonly kind: 'replace' | 'insert' | 'delete';
  /** The index in the text as given, blanks and dashes included. An insertion goes before it. */
  readonly position: number;
  /** The new character. Present only when the text was a string, so that no part of a secret becomes one. */
  readonly character?: string;
}

/** Every slip that moves characters, at a place up to `last`. */
export function* slipsOf({ characters, slipsFrom }: Copy, last: number): Generator<Slip> {
  for (let at = slipsFrom; at <= Math.min(last, characters.length); at++) {
    yield { kind: 'dropped', at };
    if (at < characters.length) yield { kind: 'extra', at };
    if (at + 1 < characters.length && characters[at] !== characters[at + 1]) yield { kind: 'swapped', at };
  }
}

function growth({ kind }: Slip): number {
  return Number(kind === 'dropped') - Number(kind === 'extra');
}

/** Where the character at `place` stands once `slip` is undone. */
export function placeAfter(slip: Slip, place: number): number {
  if (place < slip.at) return place;
  if (slip.kind === 'swapped' && place <= slip.at + 1) return 2 * slip.at + 1 - place;
  return place + growth(slip);
}

/** `characters` with `slip` undone, as a view of `undone`, which has room for one more. */
export function undo(slip: Slip, characters: Uint8Array, undone: Uint8Array): Uint8Array {
  const { kind, at } = slip;
  undone.set(characters);
  if (kind === 'dropped') {
    undone.copyWithin(at + 1, at);
    undone[at] = slip.character ?? GAP;
  } else if (kind === 'extra') {
    undone.copyWithin(at, at + 1);
  } else if (kind === 'swapped') {
    undone[at] = characters[at + 1];
    undone[at + 1] = characters[at];
  } else if (kind === 'misread') {
    undone[at] = GAP;
  }
  return undone.subarray(0, characters.length + growth(slip));
}

/** The edits that turn `copy` into `corrected`, in order of position. `spelled` adds the new characters. */
export function listEdits(copy: Copy, slip: Slip, corrected: Uint8Array, spelled: boolean): Edit[] {
  const { characters, positions, upper } = copy;
  const edits: Edit[] = [];
  const put = (kind: Edit['kind'], position: number, code: number): void => {
    edits.push(
      spelled ? { kind, position, character: String.fromCharCode(inCase(code, upper)) } : { kind, position },
    );
  };
  for (let from = 0, to = 0; from <= characters.length; from++) {
    if (from === slip.at && slip.kind === 'dropped') put('insert', positions[from], corrected[to++]);
    if (from === slip.at && slip.kind === 'extra') {
      edits.push({ kind: 'delete', position: positions[from] });
    } else if (from < characters.length) {
      if (characters[from] !== corrected[to]) put('replace', positions[from], corrected[to]);
      to++;
    }
  }
  return edits;
}
