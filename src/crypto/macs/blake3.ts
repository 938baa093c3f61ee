// BLAKE3's two keyed modes, which stand in for HMAC and HKDF.

import { type Blake3Opts, blake3 } from '@noble/hashes/blake3.js';
import { allocatePinned } from '../../core/allocate.ts';
import { checkInteger, checkOptions } from '../../core/arguments.ts';
import type { Bytes, BytesLike } from '../../core/bytes.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import type { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import {
  checkLength,
  type DeriveOptions,
  derive,
  inThisRealm,
  type Key,
  MAX_DERIVED,
  type Message,
  warnIfEmpty,
  withMessage,
} from '../inputs.ts';
import { inPieces } from '../openssl.ts';
import { type MacOptions, macLength, matches } from './mac.ts';

/** Options of `blake3Kdf`. */
export interface Blake3KdfOptions extends DeriveOptions {
  /** A constant that names the application and the purpose of the key. */
  readonly context: Message;
}

function run(mode: Blake3Opts, input: Uint8Array, out: Uint8Array): void {
  checkStack(COLD_STACK);
  const engine = blake3.create(mode);
  try {
    inPieces(inThisRealm(input), (piece) => engine.update(piece));
    engine.xofInto(out);
  } catch (error) {
    out.fill(0);
    throw error;
  } finally {
    engine.destroy();
  }
}

/**
 * Returns the keyed BLAKE3 hash of `data` in a new array. Throws `invalid-length` unless the key has 32 bytes.
 *
 * @example
 * ```ts
 * import { blake3Mac } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * console.log(blake3Mac(key, 'the body').length); // 32
 * ```
 */
export function blake3Mac(key: Key, data: Message, options?: MacOptions): Bytes {
  const mac = allocatePinned(macLength(checkOptions(options, ['tagLength']).tagLength, 32));
  withBytes(key, 'key', 'blake3Mac', (keyView) => {
    checkLength(keyView, 'the key of BLAKE3', 32);
    withMessage(data, 'data', 'blake3Mac', (view) => run({ key: inThisRealm(keyView) }, view, mac));
  });
  return mac;
}

/**
 * Returns whether `mac` is the keyed BLAKE3 hash of `data`, and compares in constant time. A MAC of the wrong length
 * gives `false`.
 *
 * @example
 * ```ts
 * import { blake3Mac, verifyBlake3Mac } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * const mac = blake3Mac(key, 'the body');
 * console.log(verifyBlake3Mac(key, 'the body', mac)); // true
 * ```
 */
export function verifyBlake3Mac(key: Key, data: Message, mac: BytesLike, options?: MacOptions): boolean {
  return matches(mac, () => blake3Mac(key, data, options));
}

/**
 * Derives a new `Secret` with BLAKE3's key derivation mode. `key` must be a key or a shared secret, and not a
 * password.
 *
 * @example
 * ```ts
 * import { blake3Kdf } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using master = Secret.random(32);
 * using key = blake3Kdf(master, { context: 'example.com session tokens v1', length: 32 });
 * ```
 */
export function blake3Kdf(key: Key, options: Blake3KdfOptions): Secret {
  const { context, length, memory } = checkOptions(options, ['context', 'length', 'memory']);
  const size = checkInteger(length, 'length', 1, MAX_DERIVED);
  return withBytes(key, 'key', 'blake3Kdf', (keyView) =>
    withMessage(context as Message, 'context', 'blake3Kdf', (view) =>
      derive(size, memory, key, (out) => run({ context: inThisRealm(view) }, warnIfEmpty(keyView), out)),
    ),
  );
}
