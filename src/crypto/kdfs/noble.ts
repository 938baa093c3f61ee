// PBKDF2 and scrypt of the portable back end, from `@noble/hashes`.

import { pbkdf2, pbkdf2Async } from '@noble/hashes/pbkdf2.js';
import { scrypt, scryptAsync } from '@noble/hashes/scrypt.js';
import type { CHash } from '@noble/hashes/utils.js';
import { MAX_ON_HEAP } from '../../core/allocate.ts';

/** A derivation in both forms. Each is done with its inputs when it returns, and gives at least the bytes asked for. */
export interface PortableJob {
  run(password: Uint8Array, salt: Uint8Array): Uint8Array;
  /** Works on this thread, and yields to the event loop as it goes. */
  start(password: Uint8Array, salt: Uint8Array): Promise<Uint8Array>;
}

export function portablePbkdf2(hash: () => CHash, iterations: number, length: number): PortableJob {
  const options = { c: iterations, dkLen: length };
  return {
    run: (password, salt) => pbkdf2(hash(), password, salt, options),
    start: (password, salt) => pbkdf2Async(hash(), password, salt, options),
  };
}

export function portableScrypt(costs: { N: number; r: number; p: number }, length: number): PortableJob {
  // A longer key begins with the shorter one, costs next to nothing more, and is not made on the moving heap.
  const options = { ...costs, dkLen: Math.max(length, MAX_ON_HEAP + 1), maxmem: Number.MAX_SAFE_INTEGER };
  return {
    run: (password, salt) => scrypt(password, salt, options),
    start: (password, salt) => scryptAsync(password, salt, options),
  };
}
