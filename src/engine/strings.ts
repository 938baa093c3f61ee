// Between strings and their ASCII bytes, by the fastest way that the engine gets right. A kernel can neither make nor
// read a string, so the engine's own functions serve the `simd` back end too.

import { bufferMethod, guessEngine, passes } from './natives.ts';
import { Route } from './route.ts';

type Read = (bytes: Uint8Array, start: number, end: number) => string;

/** Few enough arguments for any engine's stack. */
const ARGUMENTS_A_CALL = 4096;

/** A string with the codes from `start` to `end`, in portable code. */
export function readCodes(codes: Uint8Array | Uint16Array, start: number, end: number): string {
  let text = '';
  for (let at = start; at < end; at += ARGUMENTS_A_CALL) {
    text += Reflect.apply(
      String.fromCharCode,
      null,
      codes.subarray(at, Math.min(end, at + ARGUMENTS_A_CALL)),
    );
  }
  return text;
}

function readNative(): Read {
  const slice = bufferMethod('latin1Slice', (method) => method.call(Uint8Array.of(0x41), 0, 1) === 'A');
  if (slice !== undefined) return (bytes, start, end) => slice.call(bytes, start, end);
  if (!passes(() => new TextDecoder().decode(Uint8Array.of(0x41)) === 'A')) return readCodes;
  const decoder = new TextDecoder();
  return (bytes, start, end) => decoder.decode(bytes.subarray(start, end));
}

function stringRoute<Form extends object>(portable: Form, find: () => Form): Route<Form> {
  return new Route({ portable, simd: find, native: () => ({ form: find() }) });
}

const readers: Route<Read> = /* @__PURE__ */ stringRoute<Read>(readCodes, readNative);

/** The ASCII bytes from `start` to `end` as a string. */
export function readAscii(bytes: Uint8Array, start: number, end: number): string {
  return readers.pick(end)(bytes, start, end);
}

type Write = (text: string, out: Uint8Array) => void;

/** Stands for every character that does not fit a byte. It is in no alphabet. */
const FOREIGN = 0xff;

/** Whether every unit fits a byte. V8 answers at once for a string that it stores so. */
export function isLatin1(text: string): boolean {
  // A match leaves the text in `RegExp.input`, so a second match takes it out again.
  return !(/[^\0-\xff]/.test(text) && /^/.test(''));
}

function writePortable(text: string, out: Uint8Array): void {
  for (let i = 0, { length } = text; i < length; i++) {
    const char = text.charCodeAt(i);
    // `Math.min` would be a call for each character, in an interpreter.
    out[i] = char >> 8 ? FOREIGN : char;
  }
}

/** From this length on, a check and Node's plain copy beat its encoder. */
const COPY_FROM = 512;

/**
 * UTF-8 gives one byte a character only for ASCII, so the counts reveal anything else.
 * Unchecked, Node's `latin1Write` would cut U+0161 to `a` without a word.
 */
function writeByEncoder(): Write {
  if (!passes(() => new TextEncoder().encodeInto('a\u0161', new Uint8Array(4)).written === 3))
    return writePortable;
  const encoder = new TextEncoder();
  // A loop is faster up to this many characters: `encodeInto` costs 35 ns on Node 20, and 500 ns on Chromium 156.
  const from = guessEngine().nodeLike ? 24 : 200;
  const copy = bufferMethod('latin1Write');
  return (text, out) => {
    if (text.length < from) return writePortable(text, out);
    if (copy && text.length >= COPY_FROM && isLatin1(text)) return void copy.call(out, text, 0, text.length);
    const { read, written } = encoder.encodeInto(text, out);
    if (read !== text.length || written !== read) writePortable(text, out.fill(0, 0, written));
  };
}

const writers: Route<Write> = /* @__PURE__ */ stringRoute(writePortable, writeByEncoder);

/**
 * Writes one byte for each UTF-16 unit of `text` to the start of `out`, so that positions carry over.
 * A unit outside ASCII becomes a byte outside ASCII, and may leave zeros in the rest of `out`.
 */
export function writeLatin1(text: string, out: Uint8Array): void {
  writers.pick(text.length)(text, out);
}
