// Hashing: of data in memory, in parts, and of a stream.

import type { Hash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { checkFlag, checkInteger, checkOptions, invalidArgument } from '../../core/arguments.ts';
import { type Bytes, isBytesLike } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import { warnOnce } from '../../core/warn.ts';
import { Secret } from '../../secret/secret.ts';
import { type LegacyOptions, type Message, withMessage } from '../inputs.ts';
import { adopt, either, inPieces, PIECE, supported } from '../openssl.ts';
import {
  checkHash,
  EXTENDABLE_HASHES,
  type HashName,
  isPortableOnly,
  type LegacyHashName,
  lengthIn,
} from './names.ts';
import { type HashState, portableHash } from './noble.ts';

/** Options of the hash calls. */
export interface HashOptions extends LegacyOptions {
  /**
   * Keeps this many leading bits. BLAKE3 and SHAKE can also give more than their default. Spare bits of the last byte
   * are zero: the high ones for SHAKE (FIPS 202, appendix B.1), and the low ones for every other hash.
   *
   * A truncated digest is not the shorter hash of its family: `sha512` at 256 bits is not `sha512-256`, and
   * `blake2b512` at 256 bits is not BLAKE2b-256.
   */
  readonly bits?: number | undefined;
}

/** A hash in progress. After `digest`, every method throws `not-allowed`. */
export interface Hasher {
  /**
   * Adds `data`, and returns this hasher. A second part, or an encoding that would change the bytes, is
   * `invalid-argument`.
   */
  update(data: Message): Hasher;
  /** Copies the state, so that the two can continue separately. */
  clone(): Hasher;
  /** Ends the hash, and returns the digest in a new array. */
  digest(): Bytes;
}

/** 256 MiB of output. Node 20 holds SHAKE's length in 32 bits. */
const MAX_BITS = 0x8000_0000;

function readBits(name: string, options: HashOptions | undefined): number {
  const { bits, legacy } = checkOptions(options, ['bits', 'legacy']);
  const extendable = lengthIn(EXTENDABLE_HASHES, name);
  const length = extendable ?? checkHash(name, legacy, EXTENDABLE_HASHES);
  checkFlag(legacy, 'legacy');
  return bits === undefined ? length * 8 : checkInteger(bits, 'bits', 1, extendable ? MAX_BITS : length * 8);
}

/**
 * The leftmost bits, as in FIPS 180-4, section 7. SHAKE is defined for any count of bits, and its bytes fill from the
 * low bit up (FIPS 202, appendix B.1).
 */
function truncate(name: string, digest: Uint8Array, bits: number): Bytes {
  const bytes = adopt(digest, Math.ceil(bits / 8));
  const used = bits % 8;
  if (used > 0) bytes[bytes.length - 1] &= name.startsWith('shake') ? (1 << used) - 1 : 0xff00 >> used;
  return bytes;
}

/** Whether an extra argument is data, or an encoding as Node's `Hash` takes one. An index from `forEach` is neither. */
function isData(extra: unknown): boolean {
  return typeof extra === 'string' || isBytesLike(extra) || extra instanceof Secret;
}

const NODE_ENCODING = /^(utf-?8|utf-?16le|ucs-?2|ascii|latin1|binary|base64(url)?|hex)$/i;

/** Whether Node's `update(data, encoding)` would hash the same bytes as `update(data)`. */
function changesNothing(data: Message, encoding: unknown): boolean {
  if (typeof encoding !== 'string' || !NODE_ENCODING.test(encoding)) return false;
  if (typeof data !== 'string' || /^utf-?8$/i.test(encoding)) return true;
  return /^(ascii|latin1|binary)$/i.test(encoding) && !/[\u0080-\uffff]/.test(data);
}

function opensslState(name: string, engine: Hash, options: { outputLength: number } | undefined): HashState {
  return {
    update: (bytes) => supported(name, () => inPieces(bytes, (piece) => engine.update(piece))),
    clone: () => supported(name, () => opensslState(name, engine.copy(options), options)),
    finish: () => supported(name, () => engine.digest()),
  };
}

function startState(name: string, bits: number): HashState {
  const outputLength = Math.ceil(bits / 8);
  const portable = portableHash(name, outputLength);
  if (portable && isPortableOnly(name)) return portable();
  const options = name in EXTENDABLE_HASHES ? { outputLength } : undefined;
  return either(name, (crypto) => opensslState(name, crypto.createHash(name, options), options), portable);
}

/** The digest of `view`, which holds a secret if `secret`, by way of a state. */
function digestByState(name: string, view: Uint8Array, bits: number, secret: boolean): Uint8Array {
  // noble wipes its state with a call.
  if (secret) checkStack(COLD_STACK);
  const state = startState(name, bits);
  state.update(view);
  return state.finish();
}

function hasherOf(name: string, state: HashState, bits: number): Hasher {
  let ended = false;
  const live = (): HashState => {
    if (ended)
      throw new HardbytesError('not-allowed', 'this hash has ended: clone it before digest to continue');
    return state;
  };
  const self: Hasher = Object.freeze({
    update: (data: Message, extra?: unknown): Hasher => {
      if (isData(extra) && !changesNothing(data, extra)) {
        throw invalidArgument(
          'update takes one part and no encoding: decode it first, and call once for each part',
        );
      }
      withMessage(data, 'data', 'hash', live().update);
      return self;
    },
    clone: (): Hasher => hasherOf(name, live().clone(), bits),
    digest: (extra?: unknown): Bytes => {
      if (isData(extra) && extra !== 'buffer')
        throw invalidArgument('digest takes no data and no encoding: call update, and encode the result');
      const digest = live().finish();
      ended = true;
      return truncate(name, digest, bits);
    },
  });
  return self;
}

/**
 * Starts a hash that takes its data in parts. Throws as {@link hash} does.
 *
 * @example
 * ```ts
 * import { hex } from 'hardbytes/codecs';
 * import { createHasher } from 'hardbytes/crypto';
 *
 * const hasher = createHasher('sha256').update('a').update('bc');
 * console.log(hex.encode(hasher.digest())); // ba7816bf…
 * ```
 */
export function createHasher(name: HashName | LegacyHashName, options?: HashOptions): Hasher {
  const bits = readBits(name, options);
  return hasherOf(name, startState(name, bits), bits);
}

/**
 * Returns the digest of `data` in a new array. Throws `invalid-argument` for an unknown name, and `unsupported` if the
 * runtime refuses the algorithm.
 *
 * @example
 * ```ts
 * import { hex } from 'hardbytes/codecs';
 * import { hash } from 'hardbytes/crypto';
 *
 * console.log(hex.encode(hash('sha256', 'abc'))); // ba7816bf…
 * console.log(hex.encode(hash('sha256', 'abc', { bits: 20 }))); // ba7810
 * ```
 */
export function hash(name: HashName | LegacyHashName, data: Message, options?: HashOptions): Bytes {
  const bits = readBits(name, options);
  return withMessage(data, 'data', 'hash', (view) => {
    const byState = (): Uint8Array => digestByState(name, view, bits, data instanceof Secret);
    // The single call frees its state at once, where a `Hash` keeps its own until it is collected.
    const once = view.length <= PIECE && !(name in EXTENDABLE_HASHES) && !isPortableOnly(name);
    const digest = once ? either(name, (crypto) => crypto.hash(name, view, 'buffer'), byState) : byState();
    return truncate(name, digest, bits);
  });
}

/** A web `ReadableStream`. It is iterable on Node, which TypeScript knows only with the library `dom.asynciterable`. */
interface WebStream {
  getReader(): unknown;
}

function checkSource(source: unknown): AsyncIterable<Message> {
  const isObject = typeof source === 'object' && source !== null && !isBytesLike(source);
  if (isObject && (Symbol.asyncIterator in source || Symbol.iterator in source)) {
    return source as AsyncIterable<Message>;
  }
  throw invalidArgument(
    'source must be a stream or an iterable of chunks: use hash for data that is in memory',
  );
}

/** A Node stream in either state gives the hash of something other than its bytes, and no error. */
function warnOfStream(source: object): void {
  const { readableEnded, readableDidRead, readableEncoding } = source as Partial<Readable>;
  if (readableEnded && readableDidRead) {
    warnOnce(
      'HARDBYTES_STREAM_ENDED',
      'hashStream got a stream that was already read to its end, and hashed no data: open it again',
    );
  } else if (readableEncoding) {
    warnOnce(
      'HARDBYTES_STREAM_DECODED',
      'hashStream got a stream with an encoding, and hashed its text as UTF-8: leave the encoding out to hash its bytes',
    );
  }
}

function readFailure(cause: unknown): HardbytesError {
  const error = new HardbytesError(
    'io-failed',
    'the source failed before its end: its own error is the cause',
  );
  return Object.defineProperty(error, 'cause', { value: cause, writable: true, configurable: true });
}

/**
 * Hashes a Node stream, a web stream or any iterable of chunks, in constant memory. Rejects with `io-failed` if the
 * source fails, with the source's error as `cause`. A bad chunk closes the source.
 *
 * It warns with `HARDBYTES_STREAM_ENDED` if a Node stream was already read to its end, and with
 * `HARDBYTES_STREAM_DECODED` if one has an encoding, so that its text is hashed and not its bytes.
 *
 * @example
 * ```ts
 * import { createReadStream, writeFileSync } from 'node:fs';
 * import { hex } from 'hardbytes/codecs';
 * import { hashStream } from 'hardbytes/crypto';
 *
 * writeFileSync('file', 'abc');
 * console.log(hex.encode(await hashStream('sha256', createReadStream('file')))); // ba7816bf…
 * ```
 */
export async function hashStream(
  name: HashName | LegacyHashName,
  source: AsyncIterable<Message> | Iterable<Message> | WebStream,
  options?: HashOptions,
): Promise<Bytes> {
  const hasher = createHasher(name, options);
  const chunks = checkSource(source);
  warnOfStream(chunks);
  let reading = true;
  try {
    for await (const chunk of chunks) {
      reading = false;
      hasher.update(chunk);
      reading = true;
    }
  } catch (error) {
    throw reading && !(error instanceof HardbytesError) ? readFailure(error) : error;
  }
  return hasher.digest();
}
