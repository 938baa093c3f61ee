// Plain text is text as ASCII, one byte a character: look-alikes are what they look like, invisible marks are gone,
// and anything else is FOREIGN. The source is left as it is, so that a position can be traced back to it.

import { HardbytesError, restated } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { FOREIGN, fold, INVISIBLE, isLongDash, LINE_FEED, RETURN, SPACE } from './characters.ts';
import {
  characterAt,
  checkEnd,
  detectForm,
  pointOf,
  type Source,
  sizeOf,
  type TextForm,
} from './encoding.ts';

/** Where a character stands in its source. */
export interface Place {
  /** From 0: in bytes, or in code units for a string. */
  readonly offset: number;
  /** From 1. A line ends with LF, CR or both. */
  readonly line: number;
  /** From 1, in the characters that show. */
  readonly column: number;
}

/** The bytes of plain text that a result of `fold` takes. */
function lengthOf(folded: number): number {
  return folded === INVISIBLE ? 0 : folded > 0xffff ? 3 : folded > 0xff ? 2 : 1;
}

/** Room that always holds the plain text of `source`. A ligature is one code unit and up to three letters. */
export function plainRoom(source: Source, form: TextForm = detectForm(source)): number {
  if (typeof source === 'string') return 3 * source.length;
  return form.width === 2 ? source.length + (source.length >> 1) : source.length;
}

/** Writes the plain text of `source` to `out`, which must not overlap it, and gives a view of it. Throws `invalid-length`. */
export function toPlain(source: Source, out: Uint8Array, form: TextForm = detectForm(source)): Uint8Array {
  checkEnd(source, form);
  let length = 0;
  for (let at = 0; at < source.length; ) {
    const character = characterAt(source, at, form);
    const folded = fold(pointOf(character));
    for (let k = 0, count = lengthOf(folded); k < count; k++) out[length++] = folded >> (8 * k);
    at += sizeOf(character);
  }
  return out.subarray(0, length);
}

/** Lends the plain text of `source` to `fn`, which may change it, in scratch that is wiped afterwards. */
export function withPlain<T>(source: Source, fn: (plain: Uint8Array) => T): T {
  return withScratch(plainRoom(source), (scratch) => fn(toPlain(source, scratch)));
}

/**
 * For streams: folds `piece` in place to one byte a code unit, and gives a view of that. Spaces fill what a
 * character leaves over, so that an index times the width is a byte offset. A ligature that does not fit is FOREIGN.
 */
export function foldInPlace(piece: Uint8Array, form: TextForm): Uint8Array {
  const units = Math.floor(piece.length / form.width);
  for (let index = 0; index < units; ) {
    const character = characterAt(piece, index * form.width, form);
    const room = sizeOf(character) / form.width;
    const read = fold(pointOf(character));
    const folded = lengthOf(read) > room ? FOREIGN : read;
    for (let k = 0; k < room; k++) piece[index++] = k < lengthOf(folded) ? folded >> (8 * k) : SPACE;
  }
  return piece.subarray(0, units);
}

/** Walks to the character that holds the plain byte `index` or the source's `offset`, whichever comes first. */
function walk(source: Source, form: TextForm, index: number, offset: number): Place {
  let at = 0;
  let line = 1;
  let column = 1;
  for (let passed = 0, previous = 0; at < source.length; ) {
    const character = characterAt(source, at, form);
    const folded = fold(pointOf(character));
    passed += lengthOf(folded);
    if (passed > index || at + sizeOf(character) > offset) break;
    at += sizeOf(character);
    if (folded === RETURN || (folded === LINE_FEED && previous !== RETURN)) line++;
    if (folded === RETURN || folded === LINE_FEED) column = 1;
    else if (folded !== INVISIBLE) column++;
    previous = folded === RETURN ? RETURN : 0;
  }
  return { offset: at, line, column };
}

/** The place in `source` of the byte `index` of its plain text. */
export function placeOf(source: Source, index: number, form: TextForm = detectForm(source)): Place {
  return walk(source, form, index, source.length);
}

/** The place of the character at `offset` in `source`. It also gives the line and column in plain text itself. */
export function placeAt(source: Source, offset: number, form: TextForm = detectForm(source)): Place {
  return walk(source, form, Number.POSITIVE_INFINITY, offset);
}

/**
 * An error about the plain text of `source` from `start` on, with the offset in `source` as its position, and with
 * its line if that is not the first. Any other error is returned as it is.
 */
export function locate(
  error: unknown,
  source: Source,
  start = 0,
  form: TextForm = detectForm(source),
): unknown {
  if (!(error instanceof HardbytesError) || error.position === undefined) return error;
  return placed(error, placeOf(source, start + error.position, form));
}

/** The same error at `place`. */
export function placed(error: HardbytesError, { offset, line }: Place): HardbytesError {
  return restated(error, offset, line > 1 ? `line ${line}` : undefined);
}

const SOFT_HYPHEN = 0xad;

/**
 * Where `-` is a digit, a long dash may stand for one or two of them, and a soft hyphen for one or none. Throws
 * `invalid-character`, with its offset, for one between the offsets `start` and `end`.
 */
export function checkDashes(file: Uint8Array, form: TextForm, start: number, end: number): void {
  for (let at = start; at < end; at += sizeOf(characterAt(file, at, form))) {
    const point = pointOf(characterAt(file, at, form));
    if (!isLongDash(point) && point !== SOFT_HYPHEN) continue;
    const message =
      'the text holds a long dash or soft hyphen, so its count of hyphens is lost: copy it from its source';
    throw new HardbytesError('invalid-character', message, at);
  }
}
