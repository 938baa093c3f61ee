// ASCII armor (c2sp.org/age, "ASCII armor"): strict PEM, with whitespace allowed around it and either line end. The
// specification asks readers to refuse other spellings, so those are named. The text may be in any Unicode encoding.

import { base64 } from '../codecs/formats/base64.ts';
import { allocatePinned, checkStringLength } from '../core/allocate.ts';
import { attempt } from '../core/attempt.ts';
import { HardbytesError } from '../core/errors.ts';
import { BACKSLASH, isBlank, LINE_FEED, RETURN } from '../reader/characters.ts';
import { detectForm, type TextForm, wholeLength } from '../reader/encoding.ts';
import { startsWith, trim } from '../reader/layout.ts';
import { foldInPlace, placed } from '../reader/plain.ts';
import { utf8 } from '../text/utf8.ts';
import { Chunker } from './chunker.ts';
import { INTRO, savedAsText } from './header.ts';

const BEGIN = '-----BEGIN AGE ENCRYPTED FILE-----';
const END = '-----END AGE ENCRYPTED FILE-----';
const COLUMNS = 64;
const LINE_BYTES = 48;
/** The characters that are read or written at a time. */
const PIECE = 0x1_0000;
const PADDING = 0x3d;
/** A line is judged once it ends or has this many characters, which is all that is ever carried to the next piece. */
const LONGEST_LINE = 80;

/** The armor of a whole file. Throws `too-long`. */
export function armor(file: Uint8Array): string {
  const codec = base64.with({ wrap: COLUMNS });
  checkStringLength(BEGIN.length + codec.maxEncodedLength(file.length) + END.length + 3);
  return `${BEGIN}\n${codec.encode(file)}\n${END}\n`;
}

/** Passes the armor of a file to `emit`, in views that are good until it returns. */
export function armorWriter(emit: (text: Uint8Array) => void): Chunker {
  const size = LINE_BYTES * (PIECE / COLUMNS);
  const codec = base64.with({ wrap: COLUMNS });
  const text = allocatePinned(codec.maxEncodedLength(size) + 1);
  emit(utf8.toBytes(`${BEGIN}\n`));
  return new Chunker(size, (lines, last) => {
    const length = codec.encodeInto(lines, text);
    text[length] = LINE_FEED;
    emit(text.subarray(0, length + 1));
    if (last) emit(utf8.toBytes(`${END}\n`));
  });
}

function is(line: Uint8Array, text: string): boolean {
  return line.length === text.length && startsWith(line, text);
}

function contains(line: Uint8Array, text: string): boolean {
  return line.some((_, at) => startsWith(line.subarray(at), text));
}

/** Whether the first `length` bytes of `buffer` are ASCII. What follows them within a word can only make it say no. */
function isAscii(buffer: ArrayBufferLike, length: number): boolean {
  const words = new Int32Array(buffer, 0, (length + 3) >> 2);
  let bits = 0;
  for (let i = 0; i < words.length; i++) bits |= words[i];
  return (bits & 0x80808080) === 0;
}

function damaged(problem: string): HardbytesError {
  return new HardbytesError('invalid-format', `the armor of the age file ${problem}`);
}

/** Names input whose first line is not that of the armor. It makes no string, since the line may be a key. */
function wrongStart(line: Uint8Array, { width }: TextForm): HardbytesError {
  if (startsWith(line, INTRO)) {
    const how =
      width > 1
        ? `it is in UTF-${8 * width}, as PowerShell's > writes`
        : 'whitespace or a byte-order mark was added';
    return savedAsText(how, 0);
  }
  if (contains(line, BEGIN)) {
    if (line.includes(BACKSLASH))
      return damaged('has escapes for line ends: parse the JSON or undo the escapes');
    if (line[0] === 0x3e) return damaged('is quoted, as in a reply: remove the > from each line');
    return damaged('must have its BEGIN line to itself: remove what is around it, and restore the line ends');
  }
  if (contains(line, 'BEGIN AGE ENCRYPTED'))
    return damaged('must have five hyphens at each end of its BEGIN line');
  const other = (name: string): HardbytesError =>
    new HardbytesError('invalid-format', `the input is ${name}`);
  if (['# created: ', '# public key: ', 'AGE-SECRET-KEY-', 'age1'].some((start) => startsWith(line, start))) {
    return other('an age key, and not a file that age encrypted');
  }
  if (startsWith(line, '-----BEGIN PGP')) return other('for PGP, and not an age file: use gpg');
  if (startsWith(line, 'YWdlLWVuY3J5cHRpb24ub3Jn') || startsWith(line, 'LS0tLS1CRUdJTiBBR0Ug')) {
    return other('an age file in base64, without the BEGIN and END lines of armor: decode it first');
  }
  return other('not an age file: if it has armor further down, remove the text before the BEGIN line');
}

/** Names a line that is neither base64 of the right width nor the END line. */
function wrongLine(line: Uint8Array): HardbytesError {
  if (line.length === 0) return damaged('has an empty line: remove it');
  if (contains(line, 'END AGE'))
    return damaged('must have its END line to itself, with five hyphens at each end');
  if (line.some(isBlank)) return damaged('has whitespace in a line: remove it, and any indentation');
  if (contains(line, '=3D')) return damaged('is in the quoted-printable encoding of mail: decode that first');
  if (base64.tryDecode(line) === undefined && line.length === COLUMNS)
    return damaged('has a line that is not base64');
  return damaged(
    `must be canonical base64 in lines of ${COLUMNS} characters, of which only the last is shorter`,
  );
}

/** Reads armor that arrives in pieces, in constant memory. Errors have the offset and the number of their line. */
export class ArmorReader {
  readonly #form: TextForm;
  /** | a piece as it came | as one byte a code unit, after an unfinished line | its base64 | its bytes | */
  readonly #memory = allocatePinned(4 * (PIECE + LONGEST_LINE));
  readonly #raw = this.#part(0);
  readonly #text = this.#part(1);
  readonly #digits = this.#part(2);
  readonly #bytes = this.#part(3);
  /** The bytes of a character, and the characters of a line, that the last piece left unfinished. */
  #rawHeld = 0;
  #textHeld = 0;
  /** The code units before `#text`, and the number of the line that is being read. */
  #passed = 0;
  #line = 1;
  /** `closing` follows a line that is short or padded, and so must be the last. */
  #state: 'before' | 'body' | 'closing' | 'after' = 'before';
  /** The bytes that are decoded and not yet handed on. */
  #count = 0;

  /** `head` is the first four bytes or more. It must still be passed to {@link read}. */
  constructor(head: Uint8Array) {
    this.#form = detectForm(head);
  }

  /** Yields the file, each view good until the next. What precedes an error is yielded first. Throws `invalid-format`. */
  *read(piece: Uint8Array, last: boolean): Generator<Uint8Array, void, void> {
    let at = 0;
    do {
      const part = piece.subarray(at, at + PIECE);
      at += part.length;
      const isEnd = last && at === piece.length;
      this.#count = 0;
      const result = attempt(() => this.#readText(this.#narrow(part, isEnd), isEnd));
      if (this.#count > 0) yield this.#bytes.subarray(0, this.#count);
      if (!result.ok) throw result.error;
    } while (at < piece.length);
  }

  /** The input may have been a key, passed by mistake. */
  wipe(): void {
    this.#memory.fill(0);
  }

  #part(index: number): Uint8Array {
    const size = this.#memory.length / 4;
    return this.#memory.subarray(index * size, (index + 1) * size);
  }

  /** The unfinished line and then `part`, as one byte a code unit. */
  #narrow(part: Uint8Array, isEnd: boolean): Uint8Array {
    const form = this.#form;
    this.#raw.set(part, this.#rawHeld);
    const raw = this.#raw.subarray(0, this.#rawHeld + part.length);
    const whole = raw.subarray(0, isEnd ? raw.length : wholeLength(raw, form));
    const plain = form.width === 1 && isAscii(raw.buffer, whole.length) ? whole : foldInPlace(whole, form);
    this.#text.set(plain, this.#textHeld);
    let length = this.#textHeld + plain.length;
    // `echo >> file` adds a one-byte line end to a file of any form. Other bytes count as text after the armor.
    for (const stray of whole.subarray(plain.length * form.width)) this.#text[length++] = stray;
    raw.copyWithin(0, whole.length);
    this.#rawHeld = raw.length - whole.length;
    return this.#text.subarray(0, length);
  }

  #readText(text: Uint8Array, isEnd: boolean): void {
    let at = 0;
    for (;;) {
      if (this.#state === 'body') at = this.#readFullLines(text, at);
      else if (this.#state !== 'closing') at = this.#skipBlanks(text, at);
      if (at === text.length) break;
      if (this.#state === 'after') throw this.#at(damaged('is followed by other text: remove that'), at);
      const ahead = text.subarray(at, at + LONGEST_LINE);
      const lineFeed = ahead.indexOf(LINE_FEED);
      if (lineFeed < 0 && ahead.length < LONGEST_LINE && !isEnd) break;
      const line =
        lineFeed < 0 ? ahead : ahead.subarray(0, lineFeed - Number(ahead[lineFeed - 1] === RETURN));
      const error = this.#readLine(line, lineFeed < 0 && ahead.length < LONGEST_LINE);
      if (error !== undefined) throw this.#at(error, at);
      at += lineFeed < 0 ? ahead.length : lineFeed + 1;
      if (lineFeed >= 0) this.#line++;
    }
    if (isEnd && this.#state === 'before')
      throw new HardbytesError('invalid-format', 'the input is empty, and not an age file');
    if (isEnd && this.#state !== 'after') throw this.#at(damaged('is cut short: it has no END line'), at);
    text.copyWithin(0, at);
    this.#textHeld = text.length - at;
    this.#passed += at;
  }

  #skipBlanks(text: Uint8Array, start: number): number {
    let at = start;
    for (; at < text.length && isBlank(text[at]); at++) if (text[at] === LINE_FEED) this.#line++;
    return at;
  }

  /** The fast path: decodes a run of full lines with one line end in one call, and returns where it stops. */
  #readFullLines(text: Uint8Array, start: number): number {
    const stride = COLUMNS + (text[start + COLUMNS] === RETURN ? 2 : 1);
    const isFull = (at: number): boolean =>
      text[at + stride - 1] === LINE_FEED &&
      (stride === COLUMNS + 1 || text[at + COLUMNS] === RETURN) &&
      text[at + COLUMNS - 1] !== PADDING;
    let lines = 0;
    while (start + stride * (lines + 1) <= text.length && isFull(start + stride * lines)) lines++;
    const digits = this.#digits;
    digits.set(text.subarray(start, start + stride * lines));
    for (let i = 1; i < lines; i++) digits.copyWithin(COLUMNS * i, stride * i, stride * i + COLUMNS);
    const decode = (): number =>
      base64.decodeInto(digits.subarray(0, COLUMNS * lines), this.#bytes.subarray(this.#count));
    // A line that is refused is left for the slow path to name.
    for (let result = attempt(decode); !result.ok; result = attempt(decode)) {
      lines = Math.min(lines - 1, Math.floor((result.error.position ?? 0) / COLUMNS));
    }
    this.#count += LINE_BYTES * lines;
    this.#line += lines;
    return start + stride * lines;
  }

  /** `isCut` says that the input ends within the line. */
  #readLine(line: Uint8Array, isCut: boolean): HardbytesError | undefined {
    if (this.#state === 'before') {
      this.#state = 'body';
      return is(line, BEGIN) ? undefined : wrongStart(line, this.#form);
    }
    if (startsWith(line, END) && is(trim(line), END)) {
      this.#state = 'after';
      return undefined;
    }
    if (isCut && !contains(line, END)) return damaged('is cut short: it has no END line');
    const fits = this.#state === 'body' && line.length > 0 && line.length <= COLUMNS;
    const bytes = fits ? base64.tryDecode(line) : undefined;
    if (bytes === undefined) return wrongLine(line);
    this.#bytes.set(bytes, this.#count);
    this.#count += bytes.length;
    if (bytes.length < LINE_BYTES) this.#state = 'closing';
    return undefined;
  }

  #at(error: HardbytesError, index: number): HardbytesError {
    return placed(error, { offset: (this.#passed + index) * this.#form.width, line: this.#line, column: 1 });
  }
}
