// Finds codex32 and mk1 strings in a page as people keep one: numbered, labelled, quoted, in groups, over several
// lines, in any case. A string starts at its prefix and ends where its checksum holds, so labels need no grammar.

import { readChunk } from '../backup/chunk.ts';
import { readShare } from '../backup/share.ts';
import { lowered } from '../bech32/alphabet.ts';
import { withArena } from '../bech32/arena.ts';
import { attempt } from '../core/attempt.ts';
import { within } from '../core/masks.ts';
import { lineEnd } from '../reader/layout.ts';
import { isGap, type Line, lineOf, MAX_STRINGS, QUESTION_MARK, tooManyStrings } from './page.ts';
import type { Session } from './session.ts';

/** The longest codex32 string. */
const MAX_LENGTH = 127;
/** Under half of the shortest string: a damaged one that ends sooner is a word of a label. */
const MIN_DAMAGED = 12;

/** A kind of string. `check` throws for one that is not valid. */
export interface Kind {
  readonly prefix: 'ms' | 'mk';
  check(text: Uint8Array): unknown;
}

export const SHARE: Kind = { prefix: 'ms', check: (text) => withArena(() => readShare(text).length) };
export const CARD: Kind = { prefix: 'mk', check: readChunk };

export interface Copy extends Line {
  /** In lower case, without blanks and dashes. It may be damaged. */
  readonly text: Uint8Array;
}

function isOneOf(code: number, characters: string): boolean {
  for (let i = 0; i < characters.length; i++) if (characters.charCodeAt(i) === code) return true;
  return false;
}

function isAlphanumeric(code: number): boolean {
  return (within(code, 0x30, 0x39) | within(lowered(code), 0x61, 0x7a)) !== 0;
}

/** Whether the prefix begins a word at `at`, with a `1` or its look-alike, and for codex32 a threshold. */
function startsAt(page: Uint8Array, at: number, prefix: string): boolean {
  if (at > 0 && isAlphanumeric(page[at - 1])) return false;
  const wanted = prefix === 'ms' ? ['m', 's', '1li', '0123456789o?'] : ['m', 'k', '1'];
  let next = at;
  return wanted.every((choices, i) => {
    while (i > 0 && next < page.length && isGap(page[next])) next++;
    return next < page.length && isOneOf(lowered(page[next++]), choices);
  });
}

/** The count of letters that are in the rarer case. */
export function strayCase(text: Uint8Array): number {
  const count = (low: number): number => text.reduce((sum, code) => sum - within(code, low, low + 25), 0);
  return Math.min(count(0x41), count(0x61));
}

/** Whether a line looks like a string or a part of one: one long word or groups of about four, all in one case. */
export function looksCopied(line: Uint8Array): boolean {
  const words = [0];
  for (const code of line) {
    if (isGap(code)) words.push(0);
    else if (isAlphanumeric(code) || code === QUESTION_MARK) words[words.length - 1]++;
    else return false;
  }
  const lengths = words.filter((length) => length > 0);
  const grouped = lengths.slice(0, -1).every((length) => length >= 3 && length <= 5);
  return lengths.length > 0 && grouped && strayCase(line) === 0;
}

/** Where a string ends whose checksum cannot tell: at punctuation, or with the last line that looks like it. */
function damagedEnd(span: Uint8Array): number {
  let end = lineEnd(span, 0);
  const stop = span.subarray(0, end).findIndex((code) => isOneOf(code, '"\'`,;()[]|#<'));
  if (stop >= 0) return stop;
  while (end < span.length) {
    const start = end + (span[end] === 0x0d && span[end + 1] === 0x0a ? 2 : 1);
    if (!looksCopied(span.subarray(start, lineEnd(span, start)))) break;
    end = lineEnd(span, start);
  }
  return end;
}

/** The string at the start of `span`, which reaches to the next one. */
function readCopy(session: Session, span: Uint8Array, kind: Kind): Omit<Copy, 'line'> | undefined {
  const text = session.allocate(MAX_LENGTH + 1);
  let length = 0;
  for (let at = 0; at < span.length && length < text.length; at++) {
    if (isGap(span[at])) continue;
    const sofar = text.subarray(0, ++length);
    sofar[length - 1] = lowered(span[at]);
    const endsWord = at + 1 === span.length || !isAlphanumeric(span[at + 1]);
    if (endsWord && attempt(() => kind.check(sofar)).ok)
      return { typed: span.subarray(0, at + 1), text: sofar };
  }
  const typed = span.subarray(0, damagedEnd(span));
  const count = typed.reduce((sum, code) => sum + Number(!isGap(code)), 0);
  return count < MIN_DAMAGED ? undefined : { typed, text: text.subarray(0, count) };
}

/** Every string of `kind` on `page`, valid or not, in the session's memory. Throws `too-long`. */
export function findCopies(session: Session, page: Uint8Array, kind: Kind): Copy[] {
  const starts: number[] = [];
  for (let at = 0; at < page.length; at++) if (startsAt(page, at, kind.prefix)) starts.push(at);
  if (starts.length > MAX_STRINGS) throw tooManyStrings();
  const copies: Copy[] = [];
  // A group in the middle of a string may look like a start, as `msl2` does.
  const isSure = (at: number): boolean => page.subarray(at, at + 5).includes(0x31);
  let covered = 0;
  for (const start of starts) {
    if (start < covered) continue;
    const span = page.subarray(
      start,
      starts.find((next) => next > start && isSure(next)),
    );
    const copy = readCopy(session, span, kind);
    if (copy === undefined) continue;
    copies.push({ line: lineOf(page, start), ...copy });
    covered = start + copy.typed.length;
  }
  return copies;
}
