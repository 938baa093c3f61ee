// The two import calls: their options, and the way from a source to one checked key.

import { Opaque } from '../../bytes/opaque.ts';
import { checkChoice, checkFlag, checkOptions, checkString, invalidArgument } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import { isBytesLike } from '../../core/bytes.ts';
import { detailedError, HardbytesError } from '../../core/errors.ts';
import type { SecretOptions } from '../../secret/make.ts';
import { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import { utf8 } from '../../text/utf8.ts';
import { type Key, type Message, withMessage } from '../inputs.ts';
import { bareEntry, isPrintable } from '../key-files/binary.ts';
import { type Choice, chooseKey } from '../key-files/choose.ts';
import { readEncrypted } from '../key-files/encrypted.ts';
import type { Entry, Half, StoredKey } from '../key-files/entry.ts';
import { type Scratch, withAllocator } from '../key-files/pieces.ts';
import { checkFileLength, findEntries } from '../key-files/unwrap.ts';
import { translate } from '../openssl.ts';
import { nodeCrypto } from '../runtime.ts';
import { algorithmOf, invalidKey, KEY_TYPES, type ParsedKey, rawLength } from './algorithms.ts';
import { checkRsaPair } from './openssl-key.ts';
import { makePrivateKey } from './private-key.ts';
import { checkFormat, makePublicKey, publicState } from './public-key.ts';
import { verify } from './sign.ts';
import type { KeyFormat, KeyType, PrivateKey, PublicKey } from './types.ts';
import { checkPublic, evenPoint, modulusBits } from './validate.ts';

/**
 * The options that both import calls take. Pass `type` whenever you know it: it refuses a key of another type, and
 * tells TypeScript which options of `sign` and `verify` fit. Bare bytes need it. The format is detected unless you
 * pass `format`, which makes every other format `invalid-format`.
 */
export type ImportOptions<Type extends KeyType = KeyType> = {
  /** Accept RSA keys of 1,024 to 2,047 bits. */
  readonly legacy?: boolean | undefined;
  /**
   * Chooses one of several keys in JSON: by a JWK's `kid`, a service account's `private_key_id`, or else the name of
   * the member that holds it.
   */
  readonly kid?: string | undefined;
} & (
  | { readonly format?: Exclude<KeyFormat, 'raw'> | undefined; readonly type?: Type | undefined }
  | { readonly format?: KeyFormat | undefined; readonly type: Type }
);

/** Options of {@link importPublicKey}. */
export type ImportPublicOptions<Type extends KeyType = KeyType> = ImportOptions<Type> & {
  /**
   * Accepts 32 bare bytes as the x-only secp256k1 key of Nostr and Taproot. Without it they are `invalid-length`, since
   * a private key has 32 bytes too. The result is the point with an even y, which suits Schnorr and `sharedSecret`.
   */
  readonly xOnly?: boolean | undefined;
};

/** Options of {@link importPrivateKey}. */
export type ImportPrivateOptions<Type extends KeyType = KeyType> = ImportOptions<Type> &
  SecretOptions & {
    /**
     * Opens encrypted PKCS #8. The file sets the cost of its own key derivation, so pass this only with files that you
     * trust.
     */
    readonly passphrase?: Key | undefined;
  };

/** Node's limit. Past it, a right passphrase would fail as a wrong one does. */
const MAX_PASSPHRASE = 1024;

interface Wanted extends Choice {
  readonly type: KeyType | undefined;
  readonly legacy: boolean;
}

function readWanted(given: Partial<Record<keyof ImportOptions, unknown>>, half: Half): Wanted {
  const absent = given.type === undefined && given.format !== 'raw';
  const type = absent ? undefined : checkChoice(given.type, 'type', KEY_TYPES);
  return {
    half,
    type,
    format: given.format === undefined ? undefined : checkFormat(given.format, type),
    kid: given.kid === undefined ? undefined : utf8.toBytes(checkString(given.kid, 'kid'), { lossy: true }),
    legacy: checkFlag(given.legacy, 'legacy'),
  };
}

/**
 * Under `format: 'raw'`, bytes with the length of a key are that key whatever they look like, and so are those that wrap
 * none: the key's checks then refuse their length. A point is never printable, as 64 hex digits and a line end are.
 */
function rawEntries(bytes: Uint8Array, type: KeyType, half: Half, scratch: Scratch): Entry[] {
  checkFileLength(bytes);
  const algorithm = algorithmOf(type);
  const isExact = bytes.length === rawLength(algorithm) && !(algorithm.curve && half === 'public');
  const wrapped = isExact ? [] : findEntries(bytes, type, scratch).filter(({ format }) => format === 'raw');
  const fits = wrapped.length === 1 && (wrapped[0].open().half ?? half) === half;
  return fits ? wrapped : [bareEntry(bytes, type, false)];
}

function findKey(bytes: Uint8Array, wanted: Wanted, scratch: Scratch, fromString = false): StoredKey {
  const { format, type, half } = wanted;
  if (fromString && (format === 'der' || format === 'raw')) {
    const entries = isPrintable(bytes) ? findEntries(bytes, type, scratch) : [];
    if (entries.some((entry) => entry.format === format)) return chooseKey(entries, wanted);
    throw invalidArgument(`the ${format} format is bytes, and this string is not their hex or base64`);
  }
  if (format === 'raw') return chooseKey(rawEntries(bytes, type as KeyType, half, scratch), wanted);
  if (bytes.length === 0) {
    throw new HardbytesError('invalid-format', 'the source is empty: check the file or variable');
  }
  return chooseKey(findEntries(bytes, type, scratch), wanted);
}

function checkType(parsed: ParsedKey, { type }: Wanted): ParsedKey {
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

/** The passphrase is checked even if the DER needs none, so that a wrong call does not wait for an encrypted key to fail. */
function readPrivate(stored: StoredKey, passphrase: Key | undefined, scratch: Scratch): ParsedKey {
  const { der, encrypted } = stored;
  if (der === undefined) return stored.read();
  if (passphrase === undefined) {
    if (!encrypted) return stored.read();
    const advice = { about: 'passphrase', text: 'pass its passphrase' };
    throw detailedError('invalid-argument', { problem: 'the key is encrypted', advice });
  }
  const opened = withBytes(passphrase, 'passphrase', 'importPrivateKey', (view) => {
    checkPassphrase(view);
    return encrypted ? readEncrypted(der, view, scratch) : undefined;
  });
  return opened ?? stored.read();
}

/** OpenSSL judges the hash and salt that a key is bound to only when it is used, so it is used once. */
function checkBinding(key: PublicKey): void {
  const { algorithm, bytes } = publicState(key);
  if (!algorithm.pssOnly || nodeCrypto() === undefined) return;
  const blank = new Uint8Array(Math.ceil(modulusBits(bytes) / 8));
  if (!attempt(() => verify(key as PublicKey<'rsa'>, '', blank)).ok) {
    throw invalidKey('the key is bound to RSA-PSS with a hash or salt length that OpenSSL cannot use');
  }
}

/**
 * Reads a private key from the contents of its file, and makes no string. The source is only read, so wipe it
 * afterwards. The key lives in the same kind of memory as the source, unless `memory` names another.
 *
 * It reads PKCS #8, SEC 1 and PKCS #1 as DER or PEM, OpenSSH's keys, the text of a JWK, a JWK set or a service
 * account, and bare bytes with their `type`. Any of them may be quoted, escaped, or in hex or base64.
 * docs/key-files.md has the details. It throws:
 *
 * - `invalid-format` if the source holds no key, a damaged one, or several;
 * - `invalid-key` for a public key, a key of another `type`, one that is not valid, or a `kid` that names none;
 * - `invalid-length` for a bare key of the wrong length;
 * - `invalid-argument` if the key is encrypted and there is no `passphrase`, and `authentication-failed` if that is
 *   wrong;
 * - `not-allowed` for a short RSA key without `legacy`;
 * - `unsupported` for a format or type that is not read, with advice on converting it;
 * - `too-long` past a limit.
 *
 * @example
 * ```ts
 * import { generateKeyPair, importPrivateKey } from 'hardbytes/crypto';
 * import { readSecret, writeSecret } from 'hardbytes/io';
 *
 * writeSecret('key.pem', generateKeyPair('ed25519').privateKey.export({ format: 'pem' }));
 *
 * using file = readSecret('key.pem');
 * using key = importPrivateKey(file, { type: 'ed25519' });
 * console.log(key); // PrivateKey(ed25519)
 * ```
 */
export function importPrivateKey<Type extends KeyType = KeyType>(
  source: Key,
  options?: ImportPrivateOptions<Type>,
): PrivateKey<NoInfer<Type>> {
  const known = ['format', 'type', 'kid', 'legacy', 'passphrase', 'memory'] as const;
  const given = checkOptions<ImportPrivateOptions>(options, known);
  const wanted = readWanted(given, 'private');
  if (typeof source === 'string') {
    throw invalidArgument(
      'source must be a Secret or bytes, since a string cannot be wiped: use readSecret for a path, readEnvSecret for a variable, or Secret.fromText',
    );
  }
  if (isJsonData(source, wanted)) {
    throw invalidArgument(
      'a private JWK must be text in a Secret or in bytes: use readSecret or Secret.fromText',
    );
  }
  return withBytes(source, 'source', 'importPrivateKey', (bytes) =>
    withAllocator((scratch) => {
      const parsed = checkType(
        readPrivate(findKey(bytes, wanted, scratch), given.passphrase, scratch),
        wanted,
      );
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

/** Whether `source` is parsed JSON. Throws for the objects that people take for a key's file. */
function isJsonData(source: unknown, { format }: Wanted): boolean {
  if (typeof source !== 'object' || source === null || isBytesLike(source) || source instanceof Secret) {
    return false;
  }
  if (format !== undefined) return format === 'jwk';
  if (source instanceof Opaque)
    throw invalidArgument('source is a private key already: use it, or its publicKey');
  const tag = Object.prototype.toString.call(source).slice(8, -1);
  if (tag === 'URL') throw invalidArgument('source is the address of a file: read it first, with readSecret');
  if (tag === 'KeyObject' || tag === 'CryptoKey') {
    throw invalidArgument(`source is a ${tag}: export it as DER, and pass those bytes`);
  }
  return tag === 'Object' || tag === 'Array';
}

/** Half of all private keys are a valid x, and one that was taken for a public key would be published as that. */
function pointOfX(x: Uint8Array, xOnly: boolean): Uint8Array {
  if (xOnly) return evenPoint(x);
  throw detailedError('invalid-length', {
    problem: 'a point of this curve must be 33 or 65 bytes long, and 32 bytes may be a private key',
    advice: { about: 'xOnly', text: 'if they are the public key of Nostr or Taproot, pass { xOnly: true }' },
  });
}

/**
 * Reads a public key from the contents of its file, as bytes, a string or parsed JSON.
 *
 * It reads SubjectPublicKeyInfo, PKCS #1 and certificates as DER or PEM, OpenSSH's lines, a JWK or a JWK set, and bare
 * bytes with their `type`. Any of them may be quoted, escaped, or in hex or base64. A certificate is not verified, so
 * its key is no more to be trusted than the file. It throws as {@link importPrivateKey} does, with `invalid-key` for a
 * private key.
 *
 * @example
 * ```ts
 * import { generateKeyPair, importPublicKey } from 'hardbytes/crypto';
 *
 * const [spring, autumn] = [generateKeyPair('p256').publicKey, generateKeyPair('p256').publicKey];
 * const keys = Object.entries({ spring, autumn }).map(([kid, key]) => ({ kid, ...key.export({ format: 'jwk' }) }));
 *
 * console.log(importPublicKey({ keys }, { kid: 'autumn', type: 'p256' }).equals(autumn)); // true
 * ```
 */
export function importPublicKey<Type extends KeyType = KeyType>(
  source: Message | object,
  options?: ImportPublicOptions<Type>,
): PublicKey<NoInfer<Type>> {
  const given = checkOptions<ImportPublicOptions>(options, ['format', 'type', 'kid', 'legacy', 'xOnly']);
  const xOnly = checkFlag(given.xOnly, 'xOnly');
  const wanted = readWanted(given, 'public');
  const file = isJsonData(source, wanted)
    ? translate('invalid-format', 'a JWK must be plain JSON data', () => JSON.stringify(source))
    : (source as Message);
  return withMessage(file, 'source', 'importPublicKey', (view) =>
    withAllocator((scratch) => {
      const stored = findKey(view, wanted, scratch, typeof file === 'string');
      const { algorithm, bytes } = checkType(stored.read(), wanted);
      const isBareX = algorithm.type === 'secp256k1' && stored.half === undefined && bytes.length === 32;
      const point = isBareX ? pointOfX(bytes, xOnly) : bytes;
      const key = makePublicKey(algorithm, checkPublic(algorithm, point, wanted.legacy));
      checkBinding(key);
      return key as PublicKey<Type>;
    }),
  );
}
