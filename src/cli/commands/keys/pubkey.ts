// `hardbytes pubkey`: the public key of a key file, or of whoever made a recoverable signature.

import { hex } from '../../../codecs/formats/hex.ts';
import { invalidArgument } from '../../../core/arguments.ts';
import { HardbytesError } from '../../../core/errors.ts';
import { recoverPublicKey } from '../../../crypto/keys/sign.ts';
import { checkStandardInput, isAsked } from '../../io/input.ts';
import { PASSPHRASE_FILE_OPTION } from '../../io/passphrase.ts';
import type { Command, Session } from '../../session.ts';
import { KEY_FILE_OPTIONS, type Key, PUBLIC_FORMS, readKeys } from './key-file.ts';
import { publicText, writePublic } from './public-forms.ts';
import { DIGEST_OPTIONS, RECOVERABLE_SIZE, readDigest, readSignature, withRecoveryId } from './scheme.ts';

async function recoverKey(session: Session): Promise<Key> {
  const readings = await readSignature(session, session.args.text('recover'));
  const signature = readings.find(({ length }) => length === RECOVERABLE_SIZE);
  if (signature === undefined) {
    throw new HardbytesError(
      'invalid-length',
      `a recoverable signature has ${RECOVERABLE_SIZE} bytes: make one with --format recoverable`,
    );
  }
  const digest = await readDigest(session, false);
  session.note('Even the wrong file yields a key, so compare this one with the key that you expect.');
  return {
    publicKey: recoverPublicKey(digest, withRecoveryId(signature), { prehashed: true, lowS: false }),
    form: 'hex',
  };
}

function compressionOf({ args }: Session): boolean | undefined {
  if (args.has('compressed') && args.has('uncompressed'))
    throw invalidArgument('--compressed and --uncompressed cannot be used together');
  return args.has('compressed') || (args.has('uncompressed') ? false : undefined);
}

export const command: Command = {
  operands: ['[file]'],
  about:
    'Writes the public key of a key file or certificate: an age identity, OpenSSH, PEM, DER, JWK, nsec, WIF, or a ' +
    'bare key in binary, hex or base64, which needs --type. By default the result matches the input: age for an ' +
    'identity, ssh for OpenSSH, pem for PEM and DER, jwk for a JWK, npub for an nsec, and hex for the rest. A ' +
    'point in hex is compressed on secp256k1 only, unless a WIF says otherwise.\n\n' +
    'A bare key with the length of a private key is read as a private key, so do not pass a bare Ed25519 or ' +
    'x-only public key.\n\n' +
    `Forms: ${PUBLIC_FORMS.join(', ')}.`,
  options: {
    to: { short: 't', value: 'FORM', help: 'write one of the forms above' },
    compressed: { help: 'for hex and raw: write a compressed point' },
    uncompressed: { help: 'for hex and raw: write an uncompressed point' },
    ...KEY_FILE_OPTIONS,
    ...PASSPHRASE_FILE_OPTION,
    recover: { value: 'FILE', help: 'recover the key from this signature' },
    ...DIGEST_OPTIONS,
  },
  examples: [
    'hardbytes pubkey key.pem -o key.pub',
    'hardbytes pubkey --to pem ~/.ssh/id_ed25519',
    'hardbytes pubkey --type secp256k1 --uncompressed key.hex',
    'hardbytes pubkey --recover note.sig --hash keccak256 note.txt',
  ],
  holdsKeys: (args) => !args.has('recover'),
  keyFiles: (args) => [args.operands[0] ?? '-', ...args.list('passphrase-file')],
  async run(session: Session): Promise<void> {
    const { args, output } = session;
    const [file] = args.operands;
    const to = args.choice('to', PUBLIC_FORMS);
    const compressed = compressionOf(session);
    const recovers = args.has('recover');
    const stray = Object.keys(recovers ? KEY_FILE_OPTIONS : DIGEST_OPTIONS).find((name) => args.has(name));
    if (stray !== undefined)
      throw invalidArgument(`--${stray} ${recovers ? 'cannot be used with' : 'needs'} --recover`);
    checkStandardInput(session, isAsked(session, file) ? [] : [file ?? '-'], ['passphrase-file', 'recover']);

    const found = recovers
      ? [await recoverKey(session)]
      : await readKeys(session, { file, question: 'Key' }, 'either');
    const keys = found.map((key) => ({
      ...key,
      form: to ?? key.form,
      compressed: compressed ?? key.compressed,
    }));
    const [{ form, publicKey }] = keys;
    const hasPoint =
      ['p256', 'p384', 'secp256k1'].includes(publicKey.type) && (form === 'hex' || form === 'raw');
    if (compressed !== undefined && !hasPoint) {
      throw invalidArgument(
        '--compressed and --uncompressed are for p256, p384 and secp256k1, with --to hex or raw',
      );
    }
    if (session.json)
      return output.writeJson({ type: publicKey.type, form, publicKeys: keys.map(publicText) });
    for (const written of keys.map(writePublic)) {
      if (typeof written === 'string') output.write(`${written}\n`);
      else if (keys.length > 1)
        throw invalidArgument(`the file holds ${keys.length} keys, and ${form} can hold one`);
      else output.write(output.columns === undefined ? written : `${hex.encode(written)}\n`);
    }
  },
};
