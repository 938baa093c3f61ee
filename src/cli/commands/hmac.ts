import { createHmac } from 'node:crypto';
import { invalidArgument } from '../../core/arguments.ts';
import { digestLength, FIXED_HASHES, type FixedHashName } from '../../crypto/hashes/names.ts';
import { supported } from '../../crypto/openssl.ts';
import { labelled } from '../failure.ts';
import { algorithmOf, DIGEST_OPTIONS, filesOf, openDigests } from '../io/digests.ts';
import { KEY_OPTIONS, readKeyFile } from '../io/key.ts';
import type { Command, Session } from '../session.ts';

export const command: Command = {
  operands: ['<algorithm>', '[file...]'],
  about:
    'Writes the HMAC of each file, or of standard input. Without --key-file, the key is asked for.\n\n' +
    `Algorithms: ${Object.keys(FIXED_HASHES).join(', ')}.`,
  options: {
    'key-file': { short: 'k', value: 'FILE', help: 'the file with the key, or - for standard input' },
    ...KEY_OPTIONS,
    ...DIGEST_OPTIONS,
  },
  examples: [
    'hardbytes hmac sha256 --key-file key.hex report.pdf',
    'hardbytes hmac sha256 --key-file secret.txt --from text < body.json',
  ],
  holdsKeys: () => true,
  async run(session: Session): Promise<void> {
    const { args, host } = session;
    const name = algorithmOf(session) as FixedHashName;
    digestLength(name);
    const keyFile = args.text('key-file');
    if (keyFile === '-' && filesOf(session).includes('-')) {
      throw invalidArgument('the key and the data cannot both come from standard input');
    }
    if (keyFile === undefined && [host.stdin, host.stderr].every((fd) => host.columns(fd) === undefined)) {
      throw invalidArgument('there is no terminal to ask for the key on: pass --key-file');
    }
    const digestAll = await openDigests(session);
    const { bytes: key, label } = await readKeyFile(session, { file: keyFile, insist: true }, 'Key')
      .then(({ read }) => read())
      .catch((error) => {
        throw labelled(error, 'the key');
      });
    if (label?.format === 'bip39') {
      session.warn(
        'meaning-changed',
        "the key is the entropy of the words, and not their text or the wallet's seed",
      );
    }
    await digestAll(() => supported(name, () => createHmac(name, key)));
  },
};
