// Fills arrays with random bytes, or with zeros.

import { allocatePinned } from '../core/allocate.ts';
import { checkInteger, isIteration } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';

/** The most that one call of `getRandomValues` may fill, by the Web Cryptography API. */
const CALL_LIMIT = 65_536;

/** Fills `view`, of any length, from the system's generator with no copy between. Throws `unsupported`. */
export function fillRandom(view: Uint8Array): void {
  const source: Partial<Crypto> | undefined = globalThis.crypto;
  if (typeof source?.getRandomValues !== 'function') {
    throw new HardbytesError(
      'unsupported',
      'this runtime has no crypto.getRandomValues: install a polyfill, such as react-native-get-random-values, and import it first',
    );
  }
  for (let at = 0; at < view.length; at += CALL_LIMIT) {
    const part = view.length <= CALL_LIMIT ? view : view.subarray(at, at + CALL_LIMIT);
    source.getRandomValues(part as Bytes);
  }
}

/**
 * Returns `length` bytes from `crypto.getRandomValues`, without its limit of 65,536 a call. The garbage collector
 * never moves the array, so a wipe reaches the only copy. Throws `too-long`, or `unsupported` where the runtime lacks
 * that function.
 *
 * @example
 * ```ts
 * import { hex, randomBytes } from 'hardbytes';
 *
 * console.log(hex.encode(randomBytes(16)).length); // 32
 * ```
 */
export function randomBytes(length: number): Bytes {
  const bytes = allocatePinned(checkInteger(length, 'length'));
  fillRandom(bytes);
  return bytes;
}

/**
 * Sets every byte of each array to zero. It cannot reach copies, such as those that the garbage collector leaves when
 * it moves a short array.
 *
 * @example
 * ```ts
 * import { hex, randomBytes, wipe } from 'hardbytes';
 *
 * const [key, nonce] = [randomBytes(4), randomBytes(2)];
 * wipe(key, nonce);
 * console.log(hex.encode(key), hex.encode(nonce)); // 00000000 0000
 * ```
 */
export function wipe(bytes: BytesLike, other: BytesLike, ...more: BytesLike[]): void;
/** Sets every byte of one array to zero. This form fits `list.forEach(wipe)`. */
export function wipe(bytes: BytesLike): void;
export function wipe(bytes: BytesLike, ...more: unknown[]): void {
  try {
    asBytes(bytes, 'bytes').fill(0);
  } finally {
    // One bad argument must not leave the others unwiped. `Array.from(list, wipe)` passes an index.
    if (more.length > 0 && !isIteration(more[0], more[1])) wipeEach(more.filter(isObject));
  }
}

function isObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

function wipeEach(list: readonly unknown[]): void {
  let failure: unknown;
  for (const bytes of list) {
    try {
      asBytes(bytes, 'each argument').fill(0);
    } catch (error) {
      failure ??= error;
    }
  }
  if (failure !== undefined) throw failure;
}
