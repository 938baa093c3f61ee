// `hardbytes verify`: whether a detached signature is that of a file.

import { invalidArgument } from '../../../core/arguments.ts';
import { attempt } from '../../../core/attempt.ts';
import { importPublicKey } from '../../../crypto/keys/import.ts';
import { publicHandle, publicState } from '../../../crypto/keys/public-key.ts';
import { type SigningType, type VerifyOptions, verify } from '../../../crypto/keys/sign.ts';
import type { PublicKey } from '../../../crypto/keys/types.ts';
import { Mismatch } from '../../failure.ts';
import { checkStandardInput, MAX_WHOLE } from '../../io/input.ts';
import type { Command, Session } from '../../session.ts';
import { KEY_FILE_OPTIONS, readSigningKey } from './key-file.ts';
import {
  askedScheme,
  FORMATS,
  PADDINGS,
  readMessage,
  readSignature,
  SCHEME_OPTIONS,
  type Scheme,
  schemeFor,
  withRecoveryId,
} from './scheme.ts';

/** The first byte of a compressed point (SEC 1, section 2.3.3). */
const EVEN_Y = 2;
const ODD_Y = 3;

/** What is checked. */
interface Claim {
  readonly publicKey: PublicKey;
  readonly message: Uint8Array;
  /** The readings of the signature's file. */
  readonly signatures: readonly Uint8Array[];
  readonly lowS: boolean;
}

/** `scheme` with each format or padding that it leaves open. Only the key's owner can sign under any of them. */
function variantsOf({ publicKey, lowS }: Claim, scheme: Scheme): VerifyOptions[] {
  const { type } = publicKey;
  if (type === 'ed25519' || scheme.scheme === 'schnorr') return [scheme];
  if (type === 'rsa') {
    // OpenSSL's salt is as long as it can be, unless the key names its length.
    const isBound = publicHandle(publicState(publicKey)).asymmetricKeyDetails?.saltLength !== undefined;
    return (scheme.padding ? [scheme.padding] : PADDINGS).map((padding) =>
      padding === 'pss' && !isBound ? { ...scheme, padding, saltLength: 'any' } : { ...scheme, padding },
    );
  }
  const formats = FORMATS.filter((format) => format !== 'recoverable' || type === 'secp256k1');
  return (scheme.format ? [scheme.format] : formats).map((format) => ({ ...scheme, format, lowS }));
}

/** The variant of `scheme` under which the claim holds, if there is one. */
function holdsUnder(claim: Claim, scheme: Scheme): VerifyOptions | undefined {
  const { publicKey, message, signatures } = claim;
  return variantsOf(claim, scheme).find((options) =>
    signatures.some((signature) =>
      verify(
        publicKey as PublicKey<SigningType>,
        message,
        options.format === 'recoverable' ? withRecoveryId(signature) : signature,
        options,
      ),
    ),
  );
}

/** The change of options under which a claim that failed would hold. It stays a failure. */
function hintFor(claim: Claim, scheme: Scheme): string | undefined {
  const { type } = claim.publicKey;
  const others: [string, Claim, Scheme][] = [];
  if (claim.lowS) others.push(['without --low-s', { ...claim, lowS: false }, scheme]);
  if (scheme.format) others.push(['without --format', claim, { ...scheme, format: undefined }]);
  if (type === 'secp256k1') {
    const isSchnorr = scheme.scheme === 'schnorr';
    // An x-only key stands for the point with an even y, and ECDSA tells the two points apart.
    const point = claim.publicKey.export({ format: 'raw', compressed: true });
    if (point[0] === EVEN_Y) {
      const publicKey = importPublicKey(Uint8Array.of(ODD_Y, ...point.subarray(1)), { format: 'raw', type });
      const hint = `${isSchnorr ? 'with --scheme ecdsa, ' : ''}under this x with an odd y: ECDSA needs the whole public key, not an x-only key or npub`;
      others.push([hint, { ...claim, publicKey }, isSchnorr ? { prehashed: true } : scheme]);
    }
    others.push(
      isSchnorr
        ? ['with --scheme ecdsa', claim, { prehashed: true }]
        : ['with --scheme schnorr', claim, { scheme: 'schnorr' }],
    );
  } else if (type !== 'ed25519' && claim.message.length <= MAX_WHOLE) {
    for (const hash of ['sha256', 'sha384', 'sha512'] as const)
      others.push([`with --hash ${hash}`, claim, { ...scheme, hash }]);
    for (const padding of scheme.padding ? PADDINGS : [])
      others.push([`with --padding ${padding}`, claim, { ...scheme, padding }]);
  }
  return others.find(([, other, options]) => {
    const result = attempt(() => holdsUnder(other, options));
    return result.ok && result.value !== undefined;
  })?.[0];
}

function nameOf({ type }: PublicKey, { scheme, padding }: VerifyOptions): string {
  if (type === 'rsa') return `rsa-${padding}`;
  return type === 'ed25519' ? type : (scheme ?? 'ecdsa');
}

export const command: Command = {
  operands: ['[file]'],
  about:
    'Checks the signature of a file, or of standard input. The signature may be binary, hex or base64. Any ECDSA ' +
    'format and either RSA padding is accepted unless you name one. hardbytes sign --help lists the schemes, ' +
    'hashes and formats.\n\n' +
    'The exit status is 0 if the signature is valid, 1 if it is not, and 2 if the check could not be made.',
  options: {
    'key-file': { short: 'k', value: 'FILE', help: 'the public key, or a certificate' },
    signature: { short: 's', value: 'FILE', help: 'the signature' },
    ...SCHEME_OPTIONS,
    'low-s': { help: 'for ECDSA: refuse a high s, as Bitcoin does' },
    ...KEY_FILE_OPTIONS,
  },
  examples: [
    'hardbytes verify -k key.pub -s release.sig release.tar',
    'hardbytes verify -k jwks.json --kid spring -s body.sig < body.json',
  ],
  givesVerdict: () => true,
  keyFiles: (args) => args.list('key-file'),
  async run(session: Session): Promise<void> {
    const { args, output } = session;
    askedScheme(args);
    if (!args.has('key-file') || !args.has('signature'))
      throw invalidArgument('--key-file and --signature are needed');
    checkStandardInput(session, [args.operands[0] ?? '-'], ['key-file', 'signature']);
    const key = await readSigningKey(session, 'public');
    const scheme = schemeFor(args, key);
    const signatures = await readSignature(session, args.text('signature'));
    const { publicKey } = key;
    const claim = {
      publicKey,
      signatures,
      message: await readMessage(session, key, scheme),
      lowS: args.has('low-s'),
    };
    const held = holdsUnder(claim, scheme);
    if (held === undefined) {
      const hint = hintFor(claim, scheme);
      const cause = hint
        ? `, though it would be ${hint}`
        : ': the file was changed, or another key signed it';
      throw new Mismatch(`the signature is NOT valid${cause}`);
    }
    if (session.json)
      output.writeJson({ valid: true, type: publicKey.type, scheme: nameOf(publicKey, held) });
    else if (!args.has('quiet'))
      output.write(`${session.paint('green', 'Valid')} signature (${nameOf(publicKey, held)})\n`);
  },
};
