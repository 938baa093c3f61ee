// A string as a person copied it: with blanks, dashes, either case and unreadable characters.

import { HardbytesError } from '../../core/errors.ts';
import { CASE_BIT, inCase, lowered } from '../alphabet.ts';
import { arenaBytes } from '../arena.ts';
import { codeAt, type Text } from '../read.ts';

/** The most characters that repair works on. */
const MAX_CHARACTERS = 1024;
/** The longest input, with its blanks and dashes. */
const MAX_INPUT: number = 4 * MAX_CHARACTERS;

export const QUESTION_MARK = 0x3f;
/** Stands for any character that is not printable ASCII. */
export const UNREADABLE = 0x7f;
const DASH = 0x2d;

/** The characters that count, and where each stood. */
export interface Copy {
  /** Printable ASCII in lower case or {@link UNREADABLE}, in the arena. */
  readonly characters: Uint8Array;
  /** The position of each in the input, and then the position just after the last. */
  readonly positions: readonly number[];
  /** `CASE_BIT` if most letters were capitals, or 0. */
  readonly upper: number;
  /** Slips are sought from here on. Before it are dashes that the input may not have, so no edit can name them. */
  readonly slipsFrom: number;
}

export function checkRepairLength(length: number, limit = MAX_CHARACTERS): void {
  if (length > limit) {
    throw new HardbytesError(
      'too-long',
      `errors are sought in at most ${MAX_CHARACTERS} characters: give one string at a time`,
    );
  }
}

/** White space, and what editors put in its place: no-break, narrow and zero-width spaces, and the BOM. */
function isBlank(code: number): boolean {
  if (code < 0x80) return code === 0x20 || (code >= 0x09 && code <= 0x0d);
  return (
    (code >= 0x2000 && code <= 0x200d) ||
    [0xa0, 0x2028, 0x2029, 0x202f, 0x2060, 0x3000, 0xfeff].includes(code)
  );
}

/** The hyphen, and the soft hyphen, dashes and minus sign that editors turn it into. */
function isDash(code: number): boolean {
  return code === DASH || code === 0xad || (code >= 0x2010 && code <= 0x2015) || code === 0x2212;
}

/** The units that the character at `at` takes, in UTF-16 or UTF-8. A broken sequence takes one. */
function widthAt(text: Text, at: number): number {
  if (typeof text === 'string') return (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
  const width = Math.clz32(~text[at] << 24);
  if (width < 2 || width > 4) return 1;
  for (let i = 1; i < width; i++) if (text[at + i] >> 6 !== 0b10) return 1;
  return width;
}

function codePointAt(text: Text, at: number, width: number): number {
  if (typeof text === 'string' || width === 1) return codeAt(text, at);
  let code = text[at] & (0x7f >> width);
  for (let i = 1; i < width; i++) code = (code << 6) | (text[at + i] & 0x3f);
  return code < 0x80 ? UNREADABLE : code;
}

/**
 * Reads `text`, dropping blanks and dashes. A prefix may hold dashes, so those among the first `dashesKept`
 * characters stay. Call it inside `withArena`.
 */
export function readCopy(text: Text, dashesKept: number): Copy {
  checkRepairLength(text.length, MAX_INPUT);
  const characters = arenaBytes(text.length);
  const positions: number[] = [];
  let capitalsAhead = 0;
  let end = 0;
  for (let at = 0, width = 1; at < text.length; at += width) {
    width = widthAt(text, at);
    const read = codePointAt(text, at, width);
    const code = isDash(read) ? DASH : read;
    if (isBlank(code) || (code === DASH && positions.length >= dashesKept)) continue;
    capitalsAhead += inCase(code, CASE_BIT) - code + (lowered(code) - code);
    characters[positions.length] = code > 0x20 && code < 0x7f ? lowered(code) : UNREADABLE;
    positions.push(at);
    end = at + width;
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
export function withDashesOf(prefix: string, copy: Copy): Copy {
  const characters = arenaBytes(copy.characters.length + prefix.length);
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
