// A page of text that a person typed or pasted, and its lines, which may be numbered or quoted.

import { HardbytesError } from '../../core/errors.ts';
import { within } from '../../core/masks.ts';
import { DASH, FOREIGN, fold, HASH, isBlank, isLineEnd, isQuote, SPACE } from '../../reader/characters.ts';
import { characterAt, detectForm, pointOf, sizeOf, type TextForm, UTF8 } from '../../reader/encoding.ts';
import { lineEnd } from '../../reader/layout.ts';
import { placeAt, plainRoom, toPlain } from '../../reader/plain.ts';
import type { Session } from '../session.ts';
import { readSaved } from './input.ts';

export const MAX_PAGE = 0x10_0000;
export const MAX_STRINGS = 256;
const COLON = 0x3a;
const COMMA = 0x2c;
const SEMICOLON = 0x3b;
export const QUESTION_MARK = 0x3f;

export interface Line {
  readonly line: number;
  readonly typed: Uint8Array;
}

export function isGap(code: number): boolean {
  return code === DASH || isBlank(code);
}

/** The plain text of a file, in the session's memory. Throws `invalid-length`. */
export function plainOf(session: Session, file: Uint8Array): Uint8Array {
  return toPlain(file, session.allocate(plainRoom(file)));
}

/**
 * The offset in `file` after the whitespace and `# comment` lines at its top. Later ones stay, as does a `#` that text
 * follows directly: in text that may be wrapped it could be a damaged character, and its line would be lost in silence.
 */
export function headerEnd(file: Uint8Array, form: TextForm = detectForm(file)): number {
  const pointAt = (at: number): number => pointOf(characterAt(file, at, form));
  const after = (at: number): number => at + sizeOf(characterAt(file, at, form));
  // Where lines end in CR or LF, a U+2028 is part of its comment, whose rest must not be taken for data.
  const hasAsciiLines = file.some(isLineEnd);
  let inComment = false;
  for (let at = 0; at < file.length; at = after(at)) {
    const point = pointAt(at);
    if (inComment) inComment = !isLineEnd(hasAsciiLines ? point : fold(point));
    else if (!isBlank(fold(point))) {
      const next = after(at) < file.length ? fold(pointAt(after(at))) : SPACE;
      inComment = point === HASH && (next < SPACE || isBlank(next));
      if (!inComment) return at;
    }
  }
  return file.length;
}

/** As `plainOf`, with spaces for the header, so that places hold. */
export function plainBody(session: Session, file: Uint8Array): Uint8Array {
  const plain = plainOf(session, file);
  const form = detectForm(file);
  const header = file.subarray(0, headerEnd(file, form));
  // The header's plain text is written over itself, to learn its length.
  const { length } = toPlain(header, plain, form);
  for (let at = 0; at < length; at++) if (!isLineEnd(plain[at])) plain[at] = SPACE;
  return plain;
}

/** Which line, from 1, the place `index` is on. */
export function lineOf(page: Uint8Array, index: number): number {
  return placeAt(page, index, UTF8).line;
}

/** The length of the colour code at `at` (ESC [ numbers m), as a saved terminal session has them, or 0. */
function colourCodeAt(units: Uint8Array, at: number): number {
  if (units[at] !== 0x1b || units[at + 1] !== 0x5b) return 0;
  let end = at + 2;
  while (units[end] >= 0x30 && units[end] <= 0x3b) end++;
  return units[end] === 0x6d || units[end] === 0x4b ? end + 1 - at : 0;
}

/** The plain text of a file without its header and colour codes, and with `?` for a foreign character. */
export function toPage(session: Session, file: Uint8Array): Uint8Array {
  const plain = plainBody(session, file);
  let length = 0;
  for (let at = 0; at < plain.length; ) {
    const skipped = colourCodeAt(plain, at);
    at += skipped;
    if (skipped > 0) continue;
    const code = plain[at++];
    plain[length++] = code === FOREIGN ? QUESTION_MARK : isBlank(code) && !isLineEnd(code) ? SPACE : code;
  }
  return plain.subarray(0, length);
}

export async function readPage(
  session: Session,
  file: string | undefined,
  question: string,
): Promise<Uint8Array> {
  return toPage(session, await readSaved(session, { file, question, lines: true }, MAX_PAGE));
}

export function tooManyStrings(most = MAX_STRINGS): HardbytesError {
  return new HardbytesError('too-long', `the input has more than ${most} strings: give fewer at a time`);
}

/** The length of a list's `1. ` or `12) ` at the start of `line`, or 0. */
function numberLength(line: Uint8Array): number {
  const end = line.findIndex((code) => code !== SPACE && within(code, 0x30, 0x39) === 0);
  return end > 0 && (line[end] === 0x2e || line[end] === 0x29) && line[end + 1] <= SPACE ? end + 1 : 0;
}

/** `line` without a number or a `label: ` before it, and without whitespace and quotes around it. */
function unwrapped(line: Uint8Array): Uint8Array {
  const labelEnd = line.findLastIndex((code, at) => code === COLON && !(line[at + 1] > SPACE)) + 1;
  const rest = line.subarray(labelEnd || numberLength(line));
  // These stand around a string in JSON, Markdown or a list. No alphabet has any of them.
  const isData = (code: number): boolean =>
    !(isBlank(code) || isQuote(code) || code === COMMA || code === SEMICOLON);
  return rest.subarray(Math.max(rest.findIndex(isData), 0), rest.findLastIndex(isData) + 1);
}

/** What each line holds, as views of `page`, without blank lines, labels and comments. Throws `too-long`. */
export function linesOf(page: Uint8Array): Line[] {
  const lines: Line[] = [];
  for (let start = 0, end = 0; start < page.length; start = ++end) {
    end = lineEnd(page, start);
    const typed = unwrapped(page.subarray(start, end));
    if (typed.length === 0 || page[start] === HASH) continue;
    if (lines.length === MAX_STRINGS) throw tooManyStrings();
    lines.push({ line: lineOf(page, start), typed });
  }
  return lines;
}
