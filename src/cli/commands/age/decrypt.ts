// `hardbytes decrypt`: an age file to its message. A passphrase is asked for only once the header shows the need.

import { isUtf8 } from 'node:buffer';
import { Decryptor } from '../../../age/decryptor.ts';
import type { Header } from '../../../age/header.ts';
import { release } from '../../../age/release.ts';
import { invalidArgument } from '../../../core/arguments.ts';
import { attempt } from '../../../core/attempt.ts';
import type { Bytes } from '../../../core/bytes.ts';
import type { HardbytesError } from '../../../core/errors.ts';
import { EMPTY } from '../../../crypto/inputs.ts';
import { Secret } from '../../../secret/secret.ts';
import { openWriter } from '../../io/encode.ts';
import { gather, MAX_WHOLE, pour, type Sink } from '../../io/input.ts';
import { PASSPHRASE_FILE_OPTION, readPassphrase } from '../../io/passphrase.ts';
import type { Command, Session } from '../../session.ts';
import { escapeText } from '../../style.ts';
import {
  checkInputs,
  hold,
  type IdentityFiles,
  isForPassphrase,
  maxWorkFactorOf,
  PIECE_SIZE,
  readIdentityFiles,
} from './keys.ts';

/** Shows plain text, and refuses the rest: whoever sent the file could otherwise drive the terminal. */
function terminalSink(session: Session): Sink {
  const refusal = (what: string): HardbytesError =>
    invalidArgument(`the message is ${what} for a terminal: pass --output, or use a pipe`);
  return gather(session, MAX_WHOLE, refusal('too long'), (bytes) => {
    const text = Buffer.from(bytes).toString().replaceAll('\r\n', '\n');
    if (!isUtf8(bytes) || escapeText(text) !== text) throw refusal('not plain text, and so not suitable');
    session.output.write(text === '' || text.endsWith('\n') ? text : `${text}\n`);
  });
}

/** With `--identity`, a file that only a passphrase opens is refused, as it is by the age command. */
async function unlock(
  session: Session,
  decryptor: Decryptor,
  header: Header,
  files: IdentityFiles,
): Promise<void> {
  const maxWorkFactor = maxWorkFactorOf(session);
  const forPassphrase = isForPassphrase(session, header);
  const passphrase =
    forPassphrase && !session.args.has('identity')
      ? hold(session, await readPassphrase(session, 'Passphrase'))
      : undefined;
  const identities = [...files.plain];
  const open = (): void => decryptor.unlock(header, { identities, passphrase, maxWorkFactor });
  // An identity file that is encrypted is opened only if those before it do not fit.
  for (const next of forPassphrase ? [] : files.encrypted) {
    const result = attempt(open);
    if (result.ok) return;
    if (!['authentication-failed', 'invalid-key'].includes(result.error.code)) throw result.error;
    identities.push(...(await next()));
  }
  open();
}

export const command: Command = {
  operands: ['[file]'],
  about:
    'Decrypts an age file, binary or armored. It asks for a passphrase if the file or an identity file needs one. ' +
    'With --identity, --passphrase-file is the passphrase of the identity file.\n\n' +
    'With --output, no file is written unless the whole input is authentic. A file that was encrypted with a ' +
    'passphrase makes scrypt use 2^N KiB of memory, where N is its work factor.',
  options: {
    identity: {
      short: 'i',
      value: 'FILE',
      repeatable: true,
      help: 'try the keys in this file; may be repeated',
    },
    ...PASSPHRASE_FILE_OPTION,
    'max-work-factor': { value: 'N', help: 'the highest to accept: 22 by default, up to 24' },
  },
  examples: [
    'hardbytes decrypt -i key.txt report.pdf.age -o report.pdf',
    'hardbytes decrypt notes.txt.age',
    'hardbytes decrypt -i key.txt photos.tar.age | tar x',
  ],
  holdsKeys: () => true,
  keyFiles: (args) => ['identity', 'passphrase-file'].flatMap((name) => args.list(name)),
  async run(session: Session): Promise<void> {
    const { args, output, json } = session;
    const [file] = args.operands;
    checkInputs(session);
    maxWorkFactorOf(session);
    const files = await readIdentityFiles(session);
    const writer =
      output.columns === undefined || json
        ? await openWriter(session, 'raw', undefined)
        : terminalSink(session);
    // The first chunk is all of a key file, so it takes the slower way that leaves no copy.
    const take = (chunk: Bytes | Secret): void => {
      writer.write(chunk instanceof Secret ? session.take(chunk) : chunk);
      if (!(chunk instanceof Secret)) release(chunk);
    };
    const decryptor = session.own(new Decryptor({ secretChunks: 1, memory: session.memory, take }));

    async function read(piece: Uint8Array, last: boolean): Promise<void> {
      for (const header of decryptor.read(piece, last)) await unlock(session, decryptor, header, files);
    }

    await pour(
      session,
      { file, question: 'Armored age file', lines: true, pieceSize: PIECE_SIZE },
      { write: (piece) => read(piece, false), end: () => read(EMPTY, true) },
    );
    writer.end();
  },
};
