// The keys of `encrypt` and `decrypt`: passphrases, and files of identities or recipients.

import { Decryptor } from '../../../age/decryptor.ts';
import type { Header } from '../../../age/header.ts';
import { isEncrypted, MAX_KEY_FILE, readIdentities } from '../../../age/keys.ts';
import { findScryptStanza, holdPassphrase, MAX_WORK_FACTOR } from '../../../age/passphrase.ts';
import { invalidArgument } from '../../../core/arguments.ts';
import { HardbytesError } from '../../../core/errors.ts';
import { isLineEnd } from '../../../reader/characters.ts';
import { UTF8 } from '../../../reader/encoding.ts';
import { checkText, readText, utf8Room } from '../../../reader/password.ts';
import { Secret } from '../../../secret/secret.ts';
import type { Options } from '../../arguments.ts';
import { labelled } from '../../failure.ts';
import { ask, isAsked, readWhole } from '../../io/input.ts';
import type { Session } from '../../session.ts';

/** Reading 64 KiB at a time would cost a turn of the event loop for each chunk. */
export const PIECE_SIZE = 0x10_0000;
/** The limit of the age command: 4 GiB. A person who waits can interrupt, so it is above that of the library. */
const WORK_FACTOR_LIMIT = 22;
const FILE_OPTIONS: readonly string[] = ['identity', 'recipients-file', 'passphrase-file'];

export const PASSPHRASE_FILE_OPTION: Options = {
  'passphrase-file': { value: 'FILE', help: 'read the passphrase from a file' },
};

/** Throws `invalid-argument` if two things would be read from standard input. */
export function checkStandardInput(session: Session): void {
  const { args } = session;
  const [file] = args.operands;
  const paths = [
    isAsked(session, file) ? '' : (file ?? '-'),
    ...FILE_OPTIONS.flatMap((name) => args.list(name)),
  ];
  if (paths.filter((path) => path === '-').length > 1) {
    throw invalidArgument('only one of the keys and the data can come from standard input: name a file');
  }
}

export function maxWorkFactorOf({ args }: Session): number {
  return args.integer('max-work-factor', 1, MAX_WORK_FACTOR) ?? WORK_FACTOR_LIMIT;
}

/** Runs `read`, and puts `label` before an error. */
async function about<T>(label: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw labelled(error, label, (error as HardbytesError).position);
  }
}

/** As `readSecret` reads text, so that the command and the library open the same files. */
async function passphraseIn(session: Session, path: string): Promise<Uint8Array> {
  const file = await readWhole(session, { file: path }, MAX_KEY_FILE);
  const text = readText(file, session.allocate(utf8Room(file)));
  checkText(text, UTF8);
  if (!text.some(isLineEnd)) return text;
  throw new HardbytesError('invalid-format', 'it has several lines, and a passphrase has one');
}

/** The passphrase that `--passphrase-file` holds, or else the answer to `question`. Throws if it is empty. */
export async function readPassphrase(session: Session, question: string): Promise<Secret> {
  const { args, host } = session;
  const path = args.text('passphrase-file');
  if (path === undefined && [host.stdin, host.stderr].every((fd) => host.columns(fd) === undefined)) {
    throw invalidArgument('there is no terminal to ask for the passphrase on: pass --passphrase-file');
  }
  const bytes = await (path === undefined
    ? ask(session, question)
    : about('--passphrase-file', () => passphraseIn(session, path)));
  return session.own(holdPassphrase(bytes, 'passphrase'));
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
      await about(label, async () => use(await readWhole(session, { file: path }, MAX_KEY_FILE), label)),
    );
  }
  return results;
}

function scalarsIn(session: Session, text: Uint8Array | Secret): Secret[] {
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
  const text = session.own(Secret.from(new Uint8Array(0)));
  const take = (chunk: Uint8Array | Secret): void => void text.append(session.own(chunk));
  const decryptor = session.own(new Decryptor({ secretChunks: Number.POSITIVE_INFINITY, take }));
  for (const header of decryptor.read(file, true)) {
    if (!isForPassphrase(session, header)) {
      const message =
        'the file is encrypted to a key, so it is not an identity file: check the order of the arguments';
      throw new HardbytesError('invalid-key', message);
    }
    const passphrase = await readPassphrase(session, `Passphrase for ${label}`);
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
    if (isEncrypted(file)) encrypted.push(() => about(label, () => openIdentityFile(session, file, label)));
    else plain.push(...scalarsIn(session, file));
  });
  return { plain, encrypted };
}
