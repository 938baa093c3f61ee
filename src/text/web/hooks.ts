// The hooks that other web standards call: "BOM sniff" and "decode" (Encoding standard, section 6.1), "isomorphic decode"
// and "isomorphic encode" (Infra standard), and "percent-encode after encoding" (URL standard, section 1.3). Each entry
// point passes in the encodings that it has.

import { checkStringLength } from '../../core/allocate.ts';
import { checkFlag, checkString, invalidArgument } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { SCRATCH_SIZE } from '../../engine/window.ts';
import { decode } from '../convert/decode.ts';
import { encode, newJob } from '../convert/encode.ts';
import { newCursor, type Scheme } from '../convert/scheme.ts';
import { boundary } from '../convert/surrogates.ts';
import { wipe, workspace } from '../convert/workspace.ts';
import type { FindScheme } from '../schemes/lite.ts';
import { singleByte } from '../schemes/single-byte.ts';
import { IMPORT_FULL } from './decoder.ts';
import { viewBytes } from './idl.ts';
import { normalizeEncoding } from './labels.ts';
import type { BufferInput, Decoder, DecoderClass } from './types.ts';

/** Views the input of a hook. Throws `invalid-argument`. */
function hookBytes(input: BufferInput): Uint8Array {
  const bytes = viewBytes(input);
  if (!bytes) throw invalidArgument('input must be an ArrayBuffer or a view of one');
  return bytes;
}

/** The lower-case name for the label given to a hook. Throws `unsupported`. */
function hookEncoding(label: string): string {
  const name = normalizeEncoding(label);
  if (name === null)
    throw new HardbytesError('unsupported', 'unknown encoding label: check it with labelToName');
  return name;
}

/**
 * Returns the encoding that a byte order mark at the start of `input` names, or `null`. Throws `invalid-argument`.
 *
 * @example
 * ```ts
 * import { getBOMEncoding } from 'hardbytes/encoding';
 *
 * getBOMEncoding(Uint8Array.of(0xff, 0xfe, 0x41, 0x00)); // 'utf-16le'
 * ```
 */
export function getBOMEncoding(input: BufferInput): 'utf-8' | 'utf-16le' | 'utf-16be' | null {
  const bytes = hookBytes(input);
  const start = (bytes[0] << 8) | bytes[1];
  if (start === 0xefbb && bytes[2] === 0xbf) return 'utf-8';
  return start === 0xfffe ? 'utf-16le' : start === 0xfeff ? 'utf-16be' : null;
}

/** Decodes by the BOM, or else by `fallback`, with the class that `classFor` gives for that name. */
export function decodeByBOM(
  input: BufferInput,
  fallback: string,
  classFor: (name: string) => DecoderClass<Decoder>,
): string {
  const bytes = hookBytes(input);
  const name = getBOMEncoding(bytes) ?? hookEncoding(fallback);
  if (name === 'replacement') return bytes.length > 0 ? '\ufffd' : '';
  return new (classFor(name))(name).decode(bytes);
}

/** The encoding called `name`. Throws `unsupported` if `find` lacks it. */
export function requireScheme(find: FindScheme, name: string): Scheme {
  const scheme = find(name);
  if (!scheme) throw new HardbytesError('unsupported', IMPORT_FULL);
  return scheme;
}

/** The standard's "get an output encoding" for `label`. Throws `unsupported`. */
export function outputScheme(find: FindScheme, label: string): Scheme {
  const name = hookEncoding(label);
  return requireScheme(find, name === 'replacement' ? 'utf-8' : name);
}

const LATIN1: Scheme = /* @__PURE__ */ singleByte('iso-8859-1', (byte) => byte);

/**
 * Returns a string with one code point for each byte of `input`. Throws `invalid-argument` or `too-long`.
 *
 * @example
 * ```ts
 * import { isomorphicDecode } from 'hardbytes/encoding';
 *
 * isomorphicDecode(Uint8Array.of(0x6e, 0xe9)); // 'né'
 * ```
 */
export function isomorphicDecode(input: BufferInput): string {
  return decode(LATIN1.decoding(), hookBytes(input), newCursor(), false) as string;
}

/**
 * Returns a new array with one byte for each code point of `input`. Throws `invalid-character` past U+00FF.
 *
 * @example
 * ```ts
 * import { isomorphicEncode } from 'hardbytes/encoding';
 *
 * isomorphicEncode('né'); // Uint8Array [0x6e, 0xe9]
 * ```
 */
export function isomorphicEncode(input: string): Bytes {
  const job = newJob(LATIN1.encoding(), checkString(input, 'input'), false);
  const bytes = encode(job);
  if (bytes) return bytes;
  throw new HardbytesError('invalid-character', 'a character is past U+00FF: use TextEncoder', job.read);
}

/** How many units `percentEncode` encodes at a time. */
const PIECE = 4096;

const HEX = '0123456789ABCDEF';

/** Appends the bytes from `start` to `end` to `parts`, escaped where they must be. */
function appendEscaped(
  parts: string[],
  bytes: Uint8Array,
  start: number,
  end: number,
  set: string,
  spaceAsPlus: boolean,
): void {
  for (let i = start; i < end; i++) {
    const byte = bytes[i];
    const character = String.fromCharCode(byte);
    if (byte === 0x20 && spaceAsPlus) parts.push('+');
    else if (byte < 0x20 || byte > 0x7e || set.includes(character))
      parts.push('%', HEX[byte >> 4], HEX[byte & 15]);
    else parts.push(character);
  }
}

/** A character that has no bytes becomes `&#n;`. A lone surrogate and ISO-2022-JP's controls count as U+FFFD. */
export function percentEncode(
  scheme: Scheme,
  input: string,
  set: string,
  spaceAsPlus: boolean | undefined,
): string {
  const text = checkString(input, 'input').replace(/[\ud800-\udfff]/gu, '\ufffd');
  if (/[^ -~]/.test(checkString(set, 'percentEncodeSet')))
    throw invalidArgument('percentEncodeSet must be printable ASCII');
  const plus = checkFlag(spaceAsPlus, 'spaceAsPlus');
  const { encode, finish } = scheme.encoding();
  const space = workspace(false);
  const cursor = newCursor();
  // Each `+=` keeps 32 bytes of heap, so the parts are joined in thousands.
  const parts: string[] = [];
  let result = '';
  while (cursor.read < text.length) {
    const end = boundary(text, cursor.read + PIECE);
    cursor.written = 0;
    try {
      encode(text, end, space.bytes, cursor);
      let reference = '';
      if (cursor.read < end) {
        const point = text.codePointAt(cursor.read) as number;
        reference = `%26%23${point < 0x80 ? 0xfffd : point}%3B`;
        cursor.read += point > 0xffff ? 2 : 1;
      }
      const before = cursor.written;
      if (cursor.read === text.length) finish?.(space.bytes, cursor);
      appendEscaped(parts, space.bytes, 0, before, set, plus);
      parts.push(reference);
      appendEscaped(parts, space.bytes, before, cursor.written, set, plus);
      wipe(space, cursor.written);
    } catch (error) {
      space.bytes.fill(0, 0, SCRATCH_SIZE);
      throw error;
    }
    if (parts.length < PIECE && cursor.read < text.length) continue;
    const piece = parts.splice(0).join('');
    checkStringLength(result.length + piece.length);
    result += piece;
  }
  return result;
}
