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
import { type Scratch, withAllocator } from './pieces.ts';
import { makePrivateKey } from './private-key.ts';
import { checkFormat, makePublicKey, publicState } from './public-key.ts';
import { checkRsaPair } from './rsa-pair.ts';
import { verify } from './sign.ts';
import type { KeyFormat, KeyType, PrivateKey, PublicKey } from './types.ts';
import { checkPublic, modulusBits } from './validate.ts';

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

/** Node's limit. Past it, a right passphrase would fail as a wrong one does. */
const MAX_PASSPHRASE = 1024;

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

function checkPassphrase({ length }: Uint8Array): void {
  if (length > MAX_PASSPHRASE) {
    throw new HardbytesError(
      'too-long',
      `Node takes a passphrase of at most ${MAX_PASSPHRASE} bytes: encrypt the key under a shorter one`,
    );
  }
}

function decrypted(der: Uint8Array, passphrase: Uint8Array | undefined, scratch: Scratch): Uint8Array {
  if (!isEncrypted(der)) return der;
  if (passphrase === undefined) throw invalidArgument('the key is encrypted: pass its passphrase');
  const message = 'the passphrase is wrong, or OpenSSL lacks the cipher of this key';
  const output = translate('authentication-failed', message, () => {
    const form = { format: 'der', type: 'pkcs8' } as const;
    return createPrivateKey({ ...form, key: der as Buffer, passphrase: passphrase as Buffer }).export(form);
  });
  const plain = scratch(output.length);
  moveInto(plain, 0, output);
  return plain;
}

/** The passphrase is checked even if the file needs none, so that a wrong call does not wait for an encrypted key to fail. */
function readPrivate(der: Uint8Array, passphrase: Key | undefined, scratch: Scratch): ParsedKey {
  if (passphrase === undefined) return readPrivateDer(decrypted(der, undefined, scratch), scratch);
  return withBytes(passphrase, 'passphrase', 'importPrivateKey', (view) => {
    checkPassphrase(view);
    return readPrivateDer(decrypted(der, view, scratch), scratch);
  });
}

/** OpenSSL judges the hash and salt that a key is bound to only when it is used, so it is used once. */
function checkBinding(key: PublicKey): void {
  const { algorithm, bytes } = publicState(key);
  if (!algorithm.pssOnly) return;
  const blank = new Uint8Array(Math.ceil(modulusBits(bytes) / 8));
  if (!attempt(() => verify(key as PublicKey<'rsa'>, '', blank)).ok) {
    throw invalidKey('the key is bound to RSA-PSS with a hash or salt length that OpenSSL cannot use');
  }
}

/**
 * Copies a private key from PKCS #8, SEC 1 or PKCS #1 (as DER or PEM), the text of a JWK, or bare bytes, and makes no
 * string. Throws `invalid-format`, `invalid-key`, `invalid-length`, `too-long`, `unsupported` or
 * `authentication-failed`.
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
  return withBytes(source, 'source', 'importPrivateKey', (bytes) =>
    withAllocator((scratch) => {
      const readDer = (der: Uint8Array): ParsedKey => readPrivate(der, given.passphrase, scratch);
      const parsed = parse(bytes, wanted, 'private', scratch, readDer);
      const key = makePrivateKey(parsed, given.memory, source, wanted.legacy);
      try {
        checkBinding(key.publicKey);
        if (key.type === 'rsa') checkRsaPair(parsed.bytes, scratch);
        return key as PrivateKey<Type>;
      } catch (error) {
        key.wipe();
        throw error;
      }
    }),
  );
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
    withAllocator((scratch) => {
      const { algorithm, bytes } = parse(view, wanted, 'public', scratch, readPublicDer);
      const key = makePublicKey(algorithm, checkPublic(algorithm, bytes, wanted.legacy));
      checkBinding(key);
      return key as PublicKey<Type>;
    }),
  );
}
