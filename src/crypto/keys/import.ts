import { createPrivateKey } from 'node:crypto';
import { checkChoice, checkFlag, checkOptions, invalidArgument } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import { isBytesLike } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { withBytes } from '../../secret/lend.ts';
import type { SecretOptions } from '../../secret/options.ts';
import { Secret } from '../../secret/secret.ts';
import { type Key, type Message, withMessage } from '../inputs.ts';
import { moveInto, translate } from '../openssl.ts';
import { algorithmOf, invalidKey, KEY_TYPES, type ParsedKey } from './algorithms.ts';
import { readJwk } from './jwk.ts';
import { isEncrypted, readPrivateDer, readPublicDer } from './key-der.ts';
import { readPem } from './pem.ts';
import { type Scratch, withScratch } from './pieces.ts';
import { makePrivateKey } from './private-key.ts';
import { checkFormat, makePublicKey } from './public-key.ts';
import { sign, verify } from './sign.ts';
import type { KeyFormat, KeyType, PrivateKey, PublicKey } from './types.ts';
import { checkPublic } from './validate.ts';

/** Options of `importPublicKey`. A key of another `type` is refused; the raw format needs one. */
export type ImportOptions<Type extends KeyType = KeyType> = {
  /** Accept RSA keys of 1,024 to 2,047 bits. */
  readonly legacy?: boolean | undefined;
} & (
  | { readonly format: Exclude<KeyFormat, 'raw'>; readonly type?: Type | undefined }
  | { readonly format: KeyFormat; readonly type: Type }
);

/** Options of `importPrivateKey`. */
export type ImportPrivateOptions<Type extends KeyType = KeyType> = ImportOptions<Type> &
  SecretOptions & {
    /** Opens encrypted PKCS #8. */
    readonly passphrase?: Key | undefined;
  };

/** Room for a key amid a long chain of certificates. */
const MAX_FILE = 0x10_0000;

interface Wanted {
  readonly format: KeyFormat;
  readonly type: KeyType | undefined;
  readonly legacy: boolean;
}

function readWanted(given: { format?: unknown; type?: unknown; legacy?: unknown }): Wanted {
  const absent = given.type === undefined && given.format !== 'raw';
  const type = absent ? undefined : checkChoice(given.type, 'type', KEY_TYPES);
  return { format: checkFormat(given.format, type), type, legacy: checkFlag(given.legacy, 'legacy') };
}

function parse(
  bytes: Uint8Array,
  { format, type }: Wanted,
  half: 'private' | 'public',
  scratch: Scratch,
  readDer: (der: Uint8Array) => ParsedKey,
): ParsedKey {
  if (bytes.length > MAX_FILE) {
    throw new HardbytesError('too-long', `a key file is at most ${MAX_FILE} bytes long: pass the key alone`);
  }
  if (format === 'raw') return { algorithm: algorithmOf(type as KeyType), bytes };
  const parsed =
    format === 'jwk'
      ? readJwk(bytes, half, scratch)
      : readDer(format === 'pem' ? readPem(bytes, half, scratch) : bytes);
  const found = parsed.algorithm.type;
  if (type !== undefined && found !== type) throw invalidKey(`the key is of type ${found}, not ${type}`);
  return parsed;
}

function decrypted(der: Uint8Array, passphrase: Key | undefined, scratch: Scratch): Uint8Array {
  if (!isEncrypted(der)) return der;
  if (passphrase === undefined) throw invalidArgument('the key is encrypted: pass its passphrase');
  const output = withBytes(passphrase, 'passphrase', 'importPrivateKey', (view) =>
    translate(
      'authentication-failed',
      'the passphrase is wrong, or OpenSSL lacks the cipher of this key',
      () => {
        const key = createPrivateKey({
          key: der as Buffer,
          format: 'der',
          type: 'pkcs8',
          passphrase: view as Buffer,
        });
        return key.export({ format: 'der', type: 'pkcs8' });
      },
    ),
  );
  const plain = scratch(output.length);
  moveInto(plain, 0, output);
  return plain;
}

/** OpenSSL takes any numbers for an RSA key, and only a signature shows that they belong together. */
function checkRsaPair(key: PrivateKey<'rsa'>): void {
  let sound = false;
  try {
    const result = attempt(() => verify(key.publicKey, '', sign(key, '')));
    sound = result.ok && result.value;
  } finally {
    if (!sound) key.wipe();
  }
  if (!sound) throw invalidKey('the numbers of the RSA key do not belong together: the file is damaged');
}

/**
 * Copies a private key from PKCS #8, SEC 1 or PKCS #1 (as DER or PEM), the text of a JWK, or bare bytes, and makes no
 * string. Throws `invalid-format`, `invalid-key`, `invalid-length`, `unsupported` or `authentication-failed`.
 */
export function importPrivateKey<Type extends KeyType = KeyType>(
  source: Key,
  options: ImportPrivateOptions<Type>,
): PrivateKey<NoInfer<Type>> {
  const given = checkOptions<ImportPrivateOptions>(options, [
    'format',
    'type',
    'legacy',
    'passphrase',
    'memory',
  ]);
  const wanted = readWanted(given);
  if (wanted.format === 'jwk' && isJwkObject(source)) {
    throw invalidArgument(
      'a private JWK must be text in a Secret or in bytes: use readSecret or Secret.fromText',
    );
  }
  const key = withBytes(source, 'source', 'importPrivateKey', (bytes) =>
    withScratch((scratch) => {
      const readDer = (der: Uint8Array): ParsedKey =>
        readPrivateDer(decrypted(der, given.passphrase, scratch), scratch);
      return makePrivateKey(
        parse(bytes, wanted, 'private', scratch, readDer),
        given.memory,
        source,
        wanted.legacy,
      );
    }),
  );
  if (key.type === 'rsa') checkRsaPair(key as PrivateKey<'rsa'>);
  return key as PrivateKey<Type>;
}

function isJwkObject(source: unknown): boolean {
  return typeof source === 'object' && source !== null && !isBytesLike(source) && !(source instanceof Secret);
}

/**
 * Copies a public key from SubjectPublicKeyInfo or PKCS #1 (as DER or PEM), a JWK or its text, or bare bytes.
 * Throws `invalid-format`, `invalid-key`, `invalid-length` or `unsupported`.
 */
export function importPublicKey<Type extends KeyType = KeyType>(
  source: Message | object,
  options: ImportOptions<Type>,
): PublicKey<NoInfer<Type>> {
  const wanted = readWanted(checkOptions<ImportOptions>(options, ['format', 'type', 'legacy']));
  if (typeof source === 'string' && (wanted.format === 'der' || wanted.format === 'raw')) {
    throw invalidArgument(`the ${wanted.format} format is bytes, not a string: decode it with a codec`);
  }
  const file =
    wanted.format === 'jwk' && isJwkObject(source)
      ? translate('invalid-format', 'a JWK must be plain JSON data', () => JSON.stringify(source))
      : (source as Message);
  return withMessage(file, 'source', 'importPublicKey', (view) =>
    withScratch((scratch) => {
      const { algorithm, bytes } = parse(view, wanted, 'public', scratch, readPublicDer);
      return makePublicKey(algorithm, checkPublic(algorithm, bytes, wanted.legacy)) as PublicKey<Type>;
    }),
  );
}
