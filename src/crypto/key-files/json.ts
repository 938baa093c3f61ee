// Reads JSON (RFC 8259) without making a string of anything in it. Values are views of the text. Within quotes only
// a quote, a backslash or a control character changes the path taken, and base64 holds none of them.

import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { equalTo, within } from '../../core/masks.ts';
import { BACKSLASH, DASH, DOUBLE_QUOTE, LINE_FEED, RETURN, SPACE } from '../../reader/characters.ts';
import { toUtf8 } from '../../reader/password.ts';
import { isExactly, type Scratch, standsAt } from './pieces.ts';

export interface Json {
  readonly kind: 'object' | 'array' | 'string' | 'number' | 'literal';
  /** A number's text, or a string's between its quotes, with escapes left as they are. */
  readonly text: Uint8Array;
  /** An object's members or an array's items. */
  readonly children: Json[];
  /** A member's name, with escapes left as they are. */
  readonly name: Uint8Array | undefined;
}

const COMMA = 0x2c;
const COLON = 0x3a;
const ZERO = 0x30;
const UNICODE = 0x75;
export const OPEN_ARRAY = 0x5b;
export const OPEN_OBJECT = 0x7b;

/** The letters that may follow a backslash, and what each stands for. */
const ESCAPES = '"\\/bfnrt';
const ESCAPED = '"\\/\b\f\n\r\t';

const isDigit = (byte: number): boolean => within(byte, ZERO, 0x39) !== 0;
const isHexDigit = (byte: number): boolean =>
  (within(byte, ZERO, 0x39) | within(byte | 0x20, 0x61, 0x66)) !== 0;

/** Reads tokens. Each method throws `invalid-format` with the position. */
class Tokens {
  readonly #text: Uint8Array;
  #at = 0;

  constructor(text: Uint8Array) {
    this.#text = text;
  }

  error(problem = 'check that it is whole, and that its names and strings are in double quotes'): Error {
    return new HardbytesError('invalid-format', `the text is not valid JSON: ${problem}`, this.#at);
  }

  /** The next byte that is not white space, or `undefined` at the end. */
  peek(): number | undefined {
    while ([SPACE, LINE_FEED, RETURN, 0x09].includes(this.#text[this.#at])) this.#at++;
    return this.#text[this.#at];
  }

  /** Passes `byte`, if it is next. */
  takes(byte: number): boolean {
    return this.peek() === byte && this.#passes(byte);
  }

  #passes(...bytes: number[]): boolean {
    const found = bytes.includes(this.#text[this.#at]);
    if (found) this.#at++;
    return found;
  }

  string(): Uint8Array {
    const text = this.#text;
    if (!this.takes(DOUBLE_QUOTE)) throw this.error();
    const start = this.#at;
    for (; text[this.#at] !== DOUBLE_QUOTE; this.#at++) {
      if (this.#at >= text.length) throw this.error();
      if (text[this.#at] < SPACE) throw this.error('a string holds a raw line end or control character');
      if (text[this.#at] !== BACKSLASH) continue;
      const letter = text[this.#at + 1] ?? 0;
      const sound =
        letter === UNICODE
          ? [2, 3, 4, 5].every((offset) => isHexDigit(text[this.#at + offset] ?? 0))
          : ESCAPES.includes(String.fromCharCode(letter));
      if (!sound) throw this.error('a string holds an escape that JSON lacks');
      this.#at++;
    }
    return text.subarray(start, this.#at++);
  }

  #digits(): void {
    const start = this.#at;
    while (isDigit(this.#text[this.#at] ?? 0)) this.#at++;
    if (this.#at === start) throw this.error();
  }

  /** A value, of which an object or an array is only opened. */
  value(name: Uint8Array | undefined): Json {
    const first = this.peek();
    const start = this.#at;
    const made = (kind: Json['kind'], text = this.#text.subarray(start, this.#at)): Json => ({
      kind,
      text,
      children: [],
      name,
    });
    if (first === DOUBLE_QUOTE) return made('string', this.string());
    if (this.#passes(OPEN_OBJECT, OPEN_ARRAY)) return made(first === OPEN_OBJECT ? 'object' : 'array');
    const literal = ['true', 'false', 'null'].find((word) => standsAt(this.#text, start, word));
    if (literal !== undefined) {
      this.#at += literal.length;
      return made('literal');
    }
    this.#passes(DASH);
    if (!this.#passes(ZERO)) this.#digits();
    if (this.#passes(0x2e)) this.#digits();
    if (this.#passes(0x45, 0x65)) {
      this.#passes(0x2b, DASH);
      this.#digits();
    }
    return made('number');
  }
}

/** The one value in `text`. It keeps its own stack, so any depth will do. Throws `invalid-format`. */
export function parseJson(text: Uint8Array): Json {
  const tokens = new Tokens(text);
  const nests = ({ kind }: Json): boolean => kind === 'object' || kind === 'array';
  const root = tokens.value(undefined);
  const open = nests(root) ? [root] : [];
  while (open.length > 0) {
    const parent = open[open.length - 1];
    // In ASCII each closing bracket is two past its opening one.
    if (tokens.takes(parent.text[0] + 2)) {
      open.pop();
      continue;
    }
    if (parent.children.length > 0 && !tokens.takes(COMMA)) throw tokens.error();
    const name = parent.kind === 'object' ? tokens.string() : undefined;
    if (name !== undefined && !tokens.takes(COLON)) throw tokens.error();
    const child = tokens.value(name);
    parent.children.push(child);
    if (nests(child)) open.push(child);
  }
  if (tokens.peek() !== undefined) throw tokens.error('more text follows its end');
  return root;
}

/** The members of `object` that are called `name`. */
export function membersOf(object: Json, name: string): Json[] {
  return object.children.filter((child) => isExactly(child.name, name));
}

/** The UTF-8 that the text of a parsed string stands for. A lone surrogate is `invalid-character`. */
function unescapeJson(text: Uint8Array, scratch: Scratch): Uint8Array {
  if (!text.includes(BACKSLASH)) return text;
  const [out, units] = [scratch(text.length), scratch(text.length)];
  let length = 0;
  for (let at = 0; at < text.length; ) {
    // A run of `\uXXXX` is UTF-16, with its pairs of surrogates.
    let digits = 0;
    for (; text[at] === BACKSLASH && text[at + 1] === UNICODE; at += 6) {
      for (const digit of text.subarray(at + 2, at + 6)) {
        const value = (digit & 0x0f) + 9 * (digit >> 6);
        units[digits >> 1] = (units[digits >> 1] << 4) | value;
        digits++;
      }
    }
    if (digits > 0) {
      const run = units.subarray(0, digits >> 1);
      length += toUtf8(run, out.subarray(length), { width: 2, bigEndian: true }).length;
    } else if (text[at] === BACKSLASH) {
      out[length++] = ESCAPED.charCodeAt(ESCAPES.indexOf(String.fromCharCode(text[at + 1])));
      at += 2;
    } else {
      out[length++] = text[at++];
    }
  }
  return out.subarray(0, length);
}

/** The UTF-8 of a string, or of a member's name. `undefined` for any other value, and for a lone surrogate. */
export function stringOf(value: Json | Uint8Array | undefined, scratch: Scratch): Uint8Array | undefined {
  const text =
    value === undefined || !('kind' in value) ? value : value.kind === 'string' ? value.text : undefined;
  const result = text && attempt(() => unescapeJson(text, scratch));
  return result?.ok ? result.value : undefined;
}

/** The bytes that a list of numbers from 0 to 255 stands for, or `undefined`. Timing shows what its layout does. */
export function readByteList({ kind, children }: Json, scratch: Scratch): Uint8Array | undefined {
  if (kind !== 'array' || children.length === 0) return undefined;
  if (children.some((child) => child.kind !== 'number' || child.text.length > 3)) return undefined;
  const bytes = scratch(children.length);
  let sound = -1;
  for (const [index, { text }] of children.entries()) {
    let value = 0;
    for (const digit of text) {
      sound &= within(digit, ZERO, 0x39);
      value = value * 10 + (digit & 0x0f);
    }
    sound &= equalTo(value >> 8, 0);
    bytes[index] = value;
  }
  return sound === 0 ? undefined : bytes;
}
