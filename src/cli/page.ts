// Text that a person typed or pasted, as plain ASCII.

import { HardbytesError } from '../core/errors.ts';
import { within } from '../core/masks.ts';
import { readWhole } from './input.ts';
import { isLineEnd, lineOf, SavedText, SPACE } from './saved.ts';
import type { Session } from './session.ts';

const MAX_PAGE = 0x10_0000;
export const MAX_STRINGS = 256;
const DASH = 0x2d;
const HASH = 0x23;
const COLON = 0x3a;
export const QUESTION_MARK = 0x3f;
/** What stands around a string in JSON, Markdown or a list. No alphabet has any of it. */
const WRAPPING: readonly number[] = /* @__PURE__ */ Array.from(' \t"\'`,;', (character) =>
  character.charCodeAt(0),
);

export interface Line {
  readonly line: number;
  readonly typed: Uint8Array;
}

export function isGap(code: number): boolean {
  return code === SPACE || code === DASH || within(code, 0x09, 0x0d) !== 0;
}

/** The dashes that editors put for a hyphen: U+2010 to U+2015 in UTF-8, and those of Windows-1252. */
function isWideDash(units: Uint8Array, at: number): boolean {
  if (units[at] === 0xe2) return units[at + 1] === 0x80 && units[at + 2] >= 0x90 && units[at + 2] <= 0x95;
  return units[at] === 0x96 || units[at] === 0x97;
}

/** The length of the colour code at `at` (ESC [ numbers m), as a saved terminal session has them, or 0. */
function colourCodeAt(units: Uint8Array, at: number): number {
  if (units[at] !== 0x1b || units[at + 1] !== 0x5b) return 0;
  let end = at + 2;
  while (units[end] >= 0x30 && units[end] <= 0x3b) end++;
  return units[end] === 0x6d || units[end] === 0x4b ? end + 1 - at : 0;
}

/** Saved text as ASCII, in place: one byte a character, with `?` for any that is foreign. */
export function toPage(bytes: Uint8Array): Uint8Array {
  const units = new SavedText().clean(bytes, true);
  let length = 0;
  for (let at = 0; at < units.length; ) {
    const skipped = colourCodeAt(units, at);
    at += skipped;
    if (skipped > 0) continue;
    const code = units[at];
    units[length++] = code < 0x80 ? code : isWideDash(units, at) ? DASH : QUESTION_MARK;
    at++;
    if (code >= 0xc2) while (units[at] >> 6 === 0b10) at++;
  }
  return units.subarray(0, length);
}

export async function readPage(
  session: Session,
  file: string | undefined,
  question: string,
): Promise<Uint8Array> {
  return toPage(await readWhole(session, { file, question, lines: true }, MAX_PAGE));
}

export function tooManyStrings(most = MAX_STRINGS): HardbytesError {
  return new HardbytesError('too-long', `the input has more than ${most} strings: give fewer at a time`);
}

/** The length of a list's `1. ` or `12) ` at the start of `line`, or 0. */
function numberLength(line: Uint8Array): number {
  const end = line.findIndex((code) => code !== SPACE && within(code, 0x30, 0x39) === 0);
  return end > 0 && (line[end] === 0x2e || line[end] === 0x29) && line[end + 1] <= SPACE ? end + 1 : 0;
}

/** `line` without a number or a `label: ` before it, and without blanks and quotes around it. */
function unwrapped(line: Uint8Array): Uint8Array {
  const labelEnd = line.findLastIndex((code, at) => code === COLON && !(line[at + 1] > SPACE)) + 1;
  const rest = line.subarray(labelEnd || numberLength(line));
  const isData = (code: number): boolean => !WRAPPING.includes(code);
  return rest.subarray(Math.max(rest.findIndex(isData), 0), rest.findLastIndex(isData) + 1);
}

/** What each line holds, as views of `page`, without blank lines, labels and comments. Throws `too-long`. */
export function linesOf(page: Uint8Array): Line[] {
  const lines: Line[] = [];
  for (let start = 0, end = 0; start < page.length; start = ++end) {
    while (end < page.length && !isLineEnd(page[end])) end++;
    const typed = unwrapped(page.subarray(start, end));
    if (typed.length === 0 || page[start] === HASH) continue;
    if (lines.length === MAX_STRINGS) throw tooManyStrings();
    lines.push({ line: lineOf(page, start), typed });
  }
  return lines;
}
