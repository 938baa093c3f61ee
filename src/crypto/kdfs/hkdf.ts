// HKDF (RFC 5869) from HMAC calls. Node's `hkdfSync` keeps a copy of the key, and takes at most 1,024 bytes of `info`.

import { checkInteger, checkOptions } from '../../core/arguments.ts';
import { HardbytesError } from '../../core/errors.ts';
import type { SecretOptions } from '../../secret/make.ts';
import { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import { checkHash, type FixedHashName, type LegacyHashName } from '../hashes/names.ts';
import {
  type DeriveOptions,
  derive,
  EMPTY,
  type Key,
  type LegacyOptions,
  type Message,
  warnIfEmpty,
  withOptional,
} from '../inputs.ts';
import { hmacOf } from '../macs/hmac.ts';
import { nativeFill } from '../openssl.ts';

/** Options of `hkdfExtract`. */
export interface HkdfExtractOptions extends SecretOptions, LegacyOptions {
  /** A salt, which need not be secret. It is empty by default. */
  readonly salt?: Message | undefined;
}

/** Options of `hkdfExpand`. `length` is at most 255 digests. */
export interface HkdfExpandOptions extends DeriveOptions, LegacyOptions {
  /** Names the purpose of the key. It is empty by default. */
  readonly info?: Message | undefined;
}

/** Options of `hkdf`. */
export interface HkdfOptions extends HkdfExtractOptions, HkdfExpandOptions {}

function checkOutputLength(digest: number, length: unknown): number {
  return checkInteger(length, 'length', 0, 255 * digest);
}

/** Section 2.2, shown to `fn` and then wiped. HMAC pads its key with zeros, so an empty salt is the RFC's default. */
function withExtracted(
  name: string,
  key: Key,
  salt: Message | undefined,
  operation: string,
  fn: (extracted: Uint8Array) => Secret,
): Secret {
  let extracted = EMPTY;
  try {
    withBytes(key, 'key', operation, (keyView) =>
      withOptional(salt, 'salt', operation, (saltView) => {
        // A secret salt can be the whole key: the Noise protocols split their chaining key with no other input.
        if (!(salt instanceof Secret && saltView.length > 0)) warnIfEmpty(keyView);
        extracted = hmacOf(name, saltView, [keyView]);
      }),
    );
    return fn(extracted);
  } finally {
    nativeFill.call(extracted, 0);
  }
}

/** Section 2.3: block i is the HMAC of block i - 1, `info` and the byte i. */
function expand(name: string, key: Uint8Array, info: Uint8Array, out: Uint8Array): void {
  const counter = Uint8Array.of(1);
  let previous = EMPTY;
  try {
    for (let at = 0; at < out.length; at += previous.length, counter[0]++) {
      const block = hmacOf(name, key, [previous, info, counter]);
      nativeFill.call(previous, 0);
      previous = block;
      // `set` would leave the block in a vector register, which optimized code was seen to save on the stack.
      for (let i = 0; i < block.length && at + i < out.length; i++) out[at + i] = block[i];
    }
  } finally {
    nativeFill.call(previous, 0);
  }
}

/**
 * Derives a new `Secret` with HKDF (RFC 5869). `key` must be a key or a shared secret: for a password, use {@link
 * scrypt}. Give each purpose its own `info`.
 *
 * Throws `invalid-argument` for a `length` that HKDF cannot produce. An empty key gives the warning
 * `HARDBYTES_EMPTY_KEY`, unless the salt is a `Secret`, as in the Noise protocols.
 *
 * @example
 * ```ts
 * import { hkdf } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using master = Secret.random(32);
 * using cookies = hkdf('sha256', master, { info: 'cookies', length: 32 });
 * using backups = hkdf('sha256', master, { info: 'backups', length: 32 });
 * console.log(cookies.equals(backups)); // false
 * ```
 */
export function hkdf(name: FixedHashName | LegacyHashName, key: Key, options: HkdfOptions): Secret {
  const { salt, info, length, memory, legacy } = checkOptions(options, [
    'salt',
    'info',
    'length',
    'memory',
    'legacy',
  ]);
  const size = checkOutputLength(checkHash(name, legacy), length);
  return withExtracted(name, key, salt, 'hkdf', (extracted) =>
    withOptional(info, 'info', 'hkdf', (view) =>
      derive(size, memory, key, (out) => expand(name, extracted, view, out)),
    ),
  );
}

/**
 * Runs the first step of HKDF alone. The result is a new `Secret`, one digest long, for {@link hkdfExpand}.
 *
 * @example
 * ```ts
 * import { hkdfExtract } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using shared = Secret.random(32);
 * using extracted = hkdfExtract('sha512', shared, { salt: 'handshake v1' });
 * console.log(extracted.length); // 64
 * ```
 */
export function hkdfExtract(
  name: FixedHashName | LegacyHashName,
  key: Key,
  options?: HkdfExtractOptions,
): Secret {
  const { salt, memory, legacy } = checkOptions(options, ['salt', 'memory', 'legacy']);
  const length = checkHash(name, legacy);
  return withExtracted(name, key, salt, 'hkdfExtract', (extracted) =>
    derive(length, memory, key, (out) => out.set(extracted)),
  );
}

/**
 * Runs the second step of HKDF alone, on a key that is already uniformly random, and returns a new `Secret`. Throws
 * `invalid-length` for a key shorter than one digest.
 *
 * @example
 * ```ts
 * import { hkdfExpand } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using extracted = Secret.random(32);
 * using key = hkdfExpand('sha256', extracted, { info: 'client to server', length: 16 });
 * ```
 */
export function hkdfExpand(
  name: FixedHashName | LegacyHashName,
  key: Key,
  options: HkdfExpandOptions,
): Secret {
  const { info, length, memory, legacy } = checkOptions(options, ['info', 'length', 'memory', 'legacy']);
  const digest = checkHash(name, legacy);
  const size = checkOutputLength(digest, length);
  return withBytes(key, 'key', 'hkdfExpand', (keyView) => {
    if (keyView.length < digest) {
      throw new HardbytesError(
        'invalid-length',
        `the key must be at least ${digest} bytes long, not ${keyView.length}: use hkdf for a shorter one`,
      );
    }
    return withOptional(info, 'info', 'hkdfExpand', (view) =>
      derive(size, memory, key, (out) => expand(name, keyView, view, out)),
    );
  });
}
