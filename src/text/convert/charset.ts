// Gives a scheme its public face: argument checks, errors and streams.

import { checkFlag, checkOptions, checkRoom, checkString } from '../../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../../core/bytes.ts';
import { detailedError, type ErrorDetail, type HardbytesError } from '../../core/errors.ts';
import type { Charset, ChunkConverter, TextOptions } from '../types.ts';
import { type Carry, decodeChunk, encodeChunk, newCarry } from './chunks.ts';
import { decode, decodeTo } from './decode.ts';
import { encode, encodeTo, type Job, newJob } from './encode.ts';
import { newCursor, type Scheme } from './scheme.ts';
import { decodeShort, encodeShort, isShort } from './short.ts';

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
  const advice = { about: 'lossy', text: 'check its encoding, or pass { lossy: true } to replace' };
  return detailedError('invalid-character', { problem: `the input is not valid ${name}`, advice }, position);
}

function unencodable(name: string, position: number): HardbytesError {
  const detail: ErrorDetail = name.startsWith('utf')
    ? {
        problem: 'the text has a lone surrogate',
        advice: { about: 'lossy', text: 'fix it, or pass { lossy: true } to replace' },
      }
    : {
        problem: `the text has a character that ${name} lacks`,
        advice: { about: 'utf8', text: 'use utf8, or pass { lossy: true } to replace' },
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
