// Bytes as one number, with a zero digit for each leading zero byte, as in Bitcoin's base58.
// The format gives away the count of those zeros and the length of the text; nothing else steers the code.

import { checkRoom } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import { detailedError, type HardbytesError } from '../../core/errors.ts';
import { once } from '../../core/once.ts';
import { readAscii, writeLatin1 } from '../../engine/strings.ts';
import { copyOut, viewsAt } from '../../engine/window.ts';
import { alphabetError, valueFor } from '../alphabet.ts';
import type { Format } from '../define.ts';
import type { Settings } from '../options.ts';
import {
  type Arithmetic,
  arithmeticFor,
  bytesFor,
  digitsFor,
  kernelFor,
  makeRadix,
  type Radix,
  SLACK,
} from './arithmetic.ts';
import { bigIntCoder, MAX_BIGINT_BYTES } from './bigint.ts';

const DEFAULT_LIMIT = 4096;

/** Takes a result from the memory of the arithmetic. */
type Deliver<Out, Result> = (memory: Uint8Array, start: number, end: number, out: Out) => Result;

/** The first place from `start` on that does not hold `value`, or `end`. */
function skip(memory: Uint8Array, value: number, start: number, end: number): number {
  let at = start;
  while (at < end && memory[at] === value) at++;
  return at;
}

function deliverInto(memory: Uint8Array, start: number, end: number, out: Uint8Array): number {
  checkRoom(out, end - start);
  copyOut(memory, start, end - start, out, 0);
  return end - start;
}

/** Views of the window, by their start. To copy one that is kept takes half the time of `slice`. */
const keptViews: ((length: number) => Uint8Array)[] = [];
const MAX_KEPT_START = 128;

function deliverBytes(window: Uint8Array, start: number, end: number): Bytes {
  if (start > MAX_KEPT_START) return window.slice(start, end);
  keptViews[start] ??= viewsAt(window, start);
  return new Uint8Array(keptViews[start](end - start));
}

function encode<Out, Result>(
  arithmetic: Arithmetic,
  radix: Radix,
  bytes: Uint8Array,
  deliver: Deliver<Out, Result>,
  out: Out,
): Result {
  const { length } = bytes;
  const width = digitsFor(radix, length);
  const source = width + SLACK;
  const memory = arithmetic.memory(source + length);
  try {
    memory.set(bytes, source);
    const zeros = skip(memory, 0, source, source + length) - source;
    arithmetic.encode(radix, memory, source, length, 0, width);
    // A byte takes more than one digit, so the number has at least `zeros` zero digits to keep.
    return deliver(memory, skip(memory, radix.alphabet.written[0].char, 0, width) - zeros, width, out);
  } finally {
    try {
      arithmetic.wipe(memory, source + length);
    } catch {
      memory.fill(0, 0, arithmetic.extent);
    }
  }
}

function tooLong(name: string, limit: number): HardbytesError {
  return detailedError('too-long', {
    problem: `${name} takes at most ${limit} bytes`,
    advice: { about: 'limit', text: 'raise that by with({ limit })' },
  });
}

export function bigNumberFormat(name: string, spellings: readonly string[], settings: Settings): Format {
  const radix = makeRadix(spellings);
  const { limit = DEFAULT_LIMIT } = settings;
  const bigInts = once(() => bigIntCoder(radix));
  const charLimit = digitsFor(radix, limit);

  function checkByteCount(byteCount: number): void {
    if (byteCount > limit) throw tooLong(name, limit);
  }

  function checkCharCount(charCount: number): void {
    if (charCount > charLimit) throw tooLong(name, limit);
  }

  /** Gives `undefined` for a character outside the alphabet. */
  function decode<Out, Result>(
    arithmetic: Arithmetic,
    text: string | Uint8Array,
    deliver: Deliver<Out, Result>,
    out: Out,
  ): Result | undefined {
    const { length } = text;
    const target = length + SLACK;
    const memory = arithmetic.memory(target + length + 1);
    try {
      if (typeof text === 'string') writeLatin1(text, memory);
      else memory.set(text);
      if (!arithmetic.translate(radix, memory, length)) return undefined;
      const zeros = skip(memory, 0, 0, length);
      const width = bytesFor(radix, length - zeros);
      const end = target + zeros + width;
      arithmetic.decode(radix, memory, end - width, width, zeros, length - zeros);
      const start = skip(memory, 0, end - width, end) - zeros;
      checkByteCount(end - start);
      return deliver(memory, start, end, out);
    } finally {
      try {
        arithmetic.wipe(memory, target + length + 1);
      } catch {
        memory.fill(0, 0, arithmetic.extent);
      }
    }
  }

  return {
    checkByteCount,
    checkCharCount,
    reads: (char) => valueFor(radix.alphabet, char) >= 0,
    encodeInto: (bytes, out) => encode(arithmeticFor(bytes.length), radix, bytes, deliverInto, out),
    encodeString(bytes: Uint8Array): string | undefined {
      const kernel = kernelFor(bytes.length);
      if (kernel) return encode(kernel, radix, bytes, readAscii, undefined);
      return bytes.length <= MAX_BIGINT_BYTES ? bigInts().encode(bytes) : undefined;
    },
    decodeInto(text: Uint8Array, out: Uint8Array): number {
      checkCharCount(text.length);
      const length = decode(arithmeticFor(bytesFor(radix, text.length)), text, deliverInto, out);
      if (length === undefined) throw alphabetError(name, radix.alphabet, text);
      return length;
    },
    decodeString(text: string): Bytes | undefined {
      if (text.length > charLimit) return undefined;
      const byteCount = bytesFor(radix, text.length);
      const kernel = kernelFor(byteCount);
      if (kernel) return decode(kernel, text, deliverBytes, undefined);
      const bytes = byteCount <= MAX_BIGINT_BYTES ? bigInts().decode(text) : undefined;
      if (bytes) checkByteCount(bytes.length);
      return bytes;
    },
    maxEncodedLength: (byteCount) => digitsFor(radix, byteCount),
    // Every character could be a leading zero.
    maxDecodedLength: (charCount) => charCount,
  };
}
