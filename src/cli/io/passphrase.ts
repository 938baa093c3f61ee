// The passphrase of an age file or a private key, from `--passphrase-file` or a prompt.

import { equals } from '../../bytes/compare.ts';
import { HardbytesError } from '../../core/errors.ts';
import { isLineEnd } from '../../reader/characters.ts';
import { UTF8 } from '../../reader/encoding.ts';
import { checkText, readText, utf8Room } from '../../reader/password.ts';
import type { Options } from '../arguments.ts';
import { labelling } from '../failure.ts';
import type { Session } from '../session.ts';
import { ask, checkCanAsk, readWhole } from './input.ts';

const MAX_FILE = 0x10_0000;

export const PASSPHRASE_FILE_OPTION: Options = {
  'passphrase-file': { value: 'FILE', help: 'read the passphrase from a file' },
};

/** As `readSecret` reads text, so that the command and the library open the same files. */
async function passphraseIn(session: Session, path: string): Promise<Uint8Array> {
  const file = await readWhole(session, { file: path }, MAX_FILE);
  const text = readText(file, session.allocate(utf8Room(file)));
  checkText(text, UTF8);
  if (!text.some(isLineEnd)) return text;
  throw new HardbytesError('invalid-format', 'it has several lines, and a passphrase has one');
}

/** What `--passphrase-file` holds, or else the answer to `question`, in the session's memory. Throws if it is empty. */
export async function readPassphrase(session: Session, question: string): Promise<Uint8Array> {
  const path = session.args.text('passphrase-file');
  if (path === undefined) checkCanAsk(session, 'the passphrase', 'passphrase-file');
  const passphrase = await (path === undefined
    ? ask(session, question)
    : labelling('--passphrase-file', () => passphraseIn(session, path)));
  if (passphrase.length > 0) return passphrase;
  throw new HardbytesError('invalid-length', 'the passphrase is empty, and so would protect nothing');
}

/** As `readPassphrase`. One that is typed unseen is typed twice. */
export async function readNewPassphrase(session: Session): Promise<Uint8Array> {
  const passphrase = await readPassphrase(session, 'New passphrase');
  if (session.args.has('passphrase-file') || equals(passphrase, await ask(session, 'The same passphrase')))
    return passphrase;
  throw new HardbytesError('invalid-key', 'the two entries differ: try again');
}
