// One value of a .env file, by the rules that dotenv and Docker Compose share. Where the two would read a value
// differently, it is refused. Within a value, branches ask only about blanks, quotes, `#`, `$` and backslashes.

import { type ErrorCode, HardbytesError } from '../core/errors.ts';
import { equalTo, within } from '../core/masks.ts';
import {
  BACKSLASH,
  BACKTICK,
  DASH,
  DOUBLE_QUOTE,
  fold,
  HASH,
  INVISIBLE,
  isBlank,
  isLineEnd,
  isQuote,
  LINE_FEED,
  RETURN,
  SPACE,
} from './characters.ts';
import {
  BROKEN,
  characterAt,
  checkEnd,
  detectForm,
  pointOf,
  putUtf8,
  sizeOf,
  type TextForm,
} from './encoding.ts';
import { startsWith } from './layout.ts';

const DOLLAR = 0x24;
const COLON = 0x3a;
const EQUALS = 0x3d;
const GREATER_THAN = 0x3e;
const BAR = 0x7c;
const BYTE_ORDER_MARK = 0xfeff;
/** The columns at which xxd, OpenSSL and base64 wrap. */
const WRAP_WIDTHS: readonly number[] = [60, 64, 76];
/** The point past the last character. */
const END = 0x20_0000;

/** Where a value lies in its file, without its quotes. */
export interface Value {
  readonly start: number;
  readonly end: number;
  /** The quote around it, or 0. */
  readonly quote: number;
}

/** A place in a file, and the character there. */
class Scanner {
  readonly #file: Uint8Array;
  readonly #form: TextForm;
  at = 0;
  point = END;
  size = 0;

  constructor(file: Uint8Array, at = 0) {
    this.#file = file;
    this.#form = detectForm(file);
    this.moveTo(at);
  }

  moveTo(at: number): void {
    const character = characterAt(this.#file, at, this.#form);
    const ended = at >= this.#file.length;
    this.at = at;
    this.point = ended ? END : pointOf(character);
    this.size = ended ? 0 : sizeOf(character);
  }

  /** Steps on, and gives the character that it leaves. */
  next(): number {
    const { point } = this;
    this.moveTo(this.at + this.size);
    return point;
  }

  /** Steps over the characters that pass `test`, and tells whether there were any. */
  skip(test: (point: number) => boolean): boolean {
    const from = this.at;
    while (this.point !== END && test(this.point)) this.next();
    return this.at > from;
  }

  /** Steps over a name, and tells whether it is `wanted`. */
  skipName(wanted: string): boolean {
    let length = 0;
    let difference = 0;
    while (isNameCharacter(this.point)) difference |= this.next() ^ wanted.charCodeAt(length++);
    return difference === 0 && length === wanted.length;
  }

  /** Steps over blanks, and tells whether no more than a comment is left of the line. */
  endsLine(): boolean {
    this.skip(isSpace);
    return this.point === END || this.point === HASH || isLineEnd(this.point);
  }
}

function letterMask(point: number): number {
  return within(point | 0x20, 0x61, 0x7a) | equalTo(point, 0x5f);
}

function isNameCharacter(point: number): boolean {
  return (letterMask(point) | within(point, 0x30, 0x39) | within(point, 0x2d, 0x2e)) !== 0;
}

function isSpace(point: number): boolean {
  return point < 0x80
    ? isBlank(point) && !isLineEnd(point)
    : fold(point) === SPACE || point === BYTE_ORDER_MARK;
}

function isSpaceOrMark(point: number): boolean {
  return isSpace(point) || fold(point) === INVISIBLE;
}

function refusal(message: string, position?: number, code: ErrorCode = 'invalid-format'): HardbytesError {
  return new HardbytesError(code, message, position);
}

function disputed(what: string, position: number, advice = 'put the value in single quotes'): HardbytesError {
  return refusal(`the value ${what}, which dotenv and Docker Compose read differently: ${advice}`, position);
}

/** Steps over `export NAME =` and tells whether the name is `wanted`, or gives `undefined` if the line sets nothing. */
function skipToValue(scanner: Scanner, wanted: string): boolean | undefined {
  scanner.skip(isSpaceOrMark);
  const lineStart = scanner.at;
  if (!(scanner.skipName('export') && scanner.skip(isSpace) && isNameCharacter(scanner.point)))
    scanner.moveTo(lineStart);
  if (!isNameCharacter(scanner.point)) return undefined;
  const matches = scanner.skipName(wanted);
  const spaced = scanner.skip(isSpaceOrMark);
  const sign = scanner.point;
  if (sign !== EQUALS && (sign !== COLON || spaced)) return undefined;
  scanner.next();
  return sign === EQUALS || isSpace(scanner.point) ? matches : undefined;
}

/**
 * Steps from an opening quote past the one that closes it, or to the end. Gives the offset of the last such quote that
 * it met, and whether both readers are sure to close the value there.
 */
function skipQuoted(scanner: Scanner): { end: number; sure: boolean } {
  let end = scanner.at;
  const quote = scanner.next();
  let sure = quote !== BACKTICK;
  for (let backslashes = 0; scanner.point !== END; ) {
    if (scanner.point === quote) end = scanner.at;
    const point = scanner.next();
    if (point === quote && backslashes === 0) return { end, sure: sure && scanner.endsLine() };
    if (point === quote && backslashes % 2 === 0) sure = false;
    backslashes = point === BACKSLASH ? backslashes + 1 : 0;
  }
  return { end, sure: false };
}

function quotedValue(scanner: Scanner): Value {
  const { at, point: quote, size } = scanner;
  if (quote === BACKTICK) throw disputed('is in backticks', at);
  const { end, sure } = skipQuoted(scanner);
  if (sure) return { start: at + size, end, quote };
  throw refusal('the quotes around the value do not pair up: end it with the quote that it opens with', at);
}

function bareValue(scanner: Scanner, afterSpace: boolean): Value {
  const start = scanner.at;
  let end = start;
  for (let spaced = afterSpace; scanner.point !== END && !isLineEnd(scanner.point); ) {
    if (scanner.point === HASH && spaced) break;
    if (scanner.point === HASH) throw disputed('holds a # with no space before it', scanner.at);
    spaced = isSpace(scanner.next());
    if (!spaced) end = scanner.at;
  }
  return { start, end, quote: 0 };
}

/** Whether the line at the scanner is hex or base64, and no name in capitals, which Compose lets stand alone. */
function isEncodedLine(scanner: Scanner): boolean {
  let encoded = -1;
  let capitals = within(scanner.point, 0x41, 0x5a);
  let length = 0;
  for (; scanner.point !== END && scanner.point !== EQUALS && !isLineEnd(scanner.point); length++) {
    const point = scanner.next();
    const inName = within(point, 0x41, 0x5a) | within(point, 0x30, 0x39);
    capitals &= inName;
    encoded &= inName | within(point, 0x61, 0x7a) | equalTo(point, 0x2b) | equalTo(point, 0x2f);
  }
  let padding = 0;
  for (; scanner.point === EQUALS; padding++) scanner.next();
  const whole = scanner.endsLine() && (padding === 0 || (length + padding) % 4 === 0);
  return length > 0 && encoded !== 0 && whole && (capitals === 0 || padding === 2);
}

/** A value without quotes ends with its line. Throws if it was plainly meant to go on, since its start is another key. */
function checkWhole(file: Uint8Array, { start, end }: Value, afterSpace: boolean): void {
  const scanner = new Scanner(file, start);
  const first = scanner.point;
  let length = 0;
  let dashes = 0;
  for (; scanner.at < end; length++) dashes -= equalTo(scanner.next(), DASH);
  if (afterSpace && length <= 3 && (first === BAR || first === GREATER_THAN)) {
    throw refusal('the value is a block of YAML, which a .env file cannot hold: put it in quotes', start);
  }
  if (scanner.next() === RETURN && scanner.point === LINE_FEED) scanner.next();
  // The BEGIN line of a PEM block has five dashes at each end.
  const mayGoOn = WRAP_WIDTHS.includes(length) || (first === DASH && dashes === 10);
  if (mayGoOn && isEncodedLine(scanner)) {
    throw refusal('the value seems to go on in the next line: put all of it in quotes, or on one line', end);
  }
}

/** Throws for a file to which a shell appended in another encoding, where a second value would go unseen. */
function checkOneEncoding(file: Uint8Array, name: string): void {
  const form = detectForm(file);
  checkEnd(file, form);
  const at =
    form.width === 1
      ? file.indexOf(0)
      : file.findIndex(
          (byte, i) =>
            byte === EQUALS && i >= name.length && startsWith(file.subarray(i - name.length), name),
        );
  if (at >= 0) throw refusal('the file mixes UTF-16 with other text: save it again as UTF-8', at);
}

/** Finds the value of `name`. Throws `invalid-format` unless it is set exactly once, and `invalid-length` if it is empty. */
export function findVariable(file: Uint8Array, name: string): Value {
  checkOneEncoding(file, name);
  let value: Value | undefined;
  // Up to here, one of the readers may still be inside the quotes of another variable.
  let doubtful = 0;
  for (const scanner = new Scanner(file); scanner.point !== END; scanner.next()) {
    const lineStart = scanner.at;
    const matches = skipToValue(scanner, name);
    const spaced = scanner.skip(isSpace);
    const start = scanner.at;
    if (matches) {
      if (value !== undefined) throw refusal('the variable is set twice: remove one of the lines', lineStart);
      if (start < doubtful) {
        throw refusal(
          'the variable may lie inside a quote that an earlier line opens: close that quote',
          lineStart,
        );
      }
      value = isQuote(scanner.point) ? quotedValue(scanner) : bareValue(scanner, spaced);
      if (value.quote === 0) checkWhole(file, value, spaced);
    } else if (matches === false && isQuote(scanner.point)) {
      const { end, sure } = skipQuoted(scanner);
      if (!sure || start < doubtful) {
        doubtful = Math.max(doubtful, end);
        scanner.moveTo(start);
      }
    }
    scanner.skip((point) => !isLineEnd(point));
  }
  if (value === undefined) {
    throw refusal(
      'the file does not set the variable: check its name and letter case, and that no # is before it',
    );
  }
  if (value.start === value.end)
    throw refusal('the variable is empty: give it a value', value.start, 'invalid-length');
  return value;
}

/** Whether the first line of `plain` sets a variable. Base64 has `=` too, but only at its end or after a longer run. */
export function setsVariable(plain: Uint8Array): boolean {
  const scanner = new Scanner(plain);
  if (skipToValue(scanner, '') === undefined || plain[scanner.at - 1] !== EQUALS || scanner.at > 40)
    return false;
  return scanner.point !== EQUALS && !scanner.endsLine();
}

/** Steps over one character or escape of a value, and gives what it stands for. */
function unescaped(scanner: Scanner, quote: number): number {
  const { at } = scanner;
  const point = scanner.next();
  const following = scanner.point;
  if (point === RETURN) return following === LINE_FEED ? scanner.next() : LINE_FEED;
  if (point === BACKSLASH && quote === DOUBLE_QUOTE) {
    scanner.next();
    if (following === 0x6e || following === 0x72) return following === 0x6e ? LINE_FEED : RETURN;
    throw disputed(
      'holds an escape other than \\n and \\r',
      at,
      'write it without escapes, in single quotes',
    );
  }
  if (point === BACKSLASH && following === quote && quote !== 0) {
    throw disputed('holds an escaped quote', at, 'put the value in the other kind of quotes');
  }
  if (point === DOLLAR && (quote === 0 || quote === DOUBLE_QUOTE)) {
    const expands = letterMask(following) | equalTo(following, 0x7b) | equalTo(following, DOLLAR);
    if (expands !== 0) throw disputed('holds a $ that may name another variable', at);
  }
  return point;
}

/** Writes `value` to `out` until `most` bytes are passed. Gives the count, and the offset in `file` at which it stopped. */
function copy(file: Uint8Array, value: Value, out: Uint8Array, most: number): { length: number; at: number } {
  const wide = detectForm(file).width > 1;
  let length = 0;
  for (const scanner = new Scanner(file, value.start); scanner.at < value.end; ) {
    const { at, size } = scanner;
    const point = unescaped(scanner, value.quote);
    if (point === 0 || (point === BROKEN && wide)) {
      throw refusal('the value is not valid text: save the file again as UTF-8', at, 'invalid-character');
    }
    // A byte that is not UTF-8 is kept, as the environment would keep it.
    if (point >= 0x80 && size === 1) out[length++] = file[at];
    else length = putUtf8(point, out, length);
    if (length > most) return { length, at };
  }
  return { length, at: value.end };
}

/** Room that always holds `value` in UTF-8. */
export function valueRoom({ start, end }: Value): number {
  return end - start + ((end - start) >> 1);
}

/** Writes `value` to `out` in UTF-8 with its escapes undone, and returns the count. Throws `invalid-format`. */
export function copyValue(file: Uint8Array, value: Value, out: Uint8Array): number {
  return copy(file, value, out, Number.POSITIVE_INFINITY).length;
}

/** The offset in `file` of the byte `index` of what {@link copyValue} wrote. */
export function offsetInFile(file: Uint8Array, value: Value, index: number): number {
  return copy(file, value, new Uint8Array(0), index).at;
}
