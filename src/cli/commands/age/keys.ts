// The keys of `encrypt` and `decrypt`: passphrases, and files of identities or recipients.

import { Decryptor } from '../../../age/decryptor.ts';
import type { Header } from '../../../age/header.ts';
import { isEncrypted } from '../../../age/key-kinds.ts';
import { MAX_KEY_FILE, readIdentities } from '../../../age/keys.ts';
import { findScryptStanza, MAX_WORK_FACTOR } from '../../../age/passphrase.ts';
import { attempt } from '../../../core/attempt.ts';
import { HardbytesError } from '../../../core/errors.ts';
import { Secret } from '../../../secret/secret.ts';
import { labelling } from '../../failure.ts';
import { checkStandardInput, isAsked, readWhole } from '../../io/input.ts';
import { readPassphrase } from '../../io/passphrase.ts';
import type { Session } from '../../session.ts';

/** Reading 64 KiB at a time would cost a turn of the event loop for each chunk. */
export const PIECE_SIZE = 0x10_0000;
/** The limit of the age command: 4 GiB. A person who waits can interrupt, so it is above that of the library. */
const WORK_FACTOR_LIMIT = 22;
const FILE_OPTIONS: readonly string[] = ['identity', 'recipients-file', 'passphrase-file'];

/** Throws `invalid-argument` if two things would be read from standard input. */
export function checkInputs(session: Session): void {
  const [file] = session.args.operands;
  checkStandardInput(session, isAsked(session, file) ? [] : [file ?? '-'], FILE_OPTIONS);
}

export function maxWorkFactorOf({ args }: Session): number {
  return args.integer('max-work-factor', 1, MAX_WORK_FACTOR) ?? WORK_FACTOR_LIMIT;
}

/** A copy of `bytes` in the session's memory, where every key that is derived from it then lives too. */
export function hold(session: Session, bytes: Uint8Array): Secret {
  return session.own(Secret.from(bytes, { memory: session.memory }));
}

/** Whether `file` starts as an age file does. A bare key may be any bytes, which the test cannot read as text. */
export function isAgeFile(file: Uint8Array): boolean {
  const result = attempt(() => isEncrypted(file));
  return result.ok && result.value;
}

export function isForPassphrase(session: Session, header: Header): boolean {
  return findScryptStanza(header.stanzas, maxWorkFactorOf(session)) !== undefined;
}

/** What an error calls the value at `index` of an option. The path is not shown, since it may be a key. */
export function labelOf({ args }: Session, option: string, index: number): string {
  return args.list(option).length > 1 ? `--${option} number ${index + 1}` : `--${option}`;
}

/** Calls `use` with the contents of each file that `option` names, and with what an error calls that file. */
export async function readKeyFiles<T>(
  session: Session,
  option: string,
  use: (file: Uint8Array, label: string) => T,
): Promise<T[]> {
  const results: T[] = [];
  for (const [index, path] of session.args.list(option).entries()) {
    const label = labelOf(session, option, index);
    results.push(
      await labelling(label, async () => use(await readWhole(session, { file: path }, MAX_KEY_FILE), label)),
    );
  }
  return results;
}

function scalarsIn(session: Session, text: Secret): Secret[] {
  // The library takes 32 bytes for a bare key. A file of that size may as well be a passphrase, or hex.
  if (text.length === 32) {
    throw new HardbytesError(
      'invalid-key',
      'the file is too short for an identity, which starts with AGE-SECRET-KEY-1',
    );
  }
  return readIdentities(text, 'identity').map((scalar) => session.own(scalar));
}

async function openIdentityFile(session: Session, file: Uint8Array, label: string): Promise<Secret[]> {
  const text = hold(session, new Uint8Array(0));
  const take = (chunk: Uint8Array | Secret): void => void text.append(session.own(chunk));
  const decryptor = session.own(
    new Decryptor({ secretChunks: Number.POSITIVE_INFINITY, memory: session.memory, take }),
  );
  for (const header of decryptor.read(file, true)) {
    if (!isForPassphrase(session, header)) {
      const message =
        'the file is encrypted to a key, so it is not an identity file: check the order of the arguments';
      throw new HardbytesError('invalid-key', message);
    }
    const passphrase = hold(session, await readPassphrase(session, `Passphrase for ${label}`));
    decryptor.unlock(header, { identities: [], passphrase, maxWorkFactor: maxWorkFactorOf(session) });
  }
  return scalarsIn(session, text);
}

/** The identity files of a run. */
export interface IdentityFiles {
  /** The scalars of those that are in the clear. */
  readonly plain: readonly Secret[];
  /** For each one that is encrypted, a function that gets its passphrase and gives its scalars. */
  readonly encrypted: readonly (() => Promise<Secret[]>)[];
}

export async function readIdentityFiles(session: Session): Promise<IdentityFiles> {
  const plain: Secret[] = [];
  const encrypted: (() => Promise<Secret[]>)[] = [];
  await readKeyFiles(session, 'identity', (file, label) => {
    if (isEncrypted(file))
      encrypted.push(() => labelling(label, () => openIdentityFile(session, file, label)));
    else plain.push(...scalarsIn(session, hold(session, file)));
  });
  return { plain, encrypted };
}
