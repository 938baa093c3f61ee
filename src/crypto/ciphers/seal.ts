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
  /**
   * Associated data, such as the id of a row: it is authenticated, but is not stored in the box. The box opens only
   * with the same value.
   */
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
 * Encrypts and authenticates `plaintext` with AES-256-GCM, under a 32-byte key and a random nonce. The result is
 * called a box, and is 28 bytes longer than the plaintext. Use this unless a protocol fixes the cipher. docs/crypto.md
 * has the layout, and says how many boxes one key may seal.
 *
 * Throws `invalid-length` for a key of another length, `too-long` for a box that no array can hold, and `unsupported`
 * where there is no `crypto.getRandomValues`.
 *
 * @example
 * ```ts
 * import { seal } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * const box = seal(key, 'hello', { aad: 'user 42' });
 * console.log(box.length); // 33
 * ```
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

/**
 * Returns the plaintext of a box in a new array. Throws `authentication-failed` if the key or `aad` is wrong or the
 * box was changed, and `invalid-length` for a key of the wrong length or a box of under 28 bytes.
 *
 * @example
 * ```ts
 * import { open, seal } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 * import { utf8 } from 'hardbytes/text';
 *
 * using key = Secret.random(32);
 * const box = seal(key, 'hello', { aad: 'user 42' });
 * console.log(utf8.fromBytes(open(key, box, { aad: 'user 42' }))); // hello
 * ```
 */
export function open(key: Key, box: Secret | BytesLike, options?: SealOptions): Bytes {
  const { aad } = checkOptions(options, ['aad']);
  return withBox(box, 'open', (view, ciphertext, tag) =>
    decryptBytes(boxRun('open', key, view, aad), ciphertext, tag),
  );
}

/**
 * Like {@link open}, but returns a new `Secret`. It is slower, because it keeps the plaintext from Node, which would
 * leave a copy in freed memory.
 *
 * @example
 * ```ts
 * import { openSecret, seal } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using master = Secret.random(32);
 * using dataKey = Secret.random(32);
 * using opened = openSecret(master, seal(master, dataKey));
 * console.log(opened.equals(dataKey)); // true
 * ```
 */
export function openSecret(key: Key, box: Secret | BytesLike, options?: SealOptions & SecretOptions): Secret {
  const { aad, memory } = checkOptions(options, ['aad', 'memory']);
  return withBox(box, 'openSecret', (view, ciphertext, tag) =>
    decryptSecret(boxRun('openSecret', key, view, aad), ciphertext, tag, memory),
  );
}
