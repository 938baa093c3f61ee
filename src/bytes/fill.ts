import { allocatePinned } from '../core/allocate.ts';
import { checkInteger } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';

/** The most that one call of `getRandomValues` may fill, by the Web Cryptography API. */
const CALL_LIMIT = 65_536;

/** Fills `view`, of any length, from the system's generator with no copy between. Throws `unsupported`. */
export function fillRandom(view: Uint8Array): void {
  const source: Partial<Crypto> | undefined = globalThis.crypto;
  if (typeof source?.getRandomValues !== 'function') {
    throw new HardbytesError('unsupported', 'this runtime has no crypto.getRandomValues: install a polyfill');
  }
  for (let at = 0; at < view.length; at += CALL_LIMIT) {
    const part = view.length <= CALL_LIMIT ? view : view.subarray(at, at + CALL_LIMIT);
    source.getRandomValues(part as Bytes);
  }
}

/** `length` bytes from the system's secure generator, in a new pinned array. Throws `too-long` or `unsupported`. */
export function randomBytes(length: number): Bytes {
  const bytes = allocatePinned(checkInteger(length, 'length'));
  fillRandom(bytes);
  return bytes;
}

/** Sets every byte to zero, in place. It cannot reach copies, such as those left when the collector moves an array. */
export function wipe(bytes: BytesLike): void {
  asBytes(bytes, 'bytes').fill(0);
}
