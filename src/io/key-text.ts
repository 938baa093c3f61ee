// Decodes a key as people keep one. The codec first gets the text as it is, so that no text which it takes can change
// its meaning. Only after a refusal is anything passed over, and only what the codec never writes.

import { type Codec, isOwn } from '../core/codec.ts';
import {
  type Advice,
  detailedError,
  type ErrorCode,
  type ErrorDetail,
  HardbytesError,
  restated,
} from '../core/errors.ts';
import { rethrowOverflow } from '../core/stack.ts';
import { warnOnce } from '../core/warn.ts';
import { BACKSLASH, DASH, HASH, isBlank, isLineEnd, LINE_FEED, SPACE } from '../reader/characters.ts';
import { checkEnd, detectForm, type TextForm, UTF8 } from '../reader/encoding.ts';
import { undoEscapes } from '../reader/escapes.ts';
import {
  blankComments,
  holdsSeveralKeys,
  startOf,
  startsWith,
  trim,
  trimComments,
  unquote,
} from '../reader/layout.ts';
import { toUtf8, trimText, utf8Room } from '../reader/password.ts';
import { checkDashes, placeOf, plainRoom, toPlain } from '../reader/plain.ts';
import { setsVariable } from '../reader/variable.ts';
import { showTo } from '../secret/loan.ts';
import type { Memory } from '../secret/memory.ts';
import { cellOf } from '../secret/registry.ts';
import { Secret } from '../secret/secret.ts';
import { fillSecret } from '../secret/trusted.ts';

// How a codec spells keys, and so which parts of a text cannot be the key. A codec may be the caller's own, so the only
// way to know whether `#`, a quote or `0x` could belong to a key is to let it write some public ones.

/** Some codecs take one size only. The first fills no whole number of blocks, so that padding shows too. */
const SAMPLE_SIZES: readonly number[] = [32, 16, 20, 64];
/** Some 2,500 characters, of which an alphabet of 94 expects 26 of each. */
const SAMPLES = 64;
const SAMPLE_ROOM = 1024;

export interface Spelling {
  /** The characters that the codec wrote. */
  readonly ever: ReadonlySet<number>;
  /** Those that it wrote for some keys and not for others, unlike the characters of a prefix. */
  readonly varying: ReadonlySet<number>;
  /** Whether it reads a key that goes on over several lines. */
  readonly joinsLines: boolean;
}

/** The result of a call to a codec, or `undefined` if that refuses its input. */
function unlessRefused<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    rethrowOverflow(error);
    return undefined;
  }
}

function joinsLines(codec: Codec, text: Uint8Array): boolean {
  const cut = text.includes(SPACE) ? text.indexOf(SPACE) : text.length >> 1;
  const wrapped = Uint8Array.of(...text.subarray(0, cut), LINE_FEED, ...text.subarray(cut));
  return unlessRefused(() => codec.decodeInto(wrapped, new Uint8Array(SAMPLE_ROOM))) !== undefined;
}

function spellingAt(codec: Codec, size: number): Spelling | undefined {
  const counts = new Map<number, number>();
  let text = new Uint8Array(0);
  let state = 1;
  for (let i = 0; i < SAMPLES; i++) {
    const sample = new Uint8Array(size).map(() => {
      state = Math.imul(state, 1664525) + 1013904223;
      return state >>> 24;
    });
    const out = new Uint8Array(SAMPLE_ROOM);
    const count = unlessRefused(() => codec.encodeInto(sample, out));
    if (typeof count !== 'number') return undefined;
    text = out.subarray(0, count);
    for (const code of new Set(text)) counts.set(code, (counts.get(code) ?? 0) + 1);
  }
  const ever = [...counts.keys()];
  return {
    ever: new Set(ever),
    varying: new Set(ever.filter((code) => counts.get(code) !== SAMPLES)),
    joinsLines: joinsLines(codec, text),
  };
}

/** Gives `undefined` for a codec that writes no key of a usual size. */
function spellingOf(codec: Codec): Spelling | undefined {
  return SAMPLE_SIZES.reduce<Spelling | undefined>(
    (found, size) => found ?? spellingAt(codec, size),
    undefined,
  );
}

/** `text` without a label that only repeats the codec's name: hex's `0x`, or the `base64:` of Laravel's keys. */
function withoutLabel(text: Uint8Array, { ever }: Spelling): Uint8Array {
  const alphabet = String.fromCharCode(...[...ever].sort((a, b) => a - b)).trim();
  const isHex = alphabet.toLowerCase() === '0123456789abcdef';
  const labels = isHex ? ['0x', '0X'] : /^\+\/0123456789=?[A-Za-z]{52}$/.test(alphabet) ? ['base64:'] : [];
  return text.subarray(labels.find((label) => startsWith(text, label))?.length);
}

/** `text` without the comment in `key # comment`. */
function withoutRemark(text: Uint8Array): Uint8Array {
  const end = text.findIndex(isBlank);
  const rest = trim(text.subarray(end));
  return end > 0 && rest[0] === HASH && !text.some(isLineEnd) ? text.subarray(0, end) : text;
}

/** The key in plain text, without the comments, quotes and label around it. */
function keyIn(plain: Uint8Array, spelling: Spelling): Uint8Array {
  const { ever, joinsLines } = spelling;
  const text = ever.has(HASH)
    ? trim(plain)
    : withoutRemark(trimComments(plain, joinsLines ? 'spaced' : 'all'));
  const inner = unquote(text);
  const isData = text.subarray(0, startOf(inner, text)).some((code) => code > SPACE && ever.has(code));
  return withoutLabel(isData ? text : inner, spelling);
}

/** Longer text is no list of keys, and is not searched for them. */
const MAX_KEY_LIST = 0x1_0000;
/** Errors that say nothing about the text, so that another reading of it cannot help. */
const NOT_ABOUT_TEXT: readonly ErrorCode[] = [
  'borrowed',
  'corrupted',
  'invalid-argument',
  'not-allowed',
  'output-too-small',
  'protection-unavailable',
  'wiped',
];
const TO_IMPORT: Advice = {
  about: 'importPrivateKey',
  text: 'read it with no codec, and give it to importPrivateKey or importPublicKey',
};
const SEVERAL_KEYS = 'the input holds several keys, one to a line: keep each in a file of its own';

/** What plain text is, if it is a kind of file that this codec, which refused it at `position`, does not read. */
function kindOf(text: Uint8Array, position = text.length): ErrorDetail | undefined {
  if (setsVariable(text)) {
    return {
      problem: 'the input sets variables, as a .env file does',
      advice: { about: 'variable', text: "name the one to read with { variable: 'NAME' }" },
    };
  }
  // The right codec for these two gets past their start, and its own error says more.
  const refusedWithin = (start: string): boolean => position < start.length && startsWith(text, start);
  if (refusedWithin('AGE-SECRET-KEY-1')) {
    const advice = { about: 'codec', text: "read it with bech32.codec('age-secret-key-')" };
    return { problem: 'the input is an age identity', advice };
  }
  if (refusedWithin('LS0tLS1CRUdJTi')) return { problem: 'the input is PEM in base64', advice: TO_IMPORT };
  if (text[0] === DASH && startsWith(text.subarray(text.findIndex((code) => code !== DASH)), 'BEGIN ')) {
    return { problem: 'the input is PEM', advice: TO_IMPORT };
  }
  if (['ssh-ed25519 ', 'ssh-rsa ', 'ecdsa-sha2-'].some((start) => startsWith(text, start))) {
    return { problem: 'the input is an OpenSSH public key', advice: TO_IMPORT };
  }
  const end = text.subarray(-1);
  if ((startsWith(text, '{') && startsWith(end, '}')) || (startsWith(text, '[') && startsWith(end, ']'))) {
    return { problem: 'the input is JSON', advice: TO_IMPORT };
  }
  return undefined;
}

/** One file and one codec. Every copy of the text lies in the memory that was chosen for the key. */
interface Input {
  readonly file: Uint8Array;
  readonly codec: Codec;
  readonly memory: Memory | undefined;
  /** Keys that were decoded, of which at most one is handed out. */
  readonly made: Secret[];
}

function withPlainCopy<T>(input: Input, fn: (plain: Uint8Array) => T): T {
  const { file, memory } = input;
  const plain = fillSecret(plainRoom(file), (out) => toPlain(file, out).length, { memory });
  try {
    return cellOf(plain).trust('write', fn);
  } finally {
    plain.wipe();
  }
}

/** The key in `text`, which is in UTF-8. */
function decodeUtf8({ codec, memory, made }: Input, text: Uint8Array): Secret {
  // A failed `generate > key` leaves an empty file, which must not become an empty key.
  if (text.length === 0) {
    throw new HardbytesError(
      'invalid-length',
      'the input is empty, or only whitespace and comments: it needs a key',
    );
  }
  const key = Secret.decode(codec, text, { memory, limit: Number.POSITIVE_INFINITY });
  made.push(key);
  return key;
}

/** For wide text, and for a codec of the caller's, which gets a revocable view that holds nothing else of the file. */
function decodeCopy(input: Input, text: Uint8Array, form: TextForm): Secret {
  const { codec, memory } = input;
  const copy = fillSecret(utf8Room(text, form), (out) => toUtf8(text, out, form, true).length, { memory });
  try {
    return showTo(codec, cellOf(copy), 'write', (view) => decodeUtf8(input, view));
  } finally {
    copy.wipe();
  }
}

/** The key in `text`, or the error if another reading of the text could help. */
function decode(input: Input, text: Uint8Array, form: TextForm = UTF8): Secret | HardbytesError {
  try {
    return form.width === 1 && isOwn(input.codec) ? decodeUtf8(input, text) : decodeCopy(input, text, form);
  } catch (error) {
    if (error instanceof HardbytesError && !NOT_ABOUT_TEXT.includes(error.code)) return error;
    throw error;
  }
}

function isKeyList(input: Input, plain: Uint8Array, spelling?: Spelling): boolean {
  const sizeOfLine = (line: Uint8Array): number | undefined => {
    const key = decode(input, spelling === undefined ? line : withoutLabel(line, spelling));
    if (key instanceof HardbytesError) return undefined;
    const { length } = key;
    key.wipe();
    return length;
  };
  return plain.length <= MAX_KEY_LIST && plain.some(isLineEnd) && holdsSeveralKeys(plain, sizeOfLine);
}

function asItIs(input: Input): Secret | undefined {
  const form = detectForm(input.file);
  checkEnd(input.file, form);
  const text = trimText(input.file, form);
  const key = decode(input, text, form);
  if (key instanceof HardbytesError) return undefined;
  const mayBeList = text.length <= MAX_KEY_LIST && text.some(isLineEnd);
  if (mayBeList && withPlainCopy(input, (plain) => isKeyList(input, plain))) warnOfJoining();
  return key;
}

function amongOtherText(input: Input, plain: Uint8Array): Secret {
  const spelling = spellingOf(input.codec);
  const text = spelling === undefined ? trim(plain) : keyIn(plain, spelling);
  const start = startOf(text, plain);
  if (spelling?.varying.has(DASH)) {
    const [from, to] = [start, start + text.length].map((index) => placeOf(input.file, index).offset);
    checkDashes(input.file, detectForm(input.file), from, to);
  }
  const result = decode(input, text);
  if (!(result instanceof HardbytesError)) return checkSingle(input, result, text, plain);
  const position =
    result.position === undefined ? undefined : placeOf(input.file, start + result.position).offset;

  // Undoing escapes moves characters, so it comes last, and the error stays that of the text as it stands.
  if (spelling !== undefined && !spelling.ever.has(BACKSLASH) && text.includes(BACKSLASH)) {
    text.fill(SPACE, undoEscapes(text).length);
    const unescaped = keyIn(text, spelling);
    const key = decode(input, unescaped);
    if (!(key instanceof HardbytesError) && !isKeyList(input, unescaped)) return key;
  }
  if (spelling?.ever.has(HASH) === false) blankComments(plain);
  const detail = isKeyList(input, plain, spelling)
    ? { problem: SEVERAL_KEYS }
    : kindOf(trim(text), result.position);
  throw detail === undefined ? restated(result, position) : detailedError(result.code, detail, position);
}

/** Refuses `key` if a codec that ignores line ends made it of several. */
function checkSingle(input: Input, key: Secret, text: Uint8Array, plain: Uint8Array): Secret {
  if (!isKeyList(input, text)) return key;
  const { offset } = placeOf(input.file, startOf(text, plain) + text.findIndex(isLineEnd));
  throw new HardbytesError('invalid-format', SEVERAL_KEYS, offset);
}

function warnOfJoining(): void {
  warnOnce(
    'HARDBYTES_JOINED_KEYS',
    'each line of the input looks like a whole key, and the codec joined them, since it ignores whitespace: keep each key in a file of its own',
  );
}

/** The key in `file`, which is left as it is. An error's position is an offset in `file`. */
export function decodeKeyText(file: Uint8Array, codec: Codec, memory: Memory | undefined): Secret {
  const input: Input = { file, codec, memory, made: [] };
  let key: Secret | undefined;
  try {
    key = asItIs(input) ?? withPlainCopy(input, (plain) => amongOtherText(input, plain));
    return key;
  } finally {
    for (const secret of input.made) if (secret !== key) secret.wipe();
  }
}
