// `hardbytes sign`: the detached signature of a file.

import { type SigningType, sign } from '../../../crypto/keys/sign.ts';
import type { PrivateKey } from '../../../crypto/keys/types.ts';
import { openWriter, writeAll } from '../../io/encode.ts';
import { checkCanAsk, checkStandardInput } from '../../io/input.ts';
import { PASSPHRASE_FILE_OPTION } from '../../io/passphrase.ts';
import type { Command, Session } from '../../session.ts';
import { KEY_FILE_OPTIONS, readSigningKey } from './key-file.ts';
import { askedScheme, readMessage, SCHEME_OPTIONS, schemeFor } from './scheme.ts';

export const command: Command = {
  operands: ['[file]'],
  about:
    'Signs a file, or standard input, with a private key in any form that hardbytes pubkey reads. The key decides ' +
    'the scheme: Ed25519, ECDSA, RSA-PSS, or Schnorr for an nsec. The signature is binary, as openssl expects, ' +
    'and is shown in hex on a terminal. The file may be up to 1 GiB, or of any size with a secp256k1 key.\n\n' +
    'Hashes: sha224, sha256, sha384, sha512, sha3-256, sha3-384, sha3-512; keccak256 on secp256k1; and sha1 with ' +
    '--legacy.\n\n' +
    'ECDSA formats: der (default); raw, which is r and s as in JWS; and recoverable, which adds the recovery id ' +
    'on secp256k1.',
  options: {
    'key-file': { short: 'k', value: 'FILE', help: 'the private key; without it, one is asked for' },
    to: { short: 't', value: 'CODEC', help: 'write text, such as hex or base64' },
    ...SCHEME_OPTIONS,
    ...KEY_FILE_OPTIONS,
    ...PASSPHRASE_FILE_OPTION,
  },
  examples: [
    'hardbytes sign -k key.pem release.tar -o release.sig',
    'hardbytes sign -k rsa.pem --padding pkcs1 --to base64 report.pdf',
    'hardbytes sign -k key.wif --hash keccak256 --format recoverable note.txt',
  ],
  holdsKeys: () => true,
  keyFiles: (args) => ['key-file', 'passphrase-file'].flatMap((name) => args.list(name)),
  async run(session: Session): Promise<void> {
    const { args } = session;
    askedScheme(args);
    checkStandardInput(session, [args.operands[0] ?? '-'], ['key-file', 'passphrase-file']);
    if (!args.has('key-file')) checkCanAsk(session, 'the key', 'key-file');
    const writer = await openWriter(session, args.text('to') ?? 'raw', undefined);
    const key = await readSigningKey(session, 'private');
    const scheme = schemeFor(args, key);
    const message = await readMessage(session, key, scheme);
    writeAll(writer, sign(key.privateKey as PrivateKey<SigningType>, message, scheme));
  },
};
