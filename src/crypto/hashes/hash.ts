import { createHash, type Hash, hash as hashOnce } from 'node:crypto';
import type { Readable } from 'node:stream';
import { blake3 } from '@noble/hashes/blake3.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { allocatePinned } from '../../core/allocate.ts';
import { checkInteger, checkOptions, invalidArgument } from '../../core/arguments.ts';
import { type Bytes, isBytesLike } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import { warnOnce } from '../../core/warn.ts';
import { Secret } from '../../secret/secret.ts';
import { type Message, withMessage } from '../inputs.ts';
import { adopt, inPieces, PIECE, supported } from '../openssl.ts';
import { EXTENDABLE_HASHES, FIXED_HASHES, type HashName, lengthIn, unknownHash } from './names.ts';

/** Options of the hash calls. */
export interface HashOptions {
  /**
   * Keep this many leading bits. Spare bits of the last byte are zero: the high ones for SHAKE, and the low ones for
   * every other hash. BLAKE3 and SHAKE can also give more.
   */
  readonly bits?: number | undefined;
}

/** A hash in progress. After `digest`, every method throws `not-allowed`. */
export interface Hasher {
  /** Adds `data`, which is only read. */
  update(data: Message): Hasher;
  /** Copies the state, so that the two go on apart. */
  clone(): Hasher;
  /** Ends the hash, and gives it in a new array. */
  digest(): Bytes;
}

/** A hash's state, whichever library holds it. */
interface State {
  update(bytes: Uint8Array): void;
  clone(): State;
  /** At least the bytes that were asked for. */
  finish(): Uint8Array;
}

/** 256 MiB of output. Node 20 holds SHAKE's length in 32 bits. */
const MAX_BITS = 0x8000_0000;

function readBits(name: HashName, options: HashOptions | undefined): number {
  const fixed = lengthIn(FIXED_HASHES, name);
  const length = fixed ?? lengthIn(EXTENDABLE_HASHES, name);
  if (length === undefined) throw unknownHash(FIXED_HASHES, EXTENDABLE_HASHES);
  const { bits } = checkOptions(options, ['bits']);
  return bits === undefined ? length * 8 : checkInteger(bits, 'bits', 1, fixed ? fixed * 8 : MAX_BITS);
}

/**
 * The leftmost bits, as in FIPS 180-4, section 7. SHAKE is defined for any count of bits, and its bytes fill from the
 * low bit up (FIPS 202, appendix B.1).
 */
function truncate(name: HashName, digest: Uint8Array, bits: number): Bytes {
  const bytes = adopt(digest, Math.ceil(bits / 8));
  const used = bits % 8;
  if (used > 0) bytes[bytes.length - 1] &= name.startsWith('shake') ? (1 << used) - 1 : 0xff00 >> used;
  return bytes;
}

/** Whether an extra argument is data, or an encoding as Node's `Hash` takes one. An index from `forEach` is neither. */
function isData(extra: unknown): boolean {
  return typeof extra === 'string' || isBytesLike(extra) || extra instanceof Secret;
}

/** Whether Node's `update(data, encoding)` would hash the same bytes as `update(data)`. */
function changesNothing(data: Message, encoding: unknown): boolean {
  if (typeof encoding !== 'string' || !Buffer.isEncoding(encoding)) return false;
  if (typeof data !== 'string' || /^utf-?8$/i.test(encoding)) return true;
  return /^(ascii|latin1|binary)$/i.test(encoding) && Buffer.byteLength(data) === data.length;
}

function opensslState(name: HashName, engine: Hash, options: { outputLength: number } | undefined): State {
  return {
    update: (bytes) => supported(name, () => inPieces(bytes, (piece) => engine.update(piece))),
    clone: () => supported(name, () => opensslState(name, engine.copy(options), options)),
    finish: () => supported(name, () => engine.digest()),
  };
}

function blake3State(engine: ReturnType<typeof blake3.create>, length: number): State {
  return {
    update: (bytes) => inPieces(bytes, (piece) => engine.update(piece)),
    clone: () => blake3State(engine.clone(), length),
    finish: () => {
      const digest = engine.xofInto(allocatePinned(length));
      engine.destroy();
      return digest;
    },
  };
}

function keccakState(engine: ReturnType<typeof keccak_256.create>): State {
  return {
    update: (bytes) => inPieces(bytes, (piece) => engine.update(piece)),
    clone: () => keccakState(engine.clone()),
    finish: () => engine.digest(),
  };
}

function startState(name: HashName, bits: number): State {
  const outputLength = Math.ceil(bits / 8);
  if (name === 'blake3') return blake3State(blake3.create(), outputLength);
  if (name === 'keccak256') return keccakState(keccak_256.create());
  const options = name in EXTENDABLE_HASHES ? { outputLength } : undefined;
  return supported(name, () => opensslState(name, createHash(name, options), options));
}

function hasherOf(name: HashName, state: State, bits: number): Hasher {
  let ended = false;
  const live = (): State => {
    if (ended)
      throw new HardbytesError('not-allowed', 'this hash has ended: clone it before digest to go on');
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

/** Starts a hash that takes its data in parts. Throws `unsupported` if the runtime refuses the algorithm. */
export function createHasher(name: HashName, options?: HashOptions): Hasher {
  const bits = readBits(name, options);
  return hasherOf(name, startState(name, bits), bits);
}

/** The hash of `data`, of any length, in a new array. Throws `unsupported` if the runtime refuses the algorithm. */
export function hash(name: HashName, data: Message, options?: HashOptions): Bytes {
  const bits = readBits(name, options);
  return withMessage(data, 'data', 'hash', (view) => {
    // The single call frees its state at once, where a `Hash` keeps its own until it is collected.
    if (view.length <= PIECE && name in FIXED_HASHES && name !== 'keccak256') {
      const digest = supported(name, () => hashOnce(name, view, 'buffer'));
      return truncate(name, digest, bits);
    }
    // BLAKE3 is JavaScript, and wipes its state with a call.
    if (name === 'blake3' && data instanceof Secret) checkStack(COLD_STACK);
    const state = startState(name, bits);
    state.update(view);
    return truncate(name, state.finish(), bits);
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
 * The hash of a Node stream, a web stream or any iterable of chunks, in constant memory. Rejects with `io-failed`
 * if the source fails, with the source's error as `cause`. A bad chunk closes the source.
 */
export async function hashStream(
  name: HashName,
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
