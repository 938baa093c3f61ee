// Finds ASCII text in a file as editors and shells save it: in UTF-8, UTF-16 or UTF-32, with or without a byte-order
// mark, between blanks and line ends. All is done in place and makes no string. Branches ask only whether a character
// is NUL, blank or beyond ASCII, to which every character of an encoded key gives the same answer.

import { HardbytesError, relocated } from '../core/errors.ts';
import { equalTo, lessThan, select, within } from '../core/masks.ts';

/** How a file stores its characters. */
export interface TextForm {
  /** The bytes in a code unit. */
  readonly width: 1 | 2 | 4;
  readonly bigEndian: boolean;
}

/** The text of a file, without what surrounds it. */
export interface SavedText {
  /** A view of the file's own storage, one byte a code unit. */
  readonly text: Uint8Array;
  /** The same error about `text`, with its line and byte offset in the file. Any other error is returned as it is. */
  locate(error: unknown): unknown;
}

const LINE_FEED = 0x0a;
const SPACE = 0x20;
/** The mark that DOS tools put at the end of a file. */
const CONTROL_Z = 0x1a;
/** Stands for any wide character that is neither ASCII nor blank. No codec takes it. */
const FOREIGN = 0xff;

/** Tells the form from the first four bytes: by a byte-order mark, or by the zeros that ASCII has in wide units. */
export function detectForm(head: Uint8Array): TextForm {
  const littleMark = head[0] === 0xff && head[1] === 0xfe;
  if (head[0] === 0 && head[1] === 0) return { width: 4, bigEndian: true };
  if (head[0] === 0 || (head[0] === 0xfe && head[1] === 0xff)) return { width: 2, bigEndian: true };
  if (head[1] === 0 || littleMark) return { width: head[2] === 0 && head[3] === 0 ? 4 : 2, bigEndian: false };
  return { width: 1, bigEndian: false };
}

function isAsciiBlank(unit: number): boolean {
  return (within(unit, 0x09, 0x0d) | equalTo(unit, SPACE) | equalTo(unit, CONTROL_Z)) !== 0;
}

/** Unicode's spaces, and the invisible marks that come along with text copied from a page or a chat. */
function isWideBlank(point: number): boolean {
  return (
    (point >= 0x2000 && point <= 0x200f) ||
    [0x85, 0xa0, 0x2028, 0x2029, 0x202f, 0x205f, 0x2060, 0x3000, 0xfeff].includes(point)
  );
}

/**
 * Turns the whole code units of `bytes` into one byte each, at its start, and returns their count. A wide blank or
 * byte-order mark becomes a space. It suits the chunks of a stream, when they are cut between units.
 */
export function narrow(bytes: Uint8Array, { width, bigEndian }: TextForm): number {
  if (width === 1) return bytes.length;
  const count = Math.floor(bytes.length / width);
  for (let i = 0; i < count; i++) {
    let unit = 0;
    for (let k = 0; k < width; k++) unit = (unit << 8) | bytes[i * width + (bigEndian ? k : width - 1 - k)];
    const beyond = unit >>> 7 !== 0 && isWideBlank(unit) ? SPACE : FOREIGN;
    bytes[i] = select(lessThan(unit >>> 7, 1), unit, beyond);
  }
  return count;
}

/** Whether the `size` bytes at `at` are one blank: ASCII, UTF-8, or the no-break space of Windows-1252. */
function isBlankAt(text: Uint8Array, at: number, size: number): boolean {
  const lead = text[at];
  if (size === 1) return isAsciiBlank(lead) || lead === 0xa0;
  if (lead >> (7 - size) !== (size === 2 ? 0b110 : 0b1110)) return false;
  let point = lead & (0x7f >> size);
  for (let k = 1; k < size; k++) {
    if (text[at + k] >> 6 !== 0b10) return false;
    point = (point << 6) | (text[at + k] & 0x3f);
  }
  return point >= (size === 2 ? 0x80 : 0x800) && isWideBlank(point);
}

/** The count of blank bytes at the start of `text`, or at its end. */
export function countBlanks(text: Uint8Array, side: 'start' | 'end'): number {
  let count = 0;
  const fits = (size: number): boolean =>
    count + size <= text.length &&
    isBlankAt(text, side === 'start' ? count : text.length - count - size, size);
  // The longest first, since the last byte of a no-break space in UTF-8 is also a blank by itself.
  for (;;) {
    const size = fits(3) ? 3 : fits(2) ? 2 : fits(1) ? 1 : 0;
    if (size === 0) return count;
    count += size;
  }
}

function placeInFile(error: unknown, units: Uint8Array, start: number, width: number): unknown {
  if (!(error instanceof HardbytesError) || error.position === undefined) return error;
  const index = start + error.position;
  let line = 1;
  for (let i = 0; i < index; i++) line -= equalTo(units[i], LINE_FEED);
  const { message } = relocated(error, () => undefined) as HardbytesError;
  return new HardbytesError(error.code, line > 1 ? `line ${line}: ${message}` : message, index * width);
}

/** Finds the text in the whole contents of a file, and overwrites `bytes` in doing so. Throws `invalid-length`. */
export function cleanSavedText(bytes: Uint8Array): SavedText {
  const form = detectForm(bytes);
  const units = bytes.subarray(0, narrow(bytes, form));
  const whole = units.length * form.width;
  // `echo >> file` adds a one-byte line end to a file of any form.
  if (!bytes.subarray(whole).every(isAsciiBlank)) {
    const message = `the file begins as UTF-${8 * form.width} and ends within a character: save it again as UTF-8`;
    throw new HardbytesError('invalid-length', message, whole);
  }
  const start = countBlanks(units, 'start');
  const rest = units.subarray(start);
  return {
    text: rest.subarray(0, rest.length - countBlanks(rest, 'end')),
    locate: (error) => placeInFile(error, units, start, form.width),
  };
}
