// Writes age files, whole or in pieces: the header, the nonce and the payload, in armor if that is asked for.

import { concat } from '../bytes/concat.ts';
import { randomBytes } from '../bytes/fill.ts';
import { allocatePinned } from '../core/allocate.ts';
import { checkFlag, checkInteger, invalidArgument } from '../core/arguments.ts';
import type { Bytes } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { EMPTY, type Key, type Message, readOptions, withMessage } from '../crypto/inputs.ts';
import { chooseMemory } from '../secret/make.ts';
import type { Memory } from '../secret/memory.ts';
import { Secret } from '../secret/secret.ts';
import { armor, armorWriter } from './armor.ts';
import { FILE_KEY_LENGTH, wipeAfter } from './file-key.ts';
import { MAX_STANZAS, type Stanza, writeHeader } from './header.ts';
import { type Recipient, readRecipients } from './keys.ts';
import { DEFAULT_WORK_FACTOR, holdPassphrase, WORK_FACTOR_LIMIT, wrapForPassphrase } from './passphrase.ts';
import { NONCE_LENGTH, type Payload, sealedLength, sealPayload } from './payload.ts';
import { transformStream } from './stream.ts';
import { wrapForRecipient } from './x25519.ts';

/** Options of `encrypt` and `encryptStream`: either `recipients` or a `passphrase`. */
export interface EncryptOptions {
  /** The public keys that can decrypt the file. */
  readonly recipients?: Recipient | readonly Recipient[] | undefined;
  /**
   * Encrypts with a passphrase, which is used byte for byte and must not be empty or all zeros. scrypt blocks the thread while it
   * runs.
   */
  readonly passphrase?: Key | undefined;
  /**
   * The cost of a passphrase: scrypt works in 2^`workFactor` KiB, whatever the size of the file. The default is 18, or
   * 256 MiB, as in the `age` command.
   */
  readonly workFactor?: number | undefined;
  /** Write ASCII between BEGIN and END lines, for mail and configuration files. */
  readonly armor?: boolean | undefined;
}

/** Wraps a file key for all who may open the file. */
export type Lock = (fileKey: Secret) => Stanza[];

/** Throws `too-long` for more recipients than a header may have. */
export function lockFor(recipients: readonly Uint8Array[]): Lock {
  if (recipients.length > MAX_STANZAS) {
    throw new HardbytesError('too-long', `the recipients pass the limit of ${MAX_STANZAS}`);
  }
  return (fileKey) => recipients.map((recipient) => wrapForRecipient(recipient, fileKey));
}

export function lockWith(passphrase: Key, workFactor: number): Lock {
  return (fileKey) =>
    wipeAfter(holdPassphrase(passphrase, 'encrypt'), (held) => [
      wrapForPassphrase(held, workFactor, fileKey),
    ]);
}

function readLock(options: EncryptOptions): { lock: Lock; armored: boolean; passphrase: Key | undefined } {
  const given = readOptions(options, ['recipients', 'passphrase', 'workFactor', 'armor']);
  const { recipients, passphrase, workFactor = DEFAULT_WORK_FACTOR } = given;
  const armored = checkFlag(given.armor, 'armor');
  if ((recipients === undefined) === (passphrase === undefined)) {
    throw invalidArgument('pass either recipients or passphrase: an age file cannot have both');
  }
  if (passphrase === undefined && given.workFactor !== undefined) {
    throw invalidArgument('workFactor is for a passphrase: leave it out');
  }
  const lock =
    passphrase === undefined
      ? lockFor(readRecipients(recipients, 'encrypt'))
      : lockWith(passphrase, checkInteger(workFactor, 'workFactor', 1, WORK_FACTOR_LIMIT));
  return { lock, armored, passphrase };
}

/** Makes a file key, and with it the header and nonce and the payload that follows them. The key is then wiped. */
function begin(lock: Lock, memory: Memory, emit: (bytes: Bytes) => void): { head: Bytes; payload: Payload } {
  checkStack(COLD_STACK);
  return wipeAfter(Secret.random(FILE_KEY_LENGTH, { memory }), (fileKey) => {
    const nonce = randomBytes(NONCE_LENGTH);
    const head = concat(writeHeader(lock(fileKey), fileKey), nonce);
    return { head, payload: sealPayload(fileKey, nonce, emit) };
  });
}

/** Encrypts a message that arrives in pieces. `emit` gets views that are good until it returns, from the first `write` on. */
export function encryptor(
  lock: Lock,
  armored: boolean,
  memory: Memory,
  emit: (bytes: Uint8Array) => void,
): Payload {
  let writer: Pick<Payload, 'write'> | undefined;
  const { head, payload } = begin(lock, memory, (bytes) => writer?.write(bytes, false));
  return {
    write(piece: Uint8Array, last: boolean): void {
      if (writer === undefined) {
        writer = armored ? armorWriter(emit) : { write: emit };
        writer.write(head, false);
      }
      payload.write(piece, last);
      if (last) writer.write(EMPTY, true);
    },
    wipe: payload.wipe,
  };
}

/**
 * Encrypts `data` into an age file, which is a string with `armor` and bytes without. For a large file, use {@link
 * encryptStream}.
 *
 * Throws as {@link recipientOf} does for a bad recipient, `invalid-length` for an empty passphrase, and `too-long` for
 * too many recipients or a result that is too large to hold.
 *
 * @example
 * ```ts
 * import { encrypt } from 'hardbytes/age';
 *
 * const recipients = 'age1zvkyg2lqzraa2lnjvqej32nkuu0ues2s82hzrye869xeexvn73equnujwj';
 * console.log(encrypt('hello', { recipients, armor: true })); // -----BEGIN AGE ENCRYPTED FILE-----…
 * ```
 */
export function encrypt(data: Message, options: EncryptOptions & { readonly armor: true }): string;
/** Without `armor`, the file is a new array. */
export function encrypt(
  data: Message,
  options: EncryptOptions & { readonly armor?: false | undefined },
): Bytes;
/** Where `armor` is known only at run time, the file is a string or bytes. */
export function encrypt(data: Message, options: EncryptOptions): Bytes | string;
export function encrypt(data: Message, options: EncryptOptions): Bytes | string {
  const { lock, armored, passphrase } = readLock(options);
  let file = EMPTY;
  let length = 0;
  const append = (bytes: Uint8Array): void => {
    file.set(bytes, length);
    length += bytes.length;
  };
  withMessage(data, 'data', 'encrypt', (view) => {
    const { head, payload } = begin(lock, chooseMemory(undefined, passphrase ?? data), append);
    try {
      file = allocatePinned(head.length + sealedLength(view.length));
      append(head);
      payload.write(view, true);
    } finally {
      payload.wipe();
    }
  });
  return armored ? armor(file) : (file as Bytes);
}

/**
 * Returns a web stream that encrypts a message of any size in constant memory. It works with `pipeThrough` and with
 * Node's `pipeline`, whose types may ask for `Duplex.from` around it.
 *
 * Bad options throw from the call, as in {@link encrypt}, and a passphrase may be wiped as soon as it returns. If the
 * source fails, what was written so far does not decrypt.
 *
 * @example
 * ```ts
 * import { encryptStream } from 'hardbytes/age';
 *
 * const recipients = 'age1zvkyg2lqzraa2lnjvqej32nkuu0ues2s82hzrye869xeexvn73equnujwj';
 * const encrypted = new Blob(['hello']).stream().pipeThrough(encryptStream({ recipients }));
 * console.log((await new Response(encrypted).blob()).size); // 205
 * ```
 */
export function encryptStream(options: EncryptOptions): TransformStream<Message, Bytes> {
  const { lock, armored, passphrase } = readLock(options);
  return transformStream((send) => {
    const file = encryptor(lock, armored, chooseMemory(undefined, passphrase), (bytes) => send(bytes));
    return {
      write: (chunk) => withMessage(chunk, 'chunk', 'encrypt', (view) => file.write(view, false)),
      end: () => file.write(EMPTY, true),
      wipe: file.wipe,
    };
  });
}
