// `hardbytes hmac`: the HMAC of each file, or the check of one.

import { checkHash, FIXED_HASHES } from '../../crypto/hashes/names.ts';
import { startHmac } from '../../crypto/macs/hmac.ts';
import { labelled } from '../failure.ts';
import { algorithmOf, DIGEST_OPTIONS, filesOf, openDigests } from '../io/digests.ts';
import { checkCanAsk, checkStandardInput } from '../io/input.ts';
import { KEY_OPTIONS, readKeyFile } from '../io/key.ts';
import type { Command, Session } from '../session.ts';

export const command: Command = {
  operands: ['<algorithm>', '[file...]'],
  about:
    'Writes the HMAC of each file, or of standard input. Without --key-file, it asks for the key. --from says how ' +
    'the key is saved, and is never guessed. raw takes the bytes of the file as they are, and text takes its ' +
    'UTF-8 without the whitespace around it.\n\n' +
    '--expect takes a MAC as a webhook sends it, and compares in constant time. The exit status is then 0 for a ' +
    'match, 1 for a mismatch, and 2 if the check could not be made.\n\n' +
    `Algorithms: ${Object.keys(FIXED_HASHES).join(', ')}.`,
  options: {
    'key-file': { short: 'k', value: 'FILE', help: 'the file with the key, or - for standard input' },
    ...KEY_OPTIONS,
    ...DIGEST_OPTIONS,
  },
  examples: [
    'hardbytes hmac sha256 --key-file key.hex report.pdf',
    'hardbytes hmac sha256 -k secret.txt --from text --expect="$MAC" body.json',
  ],
  givesVerdict: (args) => args.has('expect'),
  holdsKeys: () => true,
  async run(session: Session): Promise<void> {
    const { args } = session;
    const name = algorithmOf(session);
    checkHash(name, args.has('legacy'));
    const keyFile = args.text('key-file');
    checkStandardInput(session, filesOf(session), ['key-file']);
    if (keyFile === undefined) checkCanAsk(session, 'the key', 'key-file');
    const digestAll = await openDigests(session, 'MAC');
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
    await digestAll(() => {
      const state = startHmac(name, key);
      return { update: (piece) => state.update(piece), digest: () => state.finish() };
    });
  },
};
