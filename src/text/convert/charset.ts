// Makes the public object for a scheme: argument checks, errors and streams.
//
// Most input is short and valid, and setting up windows would take as long as converting it, so it has a fast path here.
// That path gives up at an error, and the general one then finds its position or replaces it.

import { MAX_ON_HEAP } from '../../core/allocate.ts';
import { checkFlag, checkOptions, checkRoom, checkString } from '../../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../../core/bytes.ts';
import { detailedError, type ErrorDetail, type HardbytesError } from '../../core/errors.ts';
import { Route } from '../../engine/route.ts';
import { SCRATCH_SIZE } from '../../engine/window.ts';
import { strictDecoder } from '../schemes/utf8.ts';
import type { Charset, ChunkConverter, TextOptions } from '../types.ts';
import { type Carry, decodeChunk, encodeChunk, newCarry } from './chunks.ts';
import { decode, decodeTo } from './decode.ts';
import { encode, encodeTo, type Job, newJob } from './encode.ts';
import { nativeRoute, tryDecode } from './natives.ts';
import { type Decoding, DONE, type Encoding, newCursor, type Scheme } from './scheme.ts';
import { readUnits, wipe, workspace } from './workspace.ts';

/** Node 20 decodes 32 bytes of ASCII in 60 ns, and the portable code in 150 ns. Up to 16 bytes the two are level. */
const asciiDecoder: Route<TextDecoder | false> = /* @__PURE__ */ nativeRoute(() => {
  const form = strictDecoder();
  return form && { form, from: 17 };
});

function isAscii(bytes: Uint8Array): boolean {
  for (let i = 0; i < bytes.length; i++) if (bytes[i] >= 0x80) return false;
  return true;
}

/** A user who chose `simd` gets the kernels at every length. */
const shortPath: Route<boolean> = /* @__PURE__ */ new Route({
  portable: true,
  simd: () => false,
  simdFrom: MAX_ON_HEAP + 1,
});

function isShort(length: number): boolean {
  return length <= MAX_ON_HEAP && shortPath.pick(length);
}

/** Decodes short input, or gives `undefined` at an error. */
function decodeShort(decoding: Decoding, bytes: Uint8Array): string | undefined {
  const read = decoding.short?.pick(bytes.length);
  if (read) return read(bytes);
  const decoder = decoding.keepsAscii && asciiDecoder.pick(bytes.length);
  const ascii = decoder && isAscii(bytes) && tryDecode(decoder, bytes);
  if (ascii) return ascii;
  const cursor = newCursor();
  const space = workspace(false);
  try {
    const status = decoding.decode(bytes, bytes.length, space.units, cursor);
    const text = status === DONE ? readUnits(space, cursor.written) : undefined;
    wipe(space, cursor.written);
    return text;
  } catch (error) {
    space.bytes.fill(0, 0, SCRATCH_SIZE);
    throw error;
  }
}

/** Encodes short text, or gives `undefined` at an error. */
function encodeShort(encoding: Encoding, text: string): Bytes | undefined {
  const { length } = text;
  const cursor = newCursor();
  if (encoding.fixedWidth) {
    const out = new Uint8Array(encoding.widest * length);
    encoding.encode(text, length, out, cursor);
    return cursor.read === length ? out : undefined;
  }
  const shortcut = encoding.shortcut.pick(length);
  const whole = shortcut ? shortcut(text) : undefined;
  if (whole) return whole;
  const space = workspace(false);
  try {
    encoding.encode(text, length, space.bytes, cursor);
    encoding.finish?.(space.bytes, cursor);
    const out = space.bytes.slice(0, cursor.written);
    wipe(space, (cursor.written + 1) >> 1);
    return cursor.read === length ? out : undefined;
  } catch (error) {
    space.bytes.fill(0, 0, SCRATCH_SIZE);
    throw error;
  }
}

type Step<Input, Rest, Output> = (
  carry: Carry<Rest>,
  chunk: Input | undefined,
  last: boolean,
) => Output | undefined;

/** Reads the one option of a conversion. */
export function isLossy(options: TextOptions | undefined): boolean {
  return options !== undefined && checkFlag(checkOptions(options, ['lossy']).lossy, 'lossy');
}

/** The error for input that is not valid in the encoding called `name`. */
export function undecodable(name: string, position: number): HardbytesError {
  const advice = { about: 'lossy', text: 'check its encoding, or pass { lossy: true } to replace bad bytes' };
  return detailedError('invalid-character', { problem: `the input is not valid ${name}`, advice }, position);
}

function unencodable(name: string, position: number): HardbytesError {
  const detail: ErrorDetail = name.startsWith('utf')
    ? {
        problem: 'the text has a lone surrogate',
        advice: { about: 'lossy', text: 'fix it, or pass { lossy: true } to replace it' },
      }
    : {
        problem: `the text has a character that ${name} lacks`,
        advice: { about: 'utf8', text: 'use utf8, or pass { lossy: true } to replace it' },
      };
  return detailedError('invalid-character', detail, position);
}

function converter<Input, Rest, Output>(
  step: Step<Input, Rest, Output>,
  errorAt: (position: number) => HardbytesError,
): ChunkConverter<Input, Output> {
  let carry = newCarry<Rest>();
  let error: HardbytesError | undefined;
  const convert = (chunk: Input | undefined, last: boolean): Output => {
    const output = error ? undefined : step(carry, chunk, last);
    if (output === undefined) {
      error ??= errorAt(carry.position);
      throw error;
    }
    if (last) carry = newCarry();
    return output;
  };
  return { write: (chunk) => convert(chunk, false), end: (chunk) => convert(chunk, true) };
}

function startDecoder({ name, decoding }: Scheme, lossy: boolean): ChunkConverter<BytesLike, string> {
  const step: Step<BytesLike, Uint8Array, string> = (carry, chunk, last) => {
    const bytes = last && chunk === undefined ? new Uint8Array(0) : asBytes(chunk, 'chunk');
    return decodeChunk(decoding(), carry, bytes, last, lossy);
  };
  return converter(step, (position) => undecodable(name, position));
}

function startEncoder({ name, encoding }: Scheme, lossy: boolean): ChunkConverter<string, Bytes> {
  const step: Step<string, string, Bytes> = (carry, chunk, last) => {
    const text = last && chunk === undefined ? '' : checkString(chunk, 'chunk');
    return encodeChunk(encoding(), carry, text, last, lossy);
  };
  return converter(step, (position) => unencodable(name, position));
}

/** The public object for `scheme`. `isValid` stands in for a trial decoding. Making it builds no table. */
export function makeCharset(scheme: Scheme, isValid?: (bytes: Uint8Array) => boolean): Charset {
  const { name, decoding, encoding } = scheme;

  const secretJob = (text: string, options: TextOptions | undefined): Job =>
    newJob(encoding(), checkString(text, 'text'), isLossy(options), true);

  const count = (job: Job, out?: Uint8Array): number => {
    const length = encodeTo(job, out);
    if (length === undefined) throw unencodable(name, job.read);
    return length;
  };

  return Object.freeze<Charset>({
    name,
    toBytes(text: string, options?: TextOptions): Bytes {
      const { length } = checkString(text, 'text');
      const lossy = isLossy(options);
      const short = isShort(length) ? encodeShort(encoding(), text) : undefined;
      if (short) return short;
      const job = newJob(encoding(), text, lossy);
      const bytes = encode(job);
      if (bytes === undefined) throw unencodable(name, job.read);
      return bytes;
    },
    toBytesInto(text: string, out: BytesLike, options?: TextOptions): number {
      const job = secretJob(text, options);
      const bytes = asBytes(out, 'out');
      checkRoom(bytes, count(job));
      return count(job, bytes);
    },
    byteLength: (text, options) => count(secretJob(text, options)),
    fromBytes(input: BytesLike, options?: TextOptions): string {
      const bytes = asBytes(input, 'bytes');
      const lossy = isLossy(options);
      const short = isShort(bytes.length) ? decodeShort(decoding(), bytes) : undefined;
      if (short !== undefined) return short;
      const cursor = newCursor();
      const text = decode(decoding(), bytes, cursor, lossy);
      if (text === undefined) throw undecodable(name, cursor.read);
      return text;
    },
    isValid(input: BytesLike): boolean {
      const bytes = asBytes(input, 'bytes');
      return isValid ? isValid(bytes) : decodeTo(decoding(), bytes, newCursor(), false) !== undefined;
    },
    decoder: (options) => startDecoder(scheme, isLossy(options)),
    encoder: (options) => startEncoder(scheme, isLossy(options)),
  });
}
