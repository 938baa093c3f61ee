// A box is AES-256-GCM, laid out for good as:  | nonce: 12 bytes | ciphertext | tag: 16 bytes |

import { allocatePinned } from '../../core/allocate.ts';
import { checkOptions } from '../../core/arguments.ts';
import type { Bytes, BytesLike } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import type { SecretOptions } from '../../secret/make.ts';
import type { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import { type Key, type Message, withMessage } from '../inputs.ts';
import { randomize } from '../runtime.ts';
import { decryptSecret } from './decrypt-secret.ts';
import { portableGcm } from './noble.ts';
import { decryptBytes, encryptTo, type Run } from './run.ts';
import { type CipherSpec, define, FULL_TAG } from './specs.ts';

/** Options of `seal` and `open`. */
export interface SealOptions {
  /** Data that is authenticated but is not in the box. Opening needs the same again. */
  readonly aad?: Message | undefined;
}

const NONCE = 12;
const OVERHEAD = 28;

/** Not from `cipherSpec`, which would bring every other mode into a bundle. */
let spec: CipherSpec | undefined;

function boxRun(operation: string, key: Key, box: Uint8Array, aad: Message | undefined): Run {
  const iv = box.subarray(0, NONCE);
  spec ??= define('aes-256-gcm', 'gcm', 32, 16, portableGcm);
  return { spec, operation, key, iv, aad, tagLength: FULL_TAG, padding: false };
}

function withBox<T>(
  box: Secret | BytesLike,
  operation: string,
  fn: (view: Uint8Array, ciphertext: Uint8Array, tag: Uint8Array) => T,
): T {
  return withBytes(box, 'box', operation, (view) => {
    if (view.length < OVERHEAD) {
      throw new HardbytesError(
        'invalid-length',
        `a box is at least ${OVERHEAD} bytes long, not ${view.length}: pass all that seal returned`,
      );
    }
    return fn(view, view.subarray(NONCE, -FULL_TAG), view.subarray(-FULL_TAG));
  });
}

/**
 * Encrypts and authenticates `plaintext` under a 32-byte key and a random nonce, into a new box that is 28 bytes
 * longer. One key may seal 2^32 boxes. Throws `invalid-length` for another size of key, and `too-long` at 2 GiB.
 */
export function seal(key: Key, plaintext: Message, options?: SealOptions): Bytes {
  const { aad } = checkOptions(options, ['aad']);
  return withMessage(plaintext, 'plaintext', 'seal', (view) => {
    const box = allocatePinned(view.length + OVERHEAD);
    const run = boxRun('seal', key, box, aad);
    randomize(run.iv);
    let at = NONCE;
    const tag = encryptTo(run, [view], (output) => {
      box.set(output, at);
      at += output.length;
    });
    box.set(tag, at);
    return box;
  });
}

/** The plaintext of a box, in a new array. Throws `authentication-failed`, or `invalid-length` for a short key or box. */
export function open(key: Key, box: Secret | BytesLike, options?: SealOptions): Bytes {
  const { aad } = checkOptions(options, ['aad']);
  return withBox(box, 'open', (view, ciphertext, tag) =>
    decryptBytes(boxRun('open', key, view, aad), ciphertext, tag),
  );
}

/** As {@link open}, into a new `Secret`. Node never sees the plaintext, of which it would leave a copy in freed memory. */
export function openSecret(key: Key, box: Secret | BytesLike, options?: SealOptions & SecretOptions): Secret {
  const { aad, memory } = checkOptions(options, ['aad', 'memory']);
  return withBox(box, 'openSecret', (view, ciphertext, tag) =>
    decryptSecret(boxRun('openSecret', key, view, aad), ciphertext, tag, memory),
  );
}
