// Saved text, whole or in pieces, as one byte a code unit. What is not data becomes spaces, so that places hold.

import { isAscii } from 'node:buffer';
import { HardbytesError } from '../core/errors.ts';
import { countBlanks, detectForm, narrow, type TextForm } from '../io/saved-text.ts';
import { labelled } from './failure.ts';

export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
export const SPACE = 0x20;
const CONTROL_Z = 0x1a;
const HASH = 0x23;
const LONGEST_BLANK = 3;

export function isLineEnd(code: number): boolean {
  return code === LINE_FEED || code === RETURN;
}

function blankWideSpaces(units: Uint8Array): void {
  if (isAscii(units)) return;
  for (let at = 0; at < units.length; at++) {
    if (units[at] < 0x80) continue;
    const end = at + countBlanks(units.subarray(at, at + LONGEST_BLANK), 'start');
    for (let k = at; k < end; k++) if (units[k] >= 0x80) units[k] = SPACE;
  }
}

/**
 * Key files often open with `# comment` lines. Later ones are not skipped, nor is a `#` that text follows
 * directly: it could be a damaged character, and its line would be lost in silence.
 */
function blankHeader(units: Uint8Array): void {
  let at = countBlanks(units, 'start');
  while (units[at] === HASH && units[at + 1] <= SPACE) {
    while (at < units.length && !isLineEnd(units[at])) units[at++] = SPACE;
    at += countBlanks(units.subarray(at), 'start');
  }
}

/** Which line, from 1, the place `index` is on. */
export function lineOf(units: Uint8Array, index: number): number {
  let line = 1;
  for (let at = 0; at < index; at++) {
    if (units[at] === LINE_FEED || (units[at] === RETURN && units[at + 1] !== LINE_FEED)) line++;
  }
  return line;
}

export class SavedText {
  #form: TextForm | undefined;
  /** The whole text, if it came in one piece. */
  #whole: Uint8Array | undefined;
  #markLength = 0;

  /** Overwrites `piece`, and gives a view of it. Pieces are cut between code units. Throws `invalid-length`. */
  clean(piece: Uint8Array, last: boolean): Uint8Array {
    const first = this.#form === undefined;
    this.#form ??= detectForm(piece);
    const { width } = this.#form;
    if (first && piece[0] >= 0xef) this.#markLength = width === 1 ? 3 : 1;
    const units = piece.subarray(0, narrow(piece, this.#form));
    const rest = piece.subarray(units.length * width);
    if (countBlanks(rest, 'start') < rest.length) {
      const message = `the input begins as UTF-${8 * width} and ends within a character: check that it is text`;
      throw new HardbytesError('invalid-length', message);
    }
    blankWideSpaces(units);
    if (first) blankHeader(units);
    if (last && units.at(-1) === CONTROL_Z) units[units.length - 1] = SPACE;
    if (first && last) this.#whole = units;
    return units;
  }

  /** The same error about the cleaned text, with its place in the file. */
  locate(error: unknown): unknown {
    if (!(error instanceof HardbytesError) || error.position === undefined) return error;
    const offset = error.position * (this.#form?.width ?? 1);
    const units = this.#whole;
    if (units === undefined) return labelled(error, `byte offset ${offset}`, offset);
    // A fault at the very end belongs after the last character, not on the empty line below it.
    const index = Math.min(error.position, units.length - countBlanks(units, 'end'));
    const start = units.subarray(0, index).findLastIndex(isLineEnd) + 1;
    const column = index - (start || (units[0] === SPACE ? this.#markLength : 0)) + 1;
    return labelled(error, `line ${lineOf(units, index)}, column ${Math.max(column, 1)}`, offset);
  }
}
