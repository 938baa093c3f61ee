// The slow derivations, for passwords: PBKDF2 (RFC 8018) and scrypt (RFC 7914).

import { MAX_BYTES } from '../../core/allocate.ts';
import { checkInteger, checkLimit, invalidArgument } from '../../core/arguments.ts';
import { HardbytesError } from '../../core/errors.ts';
import { COLD_STACK, checkStack, rethrowOverflow } from '../../core/stack.ts';
import type { Memory } from '../../secret/memory.ts';
import type { Secret } from '../../secret/secret.ts';
import { appendInto, withBytes } from '../../secret/trusted.ts';
import { checkHash, type FixedHashName, type LegacyHashName } from '../hashes/names.ts';
import { nobleHash } from '../hashes/noble.ts';
import {
  checkOneCall,
  type DeriveOptions,
  derive,
  inThisRealm,
  type Key,
  type LegacyOptions,
  MAX_DERIVED,
  type Message,
  readOptions,
  warnIfEmpty,
  withMessage,
} from '../inputs.ts';
import { either, nativeFill, refusal, scrubStack } from '../openssl.ts';
import type { NodeCrypto } from '../runtime.ts';
import { type PortableJob, portablePbkdf2, portableScrypt } from './noble.ts';

/** Options of `pbkdf2`. */
export interface Pbkdf2Options extends DeriveOptions, LegacyOptions {
  /** Usually 16 random bytes, which you store beside the result. */
  readonly salt: Message;
  /** The number of rounds, which sets the time. Bound it yourself if it comes from a file that you do not trust. */
  readonly iterations: number;
}

/** Options of `scrypt`. It works in 128 × `r` × (`N` + `p` + 2) bytes. */
export interface ScryptOptions extends DeriveOptions {
  /** Usually 16 random bytes, which you store beside the result. */
  readonly salt: Message;
  /**
   * The cost, a power of two. With `r` = 1 it must be below 65,536, as in RFC 7914 and OpenSSL, so the Ethereum
   * keystores that break that rule cannot be opened.
   */
  readonly N: number;
  /** The block size, 8 by default. */
  readonly r?: number | undefined;
  /** The number of passes, 1 by default. It multiplies the time, so bound it yourself if it comes from a file. */
  readonly p?: number | undefined;
  /**
   * The most bytes that it may work in, 2 GiB by default. Lower it if the costs come from a file that you do not
   * trust.
   */
  readonly limit?: number | undefined;
}

type Done = (error: Error | null, output: Uint8Array) => void;

/** A derivation whose numbers were checked, in both of Node's forms and in noble's. */
interface Job {
  readonly operation: string;
  /** What to say if OpenSSL fails all the same. */
  readonly advice: string;
  readonly salt: Message | undefined;
  readonly length: number;
  readonly memory: Memory | undefined;
  readonly portable: PortableJob | undefined;
  run(crypto: NodeCrypto, password: Uint8Array, salt: Uint8Array): Uint8Array;
  start(crypto: NodeCrypto, password: Uint8Array, salt: Uint8Array, done: Done): void;
}

const SCRYPT_LIMIT = 0x8000_0000;

function planPbkdf2(name: string, options: Pbkdf2Options): Job {
  const given = readOptions(options, ['salt', 'iterations', 'length', 'memory', 'legacy']);
  checkHash(name, given.legacy);
  const hash = nobleHash(name);
  const iterations = checkInteger(given.iterations, 'iterations', 1, MAX_BYTES);
  const length = checkInteger(given.length, 'length', 1, MAX_DERIVED);
  return {
    operation: 'pbkdf2',
    advice: 'choose another hash',
    salt: given.salt,
    length,
    memory: given.memory,
    portable: hash && portablePbkdf2(hash, iterations, length),
    run: (crypto, password, salt) => crypto.pbkdf2Sync(password, salt, iterations, length, name),
    start(crypto, password, salt, done): void {
      // workerd refuses a hash only in the callback, when the password is no longer on loan for noble to take over.
      const trial = new Uint8Array(16);
      crypto.pbkdf2Sync(trial, trial, 1, trial.length, name);
      crypto.pbkdf2(password, salt, iterations, length, name, done);
    },
  };
}

function planScrypt(options: ScryptOptions): Job {
  const given = readOptions(options, ['salt', 'N', 'r', 'p', 'length', 'limit', 'memory']);
  const length = checkInteger(given.length, 'length', 1, MAX_DERIVED);
  const N = checkInteger(given.N, 'N', 2, 2 ** 31);
  const r = given.r === undefined ? 8 : checkInteger(given.r, 'r', 1);
  const p = given.p === undefined ? 1 : checkInteger(given.p, 'p', 1);
  if ((N & (N - 1)) !== 0) throw invalidArgument('N must be a power of two');
  // RFC 7914, section 2. Within 32 bits it binds only r = 1.
  if (N >= 2 ** (16 * r))
    throw invalidArgument('N must be below 65536 when r is 1: OpenSSL holds to RFC 7914');
  if (128 * r * p > MAX_BYTES) throw invalidArgument('r times p must be below 2^24');
  // OpenSSL's own count: N blocks of table, two of scratch and p of state.
  const maxmem = 128 * r * (N + 2 + p);
  if (maxmem > Math.min(checkLimit(given.limit, SCRYPT_LIMIT), Number.MAX_SAFE_INTEGER)) {
    throw new HardbytesError('too-long', `scrypt would work in ${maxmem} bytes: lower N, or raise limit`);
  }
  return {
    operation: 'scrypt',
    advice: `it needs ${maxmem} bytes of free memory, and a build without FIPS mode`,
    salt: given.salt,
    length,
    memory: given.memory,
    portable: portableScrypt({ N, r, p }, length),
    run: (crypto, password, salt) => crypto.scryptSync(password, salt, length, { N, r, p, maxmem }),
    start: (crypto, password, salt, done) => crypto.scrypt(password, salt, length, { N, r, p, maxmem }, done),
  };
}

/** Borrows the inputs for `native`, or for `portable` where there is no OpenSSL or it refuses. */
function withInputs<T>(
  job: Job,
  password: Key,
  native: (crypto: NodeCrypto, password: Uint8Array, salt: Uint8Array) => T,
  portable: ((password: Uint8Array, salt: Uint8Array) => T) | undefined,
): T {
  const { operation, advice } = job;
  return withBytes(password, 'password', operation, (view) =>
    withMessage(job.salt as Message, 'salt', operation, (salt) => {
      checkOneCall(warnIfEmpty(view), 'password');
      checkOneCall(salt, 'salt');
      const fallback =
        portable && ((): T => failingAs(job, () => portable(inThisRealm(view), inThisRealm(salt))));
      return either(operation, (crypto) => native(crypto, view, salt), fallback, advice);
    }),
  );
}

/** With checked numbers, a synchronous call of noble fails only for a lack of memory. */
function noMemory({ operation }: Job): HardbytesError {
  return new HardbytesError(
    'unsupported',
    `this runtime has too little memory for ${operation}: lower its costs`,
  );
}

/** An asynchronous call of noble also fails where it has no timer to yield with. */
function failedLater(job: Job): HardbytesError {
  if (typeof setTimeout === 'function') return noMemory(job);
  return new HardbytesError(
    'unsupported',
    `this runtime has no setTimeout, which ${job.operation}Async needs to yield: call ${job.operation} instead`,
  );
}

function failingAs<T>(job: Job, work: () => T): T {
  try {
    return work();
  } catch (error) {
    rethrowOverflow(error);
    throw noMemory(job);
  }
}

/** Fills `out` from the start of `output`, and wipes all of that. `subarray` would copy an array that is on the heap. */
function takeOutput(out: Uint8Array, output: Uint8Array): number {
  for (let i = 0; i < out.length; i++) out[i] = output[i];
  nativeFill.call(output, 0);
  return out.length;
}

function runNow(job: Job, password: Key): Secret {
  return derive(job.length, job.memory, password, (out) => {
    checkStack(COLD_STACK);
    takeOutput(out, withInputs(job, password, job.run, job.portable?.run));
    scrubStack();
  });
}

async function runLater(job: Job, password: Key): Promise<Secret> {
  checkStack(COLD_STACK);
  // Made first and left empty, so that memory that cannot be had fails before the slow work.
  const secret = derive(job.length, job.memory, password, () => 0);
  let output: Uint8Array | undefined;
  try {
    // Both back ends copy the inputs before `start` returns, so the loans end here and a later wipe does no harm.
    output = await new Promise<Uint8Array>((resolve, reject) => {
      const done: Done = (error, bytes) =>
        error ? reject(refusal(job.operation, job.advice)) : resolve(bytes);
      const { portable } = job;
      withInputs<unknown>(
        job,
        password,
        (crypto, view, salt) => job.start(crypto, view, salt, done),
        portable &&
          ((view, salt) => portable.start(view, salt).then(resolve, () => reject(failedLater(job)))),
      );
    });
    appendInto(secret, job.length, (out) => takeOutput(out, output as Uint8Array));
    return secret;
  } catch (error) {
    output?.fill(0);
    secret.wipe();
    throw error;
  }
}

/**
 * Derives a new `Secret` from a password with PBKDF2 and HMAC (RFC 8018), and blocks the thread while it runs. An
 * empty password gives the warning `HARDBYTES_EMPTY_KEY`.
 *
 * @example
 * ```ts
 * import { randomBytes } from 'hardbytes/bytes';
 * import { pbkdf2 } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using password = Secret.fromText('correct horse battery staple'); // in a real program, promptSecret
 * using key = pbkdf2('sha256', password, { salt: randomBytes(16), iterations: 600_000, length: 32 });
 * ```
 */
export function pbkdf2(name: FixedHashName | LegacyHashName, password: Key, options: Pbkdf2Options): Secret {
  return runNow(planPbkdf2(name, options), password);
}

/**
 * Like {@link pbkdf2}, but runs in Node's thread pool. Without `node:crypto` it runs on the calling thread, and yields
 * as it goes. `password` is copied, and may be wiped as soon as the call returns.
 *
 * @example
 * ```ts
 * import { randomBytes } from 'hardbytes/bytes';
 * import { pbkdf2Async } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using password = Secret.fromText('correct horse battery staple'); // in a real program, promptSecret
 * using key = await pbkdf2Async('sha256', password, { salt: randomBytes(16), iterations: 600_000, length: 32 });
 * ```
 */
export async function pbkdf2Async(
  name: FixedHashName | LegacyHashName,
  password: Key,
  options: Pbkdf2Options,
): Promise<Secret> {
  return runLater(planPbkdf2(name, options), password);
}

/**
 * Derives a new `Secret` from a password with scrypt (RFC 7914), and blocks the thread while it runs. Throws
 * `too-long` at once if it would need more memory than `limit`. An empty password gives the warning
 * `HARDBYTES_EMPTY_KEY`.
 *
 * @example
 * ```ts
 * import { randomBytes } from 'hardbytes/bytes';
 * import { scrypt } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using password = Secret.fromText('correct horse battery staple'); // in a real program, promptSecret
 * using key = scrypt(password, { salt: randomBytes(16), N: 2 ** 17, length: 32 });
 * ```
 */
export function scrypt(password: Key, options: ScryptOptions): Secret {
  return runNow(planScrypt(options), password);
}

/**
 * Like {@link scrypt}, but runs in Node's thread pool. Without `node:crypto` it runs on the calling thread, and yields
 * as it goes. `password` is copied, and may be wiped as soon as the call returns.
 *
 * @example
 * ```ts
 * import { randomBytes } from 'hardbytes/bytes';
 * import { scryptAsync } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using password = Secret.fromText('correct horse battery staple'); // in a real program, promptSecret
 * using key = await scryptAsync(password, { salt: randomBytes(16), N: 2 ** 17, length: 32 });
 * ```
 */
export async function scryptAsync(password: Key, options: ScryptOptions): Promise<Secret> {
  return runLater(planScrypt(options), password);
}
