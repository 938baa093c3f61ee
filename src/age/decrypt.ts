// The public calls that decrypt. They hold the keys, and collect what a `Decryptor` finds.

import { concatWith } from '../bytes/concat.ts';
import { allocatePinned } from '../core/allocate.ts';
import { checkInteger, invalidArgument } from '../core/arguments.ts';
import type { Bytes } from '../core/bytes.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { EMPTY, type Key, type Message, readOptions, withMessage } from '../crypto/inputs.ts';
import type { SecretOptions } from '../secret/make.ts';
import type { Secret } from '../secret/secret.ts';
import { fillSecret, withBytes } from '../secret/trusted.ts';
import { Decryptor, type Keys } from './decryptor.ts';
import { savedAsText } from './header.ts';
import { type Identity, readIdentities, wipeAll } from './keys.ts';
import { holdPassphrase, MAX_WORK_FACTOR, WORK_FACTOR_LIMIT } from './passphrase.ts';
import type { Receiver } from './payload.ts';
import { release } from './release.ts';
import { type Steps, transformStream } from './stream.ts';

/** Options of `decrypt`, `decryptSecret` and `decryptStream`. With both kinds of key, the file says which is used. */
export interface DecryptOptions {
  /** The keys to try: up to 1,024. */
  readonly identities?: Identity | readonly Identity[] | undefined;
  /** Used byte for byte. scrypt blocks the thread while it runs. */
  readonly passphrase?: Key | undefined;
  /** The highest scrypt work factor that a file may ask for, up to 24. The default is 20, which takes 1 GiB. */
  readonly maxWorkFactor?: number | undefined;
}

const OPTIONS = ['identities', 'passphrase', 'maxWorkFactor'] as const;

/** Copies of the keys, since a stream needs them later. */
function holdKeys(options: DecryptOptions, operation: string): Keys & { wipe(): void } {
  const { maxWorkFactor = WORK_FACTOR_LIMIT } = options;
  checkInteger(maxWorkFactor, 'maxWorkFactor', 1, MAX_WORK_FACTOR);
  if (options.identities === undefined && options.passphrase === undefined) {
    throw invalidArgument('pass identities or passphrase');
  }
  checkStack(COLD_STACK);
  const identities = options.identities === undefined ? [] : readIdentities(options.identities, operation);
  try {
    const passphrase =
      options.passphrase === undefined ? undefined : holdPassphrase(options.passphrase, operation);
    return {
      identities,
      passphrase,
      maxWorkFactor,
      wipe: () => wipeAll(passphrase ? [passphrase, ...identities] : identities),
    };
  } catch (error) {
    wipeAll(identities);
    throw error;
  }
}

function open(
  options: DecryptOptions,
  operation: string,
  receiver: Receiver,
): Steps<Message> & { read(file: Message, last: boolean): void } {
  const decryptor = new Decryptor(receiver);
  const keys = holdKeys(options, operation);

  function read(piece: Message, last: boolean): void {
    withMessage(piece, 'file', operation, (view) => {
      for (const header of decryptor.read(view, last)) {
        if (typeof piece === 'string' && decryptor.isBinary)
          throw savedAsText('it was read into a string', 0);
        decryptor.unlock(header, keys);
        keys.wipe();
      }
    });
  }

  return {
    read,
    write: (chunk) => read(chunk, false),
    end: () => read(EMPTY, true),
    wipe(): void {
      keys.wipe();
      decryptor.wipe();
    },
  };
}

function readWhole(file: Message, options: DecryptOptions, operation: string, receiver: Receiver): void {
  const steps = open(options, operation, receiver);
  try {
    steps.read(file, true);
  } finally {
    steps.wipe();
  }
}

/**
 * The message in an age file, binary or armored, in a new array. Throws `authentication-failed` for a wrong key or a
 * file that was changed, cut or extended; `invalid-key` if it needs the other kind of key; `unsupported` if it is
 * only for other types of recipient; `invalid-format`, `wrong-version` or `too-long`.
 *
 * @example
 * ```ts
 * import { decrypt, encrypt, generateIdentity, recipientOf } from 'hardbytes/age';
 *
 * const identity = generateIdentity();
 * const file = encrypt('hello', { recipients: recipientOf(identity) });
 * console.log(decrypt(file, { identities: identity }));
 * identity.wipe();
 * ```
 */
export function decrypt(file: Message, options: DecryptOptions): Bytes {
  const chunks: Bytes[] = [];
  try {
    const take = (chunk: Bytes): void => void chunks.push(chunk);
    readWhole(file, readOptions(options, OPTIONS), 'decrypt', { secretChunks: 0, take });
    return chunks.length === 1 ? (chunks.pop() as Bytes) : concatWith(allocatePinned, chunks);
  } finally {
    for (let i = 0; i < chunks.length; i++) chunks[i].fill(0);
  }
}

/**
 * As {@link decrypt}, into a new `Secret`. It leaves no copy of the message in freed memory, and is slower for
 * that: use it for keys and configuration.
 *
 * @example
 * ```ts
 * import { decryptSecret, encrypt, generateIdentity, recipientOf } from 'hardbytes/age';
 * import { Secret } from 'hardbytes/secret';
 *
 * const [identity, key] = [generateIdentity(), Secret.random(32)];
 * const file = encrypt(key, { recipients: recipientOf(identity) });
 * const again = decryptSecret(file, { identities: identity });
 * for (const secret of [identity, key, again]) secret.wipe();
 * ```
 */
export function decryptSecret(file: Message, options: DecryptOptions & SecretOptions): Secret {
  const given = readOptions(options, [...OPTIONS, 'memory']);
  const { memory } = given;
  const chunks: Secret[] = [];

  function join(out: Uint8Array): void {
    let at = 0;
    for (const chunk of chunks) {
      withBytes(chunk, 'chunk', 'decryptSecret', (view) => out.set(view, at));
      at += chunk.length;
    }
  }

  try {
    const take = (chunk: Secret): void => void chunks.push(chunk);
    readWhole(file, given, 'decryptSecret', { secretChunks: Number.POSITIVE_INFINITY, memory, take });
    if (chunks.length === 1) return chunks.pop() as Secret;
    return fillSecret(
      chunks.reduce((sum, { length }) => sum + length, 0),
      join,
      { memory },
    );
  } finally {
    wipeAll(chunks);
  }
}

/**
 * A stream from an age file to its message, in constant memory. Each chunk of 64 KiB is passed on once its tag has
 * verified, but only the end of the stream shows that the message is whole: after an error, discard what came. It
 * fails as `decrypt` does. The keys are copied, and may be wiped as soon as the call returns.
 *
 * @example
 * ```ts
 * import { decryptStream, encrypt, generateIdentity, recipientOf } from 'hardbytes/age';
 *
 * const identity = generateIdentity();
 * const file = new Blob([encrypt('hello', { recipients: recipientOf(identity) })]);
 * const message = file.stream().pipeThrough(decryptStream({ identities: identity }));
 * identity.wipe();
 * console.log(await new Response(message).text());
 * ```
 */
export function decryptStream(options: DecryptOptions): TransformStream<Message, Bytes> {
  const given = readOptions(options, OPTIONS);
  return transformStream((send) =>
    open(given, 'decrypt', {
      secretChunks: 0,
      take(chunk: Bytes): void {
        send(chunk);
        release(chunk);
      },
    }),
  );
}
