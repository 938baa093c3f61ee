// HKDF (RFC 5869) from HMAC calls. Node's `hkdfSync` keeps a copy of the key, and takes at most 1,024 bytes of `info`.

import { checkInteger, checkOptions } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import { withBytes } from '../secret/lend.ts';
import type { SecretOptions } from '../secret/options.ts';
import type { Secret } from '../secret/secret.ts';
import { type DeriveOptions, derive } from './derive.ts';
import { digestLength, type FixedHashName } from './hash-names.ts';
import { hmacOf } from './hmac.ts';
import { EMPTY, type Key, type Message, withOptional } from './inputs.ts';
import { moveInto } from './openssl.ts';

/** Options of `hkdfExtract`. */
export interface HkdfExtractOptions extends SecretOptions {
  /** Need not be secret. Empty by default. */
  readonly salt?: Message | undefined;
}

/** Options of `hkdfExpand`. `length` is at most 255 digests. */
export interface HkdfExpandOptions extends DeriveOptions {
  /** Names the purpose of the key. Empty by default. */
  readonly info?: Message | undefined;
}

/** Options of `hkdf`. */
export interface HkdfOptions extends HkdfExtractOptions, HkdfExpandOptions {}

function checkOutputLength(name: FixedHashName, length: unknown): number {
  return checkInteger(length, 'length', 0, 255 * digestLength(name));
}

/** Section 2.2. HMAC pads its key with zeros, so an empty salt is the RFC's default of zeros. */
function extract(name: FixedHashName, key: Key, salt: Message | undefined, operation: string): Uint8Array {
  return withBytes(key, 'key', operation, (keyView) =>
    withOptional(salt, 'salt', operation, (saltView) => hmacOf(name, saltView, [keyView])),
  );
}

/** Section 2.3: block i is the HMAC of block i - 1, `info` and the byte i. */
function expand(name: FixedHashName, key: Uint8Array, info: Uint8Array, out: Uint8Array): void {
  const counter = Uint8Array.of(1);
  let previous = EMPTY;
  try {
    for (let at = 0; at < out.length; at += previous.length, counter[0]++) {
      const block = hmacOf(name, key, [previous, info, counter]);
      previous.fill(0);
      previous = block;
      out.set(block.subarray(0, out.length - at), at);
    }
  } finally {
    previous.fill(0);
  }
}

/** Derives a new `Secret` from `key`, which must not be a password. Throws `invalid-argument` past 255 digests. */
export function hkdf(name: FixedHashName, key: Key, options: HkdfOptions): Secret {
  const { salt, info, length, memory } = checkOptions(options, ['salt', 'info', 'length', 'memory']);
  const size = checkOutputLength(name, length);
  const extracted = extract(name, key, salt, 'hkdf');
  try {
    return withOptional(info, 'info', 'hkdf', (view) =>
      derive(size, memory, key, (out) => expand(name, extracted, view, out)),
    );
  } finally {
    extracted.fill(0);
  }
}

/** The first step of HKDF alone: a new `Secret`, one digest long, for {@link hkdfExpand}. */
export function hkdfExtract(name: FixedHashName, key: Key, options?: HkdfExtractOptions): Secret {
  const { salt, memory } = checkOptions(options, ['salt', 'memory']);
  return derive(digestLength(name), memory, key, (out) =>
    moveInto(out, 0, extract(name, key, salt, 'hkdfExtract')),
  );
}

/** The second step of HKDF alone, into a new `Secret`. Throws `invalid-length` for a key shorter than one digest. */
export function hkdfExpand(name: FixedHashName, key: Key, options: HkdfExpandOptions): Secret {
  const { info, length, memory } = checkOptions(options, ['info', 'length', 'memory']);
  const size = checkOutputLength(name, length);
  return withBytes(key, 'key', 'hkdfExpand', (keyView) => {
    if (keyView.length < digestLength(name)) {
      throw new HardbytesError(
        'invalid-length',
        `the key must be at least ${digestLength(name)} bytes long, not ${keyView.length}: use hkdf for a shorter one`,
      );
    }
    return withOptional(info, 'info', 'hkdfExpand', (view) =>
      derive(size, memory, key, (out) => expand(name, keyView, view, out)),
    );
  });
}
