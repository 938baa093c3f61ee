// Slips move characters: one is dropped, one is added, or two neighbours change places. A checksum cannot solve
// for these, so each is undone in turn and the result is tried.

import { inCase } from '../alphabet.ts';
import { arenaBytes } from '../arena.ts';
import type { Copy } from './copy.ts';

/** Stands for a dropped character until its value is found. */
export const GAP = 0;

export interface Slip {
  readonly kind: 'none' | 'dropped' | 'extra' | 'swapped';
  /** An index among the characters that count. */
  readonly at: number;
}

/** One change to the text that was given. Two swapped characters are two replacements. */
export interface Edit {
  readonly kind: 'replace' | 'insert' | 'delete';
  /** The index in the text as given, blanks and dashes included. An insertion goes before it. */
  readonly position: number;
  /** The new character. Present only when the text was a string, so that no part of a secret becomes one. */
  readonly character?: string;
}

/** Every slip that could have made a copy. */
export function* slipsOf({ characters, slipsFrom }: Copy): Generator<Slip> {
  for (let at = slipsFrom; at <= characters.length; at++) {
    yield { kind: 'dropped', at };
    if (at < characters.length) yield { kind: 'extra', at };
    if (at + 1 < characters.length && characters[at] !== characters[at + 1]) yield { kind: 'swapped', at };
  }
}

function growth({ kind }: Slip): number {
  return Number(kind === 'dropped') - Number(kind === 'extra');
}

/** A copy of `characters` in the arena, with `slip` undone. */
export function undo(slip: Slip, characters: Uint8Array): Uint8Array {
  const { kind, at } = slip;
  const undone = arenaBytes(characters.length + 1);
  undone.set(characters);
  if (kind === 'dropped') {
    undone.copyWithin(at + 1, at);
    undone[at] = GAP;
  } else if (kind === 'extra') {
    undone.copyWithin(at, at + 1);
  } else if (kind === 'swapped') {
    undone[at] = characters[at + 1];
    undone[at + 1] = characters[at];
  }
  return undone.subarray(0, characters.length + growth(slip));
}

/** The edits that turn `copy` into `mended`, in order of position. `spelled` adds the new characters. */
export function listEdits(copy: Copy, slip: Slip, mended: Uint8Array, spelled: boolean): Edit[] {
  const { characters, positions, upper } = copy;
  const edits: Edit[] = [];
  const put = (kind: Edit['kind'], position: number, code: number): void => {
    edits.push(
      spelled ? { kind, position, character: String.fromCharCode(inCase(code, upper)) } : { kind, position },
    );
  };
  for (let from = 0, to = 0; from <= characters.length; from++) {
    if (from === slip.at && slip.kind === 'dropped') put('insert', positions[from], mended[to++]);
    if (from === slip.at && slip.kind === 'extra') {
      edits.push({ kind: 'delete', position: positions[from] });
    } else if (from < characters.length) {
      if (characters[from] !== mended[to]) put('replace', positions[from], mended[to]);
      to++;
    }
  }
  return edits;
}
