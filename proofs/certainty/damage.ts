// Damage within the bounds of docs/bech32.md, done the way a person does it. It shares no code with the search.

import type { Random } from '../fuzz/random.ts';

const ALPHABET = 'qpzry9x8gf2tvdw0s3jn54khce6mua7l';
const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const UNREADABLE = '????bio1#';

/** A valid string, and how much damage its repair promises to undo. */
export interface Original {
  readonly text: string;
  /** The bound on 2·errors + erasures + 2·slips. */
  readonly capacity: number;
  /** The bound on erasures alone, in a row. */
  readonly run: number;
  readonly prefixKnown: boolean;
}

export interface Damaged {
  readonly kind: string;
  /** Whether the checksum has an error to find, beside any slip. */
  readonly errors: boolean;
  readonly text: string;
}

function coversPrefix({ text, prefixKnown }: Original): boolean {
  return prefixKnown || text.length <= 90;
}

function other(random: Random, choices: string, character: string): string {
  return random.pick(choices.replace(character, ''));
}

/** Makes errors and erasures that cost at most `budget`, and tells whether the checksum has an error to find. */
function substitute(random: Random, original: Original, characters: string[], budget: number): boolean {
  const separator = original.text.lastIndexOf('1');
  const cost = random.oneIn(2) ? budget : random.int(0, budget);
  const errors = random.int(0, cost >> 1);
  const places = new Set<number>();
  while (places.size < cost - errors) {
    const at = random.int(0, characters.length - 1);
    // An unknown prefix is covered only in its letters.
    const covered = original.prefixKnown || (coversPrefix(original) && LETTERS.includes(characters[at]));
    if (at > separator || covered) places.add(at);
  }
  for (const [i, at] of [...places].entries()) {
    const hidden = at < separator && !original.prefixKnown;
    if (i < errors) characters[at] = other(random, hidden ? LETTERS : ALPHABET, characters[at]);
    else characters[at] = hidden ? '?' : random.pick(UNREADABLE);
  }
  return [...places].some((at, i) => i < errors && (at > separator || !original.prefixKnown));
}

function slip(random: Random, kind: string, original: Original, characters: string[]): void {
  const separator = original.text.lastIndexOf('1');
  const first = coversPrefix(original) ? 0 : separator;
  // Bech32 is weakest just before its last character, so that place gets more than its share.
  const weakest = random.oneIn(8);
  const place = (last: number): number => (weakest ? last - 1 : random.int(first, last));
  if (kind === 'dropped') {
    characters.splice(place(characters.length - 1), 1);
  } else if (kind === 'extra') {
    characters.splice(place(characters.length), 0, weakest ? 'q' : random.pick(`${ALPHABET}b?1`));
  } else if (kind === 'swapped') {
    const at = place(characters.length - 2);
    characters.splice(at, 2, characters[at + 1], characters[at]);
  } else if (kind === 'separator') {
    characters[separator] = random.pick('l7i?');
  } else if (kind === 'misread') {
    const at = random.int(0, separator - 1);
    if (first === 0 && LETTERS.includes(characters[at])) characters[at] = random.pick('0156$');
  }
}

export function damage(random: Random, original: Original): Damaged {
  const { capacity, run, prefixKnown } = original;
  const characters = [...original.text];
  const kinds = ['in place', 'in place', 'dropped', 'extra', 'swapped'];
  if (run > capacity) kinds.push('run');
  if (!prefixKnown) kinds.push(random.pick(['separator', 'misread']));
  const kind = random.pick(kinds);
  let errors = false;
  if (kind === 'run') {
    const length = random.int(capacity + 1, run);
    const at = random.int(0, characters.length - length);
    characters.fill('?', at, at + length);
  } else {
    errors = substitute(random, original, characters, kind === 'in place' ? capacity : capacity - 2);
    slip(random, kind, original, characters);
  }
  return { kind, errors, text: characters.join('') };
}
