// The key of one file, and how a stanza wraps it (c2sp.org/age, "File key" and "Native recipient types").

import { concat } from '../bytes/concat.ts';
import type { Bytes } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { cipher } from '../crypto/ciphers/cipher.ts';
import { chooseMemory } from '../secret/make.ts';
import type { Secret } from '../secret/secret.ts';

export const FILE_KEY_LENGTH = 16;
/** The length of every key that is derived. */
export const KEY_LENGTH = 32;
export const IV_LENGTH = 12;
export const TAG_LENGTH = 16;
export const WRAPPED_LENGTH: number = FILE_KEY_LENGTH + TAG_LENGTH;

/** Lends `secret` to `fn`, and wipes it afterwards. The public calls make sure of the stack for that. */
export function wipeAfter<T>(secret: Secret, fn: (secret: Secret) => T): T {
  try {
    return fn(secret);
  } finally {
    secret.wipe();
  }
}

/** The result of a decryption, or `undefined` if its tag does not verify. */
export function ifAuthentic<T>(decrypt: () => T): T | undefined {
  try {
    return decrypt();
  } catch (error) {
    if (error instanceof HardbytesError && error.code === 'authentication-failed') return undefined;
    throw error;
  }
}

/** The body of a stanza. It wipes `wrapKey`: a key that is used once is what makes the nonce of zeros safe. */
export function wrap(wrapKey: Secret, fileKey: Secret): Bytes {
  return wipeAfter(wrapKey, (key) => {
    const { ciphertext, tag } = cipher('chacha20-poly1305').encrypt(fileKey, {
      key,
      iv: new Uint8Array(IV_LENGTH),
    });
    return concat(ciphertext, tag);
  });
}

/** The file key in the memory of `wrapKey`, which is wiped; or `undefined` if `body` is for another key. */
export function unwrap(wrapKey: Secret, body: Uint8Array): Secret | undefined {
  return wipeAfter(wrapKey, (key) =>
    ifAuthentic(() =>
      cipher('chacha20-poly1305').decryptSecret(body.subarray(0, FILE_KEY_LENGTH), {
        key,
        iv: new Uint8Array(IV_LENGTH),
        tag: body.subarray(FILE_KEY_LENGTH),
        memory: chooseMemory(undefined, key),
      }),
    ),
  );
}

/** Whether `bytes` look as they do after a wipe. It does not branch on them. */
export function isAllZero(bytes: Uint8Array): boolean {
  return bytes.reduce((bits, byte) => bits | byte, 0) === 0;
}
