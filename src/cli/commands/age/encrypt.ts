// `hardbytes encrypt`: a file to the age format. Its options are spelled as the age command spells them.

import { Chunker } from '../../../age/chunker.ts';
import { encryptor, type Lock, lockFor, lockWith } from '../../../age/encrypt.ts';
import { readRecipients } from '../../../age/keys.ts';
import { DEFAULT_WORK_FACTOR, WORK_FACTOR_LIMIT } from '../../../age/passphrase.ts';
import { publicKeyOf } from '../../../age/x25519.ts';
import { invalidArgument } from '../../../core/arguments.ts';
import { attempt } from '../../../core/attempt.ts';
import { EMPTY } from '../../../crypto/inputs.ts';
import { chooseMemory } from '../../../secret/make.ts';
import { labelled } from '../../failure.ts';
import { openWriter } from '../../io/encode.ts';
import { pour } from '../../io/input.ts';
import { PASSPHRASE_FILE_OPTION, readNewPassphrase } from '../../io/passphrase.ts';
import type { Command, Session } from '../../session.ts';
import { checkInputs, hold, labelOf, PIECE_SIZE, readIdentityFiles, readKeyFiles } from './keys.ts';

/** Chunks and their tags straddle pages, and a file is written faster in whole ones. */
const WRITE_SIZE = 0x4_0000;
const NEVER_BOTH = 'an age file has recipients or a passphrase, and never both';

async function passphraseLock(session: Session): Promise<Lock> {
  const { args } = session;
  const workFactor = args.integer('work-factor', 1, WORK_FACTOR_LIMIT) ?? DEFAULT_WORK_FACTOR;
  return lockWith(hold(session, await readNewPassphrase(session)), workFactor);
}

async function recipientLock(session: Session): Promise<Lock> {
  const points = session.args.list('recipient').flatMap((text, index) => {
    const result = attempt(() => readRecipients(text, 'encrypt'));
    if (result.ok) return result.value;
    throw labelled(result.error, labelOf(session, 'recipient', index), result.error.position);
  });
  points.push(
    ...(await readKeyFiles(session, 'recipients-file', (file) => readRecipients(file, 'encrypt'))).flat(),
  );
  const { plain, encrypted } = await readIdentityFiles(session);
  if (session.args.has('passphrase-file') && encrypted.length === 0) throw invalidArgument(NEVER_BOTH);
  points.push(...plain.map(publicKeyOf));
  for (const open of encrypted) points.push(...(await open()).map(publicKeyOf));
  return lockFor(points);
}

function chooseLock(session: Session): Promise<Lock> {
  const { args } = session;
  const hasKeys = ['recipient', 'recipients-file', 'identity'].some((name) => args.has(name));
  // Beside --identity, --passphrase-file is for an identity file that is encrypted.
  const hasPassphrase = args.has('passphrase') || (args.has('passphrase-file') && !args.has('identity'));
  if (hasKeys && hasPassphrase) throw invalidArgument(NEVER_BOTH);
  if (hasPassphrase) return passphraseLock(session);
  if (!hasKeys)
    throw invalidArgument('say who can decrypt: pass --recipient, --recipients-file or --passphrase');
  if (args.has('work-factor')) throw invalidArgument('--work-factor needs --passphrase');
  return recipientLock(session);
}

export const command: Command = {
  operands: ['[file]'],
  about:
    'Encrypts a file of any size in the age v1 format, either to public keys (X25519 recipients) or with a ' +
    'passphrase. hardbytes decrypt and the age command both open the result.\n\n' +
    '-r, -R and -i may be repeated and combined. With a passphrase, scrypt uses 2^N KiB of memory, where N is the ' +
    'work factor. Each step doubles the time of a guess.',
  options: {
    recipient: {
      short: 'r',
      value: 'KEY',
      repeatable: true,
      help: 'encrypt to this public key (age1...)',
    },
    'recipients-file': {
      short: 'R',
      value: 'FILE',
      repeatable: true,
      help: 'encrypt to each public key in this file',
    },
    identity: {
      short: 'i',
      value: 'FILE',
      repeatable: true,
      help: 'encrypt to the public key of this identity',
    },
    passphrase: { short: 'p', help: 'encrypt with a passphrase, asked for twice' },
    ...PASSPHRASE_FILE_OPTION,
    'work-factor': { value: 'N', help: 'the work factor: 18 by default, at most 20' },
    armor: { short: 'a', help: 'write text, for email or a terminal' },
  },
  examples: [
    'hardbytes encrypt -R team.txt report.pdf -o report.pdf.age',
    'hardbytes encrypt --passphrase --armor notes.txt',
    'tar c photos | hardbytes encrypt -i key.txt -o photos.tar.age',
  ],
  holdsKeys: (args) => ['identity', 'passphrase', 'passphrase-file'].some((name) => args.has(name)),
  keyFiles: (args) => ['identity', 'recipients-file', 'passphrase-file'].flatMap((name) => args.list(name)),
  async run(session: Session): Promise<void> {
    const { args, output, json } = session;
    const [file] = args.operands;
    const armored = args.has('armor');
    if (output.columns !== undefined && !armored && !json) {
      throw invalidArgument('an age file is binary, and would garble the terminal: pass --output or --armor');
    }
    checkInputs(session);
    const writer = json ? await openWriter(session, 'raw', undefined) : undefined;
    const blocks = new Chunker(WRITE_SIZE, (block) => (writer ?? output).write(block));
    const emit = (bytes: Uint8Array): void => blocks.write(bytes, false);
    const age = session.own(
      encryptor(await chooseLock(session), armored, chooseMemory(session.memory), emit),
    );
    await pour(
      session,
      { file, question: 'Text to encrypt', pieceSize: PIECE_SIZE },
      { write: (piece) => age.write(piece, false), end: () => age.write(EMPTY, true) },
    );
    blocks.write(EMPTY, true);
    writer?.end();
  },
};
