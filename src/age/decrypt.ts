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
  /** The private keys to try. */
  readonly identities?: Identity | readonly Identity[] | undefined;
  /** The passphrase, which is used byte for byte. scrypt blocks the thread while it runs. */
  readonly passphrase?: Key | undefined;
  /**
   * The highest scrypt work factor that a file may ask for. The default is 20, which takes 1 GiB. A file sets its own
   * cost, so lower this on a server that takes files from strangers.
   */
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
 * Decrypts an age file, binary or armored, into a new array. It throws:
 *
 * - `authentication-failed` if no identity fits, the passphrase is wrong, or the file was changed, cut or extended;
 * - `invalid-key` if the file needs a passphrase and only identities were given, or the reverse;
 * - as {@link recipientOf} does for a bad identity;
 * - `unsupported` if the file is only for other types of key, such as SSH keys;
 * - `invalid-format` for what is not an age file, a malformed header or armor, or a binary file that was handled as
 *   text;
 * - `wrong-version` for a version other than v1;
 * - `too-long` past `maxWorkFactor` or another limit.
 *
 * An error's `position` is an offset in the key file or the age file. Inside armor, it counts the decoded bytes.
 *
 * @example
 * ```ts
 * import { decrypt, encrypt, generateIdentity, recipientOf } from 'hardbytes/age';
 * import { utf8 } from 'hardbytes/text';
 *
 * using identity = generateIdentity();
 * const file = encrypt('hello', { recipients: recipientOf(identity) });
 * console.log(utf8.fromBytes(decrypt(file, { identities: identity }))); // hello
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
 * Like {@link decrypt}, but returns a new `Secret`. It is slower, because it leaves no copy of the message in freed
 * memory. Use it for keys and configuration.
 *
 * @example
 * ```ts
 * import { decryptSecret, encrypt } from 'hardbytes/age';
 * import { Secret } from 'hardbytes/secret';
 *
 * using passphrase = Secret.fromText('correct horse battery staple'); // in a real program, promptSecret
 * using key = Secret.random(32);
 * using again = decryptSecret(encrypt(key, { passphrase }), { passphrase });
 * console.log(again.equals(key)); // true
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
 * Returns a web stream that decrypts an age file of any size in constant memory. It fails as {@link decrypt} does.
 * Each chunk of 64 KiB is passed on once its tag has verified, but only the end of the stream shows that the message
 * is whole. After an error, discard what came before it.
 *
 * The keys are copied, and may be wiped as soon as the call returns. The stream wipes its copies when it ends, fails
 * or is cancelled. Where an engine does not report a cancel, they are wiped when they are garbage collected.
 *
 * @example
 * ```ts
 * import { decryptStream, encrypt, generateIdentity, recipientOf } from 'hardbytes/age';
 *
 * const identity = generateIdentity();
 * const file = new Blob([encrypt('hello', { recipients: recipientOf(identity) })]);
 * const message = file.stream().pipeThrough(decryptStream({ identities: identity }));
 * identity.wipe();
 * console.log(await new Response(message).text()); // hello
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
