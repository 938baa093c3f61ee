// The codex32 and mk1 strings on a page: labelled, in groups, over several lines, in any case. A string starts at its
// prefix and ends where its checksum holds, so labels need no grammar.

import { readShare } from '../../backup/codex32/share.ts';
import { readChunk } from '../../backup/mk1/chunks.ts';
import { lowered, symbolOf } from '../../bech32/common/alphabet.ts';
import { attempt } from '../../core/attempt.ts';
import { within } from '../../core/masks.ts';
import { withScratchScope } from '../../core/scratch.ts';
import { lineEnd, startOf, startsWith } from '../../reader/layout.ts';
import type { Session } from '../session.ts';
import { isGap, type Line, lineOf, MAX_STRINGS, QUESTION_MARK, tooManyStrings } from './page.ts';

/** The longest codex32 string. */
const MAX_LENGTH = 127;
/** The lengths of the codex32 strings for seeds of 16, 20, 24, 28, 32 and 64 bytes. */
export const SHARE_LENGTHS: readonly number[] = [48, 54, 61, 67, 74, MAX_LENGTH];
/** Under half of the shortest string: a damaged one that ends sooner is a word of a label. */
const MIN_DAMAGED = 12;

/** A kind of string. `check` throws for one that is not valid. */
export interface Kind {
  readonly prefix: 'ms' | 'mk';
  check(text: Uint8Array): unknown;
}

export const SHARE: Kind = { prefix: 'ms', check: (text) => withScratchScope(() => readShare(text).length) };
export const CARD: Kind = { prefix: 'mk', check: (text) => readChunk(text) };

export interface Copy extends Line {
  /** In lower case, without whitespace and dashes. It may be damaged. */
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

/** Three quarters of the shortest share. */
const SHORTEST_STRAY = 36;
/** The longest share in groups, with room for a label and indents. */
const LONGEST_STRAY = 256;
/** How far into a run a share may start, after short words of its label. */
const MOST_BEFORE = 24;
/** Each stray costs some hundred checksums. */
const MOST_STRAYS = 32;
const OTHER_STARTS: readonly string[] = ['bc1', 'tb1', 'bcrt1', 'ltc1', 'npub1', 'age1'];

/** Text with the look of a share, whose start is not that of one. */
export interface Stray extends Copy {
  /** It has the checksum of a share, or the id of one on its page. */
  readonly certain: boolean;
}

export function overlaps(a: Uint8Array, b: Uint8Array): boolean {
  return a.byteOffset < b.byteOffset + b.length && b.byteOffset < a.byteOffset + a.length;
}

/** The stretches of `page` outside `known` that are long words or groups of about four, with only gaps in between. */
function* runsOn(page: Uint8Array, known: readonly Line[]): Generator<Uint8Array, void, void> {
  const isPart = (code: number): boolean => isAlphanumeric(code) || code === QUESTION_MARK;
  const ends = new Map(known.map(({ typed }) => [startOf(typed, page), startOf(typed, page) + typed.length]));
  let start: number | undefined;
  let end = 0;
  for (let at = 0; at <= page.length; ) {
    let next = at;
    while (next < page.length && isPart(page[next])) next++;
    const length = ends.has(at) ? 0 : next - at;
    // A word that is long enough for a string stands alone, so that an address does not hide the share below it.
    const isGroup = (length >= 3 && length <= 5) || (length >= MIN_DAMAGED && length < SHORTEST_STRAY);
    // The last group of a share may be short.
    if (isGroup || (length > 0 && length < 3 && start !== undefined)) end = next;
    if (isGroup) start ??= at;
    else if (start !== undefined && (at === page.length || !isGap(page[at]))) {
      if (end - start >= SHORTEST_STRAY) yield page.subarray(start, end);
      start = undefined;
    }
    if (length >= SHORTEST_STRAY) yield page.subarray(at, next);
    at = ends.get(at) ?? Math.max(next, at + 1);
  }
}

/** Unlike prose, a share has digits and hardly a b, i or o. Unlike hex it has later letters, and unlike base58 one case. */
function hasShareSymbols(typed: Uint8Array, text: Uint8Array): boolean {
  const share = (test: (code: number) => boolean): number =>
    text.reduce((sum, code) => sum + Number(test(code)), 0) / text.length;
  return (
    share((code) => symbolOf(code) < 0) < 0.15 &&
    share((code) => within(code, 0x30, 0x39) !== 0) > 0.04 &&
    share((code) => code > 0x66) > 0.2 &&
    strayCase(typed) < 0.15 * text.length
  );
}

/** Whether a part of `text` is a valid share once `ms1` stands before it. `room` has `MAX_LENGTH` bytes. */
function hasShareChecksum(text: Uint8Array, room: Uint8Array): boolean {
  room.set([0x6d, 0x73, 0x31]);
  for (let start = 0; start <= MOST_BEFORE; start++) {
    const rest = text.subarray(start, start + MAX_LENGTH - 3);
    room.set(rest, 3);
    const holds = (length: number): boolean =>
      length - 3 <= rest.length && attempt(() => SHARE.check(room.subarray(0, length))).ok;
    if (SHARE_LENGTHS.some(holds)) return true;
  }
  return false;
}

/** What looks like a share on `page` and is none of `shares`, as one with a damaged prefix does. */
export function findStrays(session: Session, page: Uint8Array, shares: readonly Copy[]): Stray[] {
  const strays: Stray[] = [];
  const hasIdOf = (text: Uint8Array, share: Uint8Array): boolean =>
    text
      .subarray(0, MOST_BEFORE)
      .some((_, at) => share.subarray(4, 8).every((code, i) => text[at + i] === code));
  let room = session.allocate(LONGEST_STRAY + MAX_LENGTH);
  for (const run of runsOn(page, [...shares, ...findCopies(session, page, CARD)])) {
    const typed = run.subarray(0, LONGEST_STRAY);
    let length = 0;
    for (const code of typed) if (!isGap(code)) room[length++] = lowered(code);
    const text = room.subarray(0, length);
    if (length < SHORTEST_STRAY || !hasShareSymbols(typed, text)) continue;
    // An address or a public key may be noted beside the shares.
    if (
      OTHER_STARTS.some((start) =>
        text.subarray(0, MOST_BEFORE).some((_, at) => startsWith(text.subarray(at), start)),
      )
    )
      continue;
    const certain =
      shares.some((share) => hasIdOf(text, share.text)) ||
      hasShareChecksum(text, room.subarray(LONGEST_STRAY));
    if (strays.push({ line: lineOf(page, startOf(typed, page)), typed, text, certain }) === MOST_STRAYS)
      break;
    room = session.allocate(room.length);
  }
  return strays;
}
