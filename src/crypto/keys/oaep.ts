// RSA-OAEP (RFC 8017, section 7.1), in OpenSSL. Where the mask has a hash of its own, OpenSSL does only the RSA.

import type { KeyObject, RsaPrivateKey } from 'node:crypto';
import { asBytes, type Bytes, type BytesLike } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { withScratch } from '../../core/scratch.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import type { SecretOptions } from '../../secret/make.ts';
import type { Secret } from '../../secret/secret.ts';
import { fillSecret, withBytes } from '../../secret/trusted.ts';
import { digestLength } from '../hashes/names.ts';
import {
  checkLength,
  checkOneCall,
  type Message,
  readOptions,
  withMessage,
  withOptional,
} from '../inputs.ts';
import { adopt, nativeFill, scrub, supported, translate } from '../openssl.ts';
import { type Algorithm, invalidKey } from './algorithms.ts';
import { type OaepHashes, padOaep, unpadOaep } from './oaep-padding.ts';
import { RSA_ADVICE, rsaCrypto } from './openssl-key.ts';
import { handleOf, privateState } from './private-key.ts';
import { publicHandle, publicState } from './public-key.ts';
import type { PrivateKey, PublicKey } from './types.ts';
import { checkKeyHash, type KeyHashName, modulusBits } from './validate.ts';

/** Options of RSA-OAEP. Decryption needs the same options as encryption. */
export interface OaepOptions {
  /** The hash of the padding. The default is `sha256`, where that of Node and OpenSSL is `sha1`. */
  readonly hash?: KeyHashName | undefined;
  /** The hash of MGF1, which is `hash` by default. Java's `OAEPWithSHA-256AndMGF1Padding` needs `sha1`. */
  readonly maskHash?: KeyHashName | undefined;
  /** Data that is bound to the ciphertext but is not in it. */
  readonly label?: Message | undefined;
}

/**
 * RSA frees other blocks of the plaintext's size, which may be handed out before it, and glibc caches seven of a size.
 * One scrub missed it on Node 20 at a key's first use.
 */
const SCRUBS = 8;

/** One error for every failure, since telling them apart would let a sender decrypt (section 7.1.2, the note). */
const UNREADABLE =
  'the ciphertext does not decrypt: it was changed, or the key, hash, maskHash or label is another';

/** The length of a ciphertext. Throws `invalid-key` for a key that does not encrypt. */
function blockLength({ type, pssOnly }: Algorithm, publicBytes: Uint8Array): number {
  if (type !== 'rsa' || pssOnly) throw invalidKey('RSA-OAEP needs an rsa key that is not bound to RSA-PSS');
  return Math.ceil(modulusBits(publicBytes) / 8);
}

function settings(key: KeyObject, oaepHash: KeyHashName, label: Uint8Array): RsaPrivateKey {
  const oaepLabel = label.length === 0 ? undefined : checkOneCall(label, 'label');
  return { key, padding: rsaCrypto().constants.RSA_PKCS1_OAEP_PADDING, oaepHash, oaepLabel };
}

function unpadded(key: KeyObject): RsaPrivateKey {
  return { key, padding: rsaCrypto().constants.RSA_NO_PADDING };
}

function readHashes(given: OaepOptions): OaepHashes {
  const hash = checkKeyHash(given.hash, 'sha256');
  return { hash, maskHash: checkKeyHash(given.maskHash, hash, 'maskHash') };
}

/**
 * Encrypts a short `plaintext`, such as a key, with RSA-OAEP. The result is as long as the modulus. Anyone who has the
 * public key can make one, so it does not say who sent it.
 *
 * Throws `too-long` with the length that would fit, `invalid-key` for a key that is bound to RSA-PSS, and
 * `unsupported` without `node:crypto`.
 *
 * @example
 * ```ts
 * import { encryptOaep, generateKeyPair } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * const { publicKey } = generateKeyPair('rsa', { bits: 2048 });
 * using dataKey = Secret.random(32);
 * console.log(encryptOaep(publicKey, dataKey).length); // 256
 * ```
 */
export function encryptOaep(publicKey: PublicKey<'rsa'>, plaintext: Message, options?: OaepOptions): Bytes {
  const state = publicState(publicKey);
  const given = readOptions(options, ['hash', 'maskHash', 'label']);
  const hashes = readHashes(given);
  const { hash, maskHash } = hashes;
  const length = blockLength(state.algorithm, state.bytes);
  const room = length - 2 * digestLength(hash) - 2;
  if (room < 0) throw invalidKey(`the key is too small for ${hash}: choose a shorter hash`);
  const { publicEncrypt } = rsaCrypto();
  const encrypt = (view: Uint8Array, label: Uint8Array): Uint8Array =>
    maskHash === hash
      ? publicEncrypt(settings(publicHandle(state), hash, label), view)
      : withScratch(length, (block) => {
          padOaep(block, view, label, hashes);
          return publicEncrypt(unpadded(publicHandle(state)), block);
        });
  return withMessage(plaintext, 'plaintext', 'encryptOaep', (view) => {
    if (view.length > room) {
      throw new HardbytesError(
        'too-long',
        `this key and hash carry at most ${room} bytes: seal the data, and encrypt the key of the box`,
      );
    }
    return withOptional(given.label, 'label', 'encryptOaep', (label) =>
      adopt(supported(`RSA-OAEP with ${hash}`, () => encrypt(view, label), RSA_ADVICE)),
    );
  });
}

function decrypt(
  privateKey: PrivateKey,
  ciphertext: BytesLike,
  given: OaepOptions,
  operation: string,
): Uint8Array {
  const state = privateState(privateKey);
  const hashes = readHashes(given);
  const length = blockLength(state.algorithm, state.point);
  const block = checkLength(asBytes(ciphertext, 'ciphertext'), 'the ciphertext', length);
  // Room for what the callers do until they have wiped the output.
  checkStack(COLD_STACK);
  const { privateDecrypt } = rsaCrypto();
  const key = withBytes(state.secret, 'privateKey', operation, (der) => handleOf(state, der));
  const padsItself = hashes.maskHash === hashes.hash;
  return withOptional(given.label, 'label', operation, (label) => {
    const output = translate('authentication-failed', UNREADABLE, () =>
      privateDecrypt(padsItself ? settings(key, hashes.hash, label) : unpadded(key), block),
    );
    for (let i = 0; i < SCRUBS; i++) scrub(length);
    if (padsItself) return output;
    try {
      const plaintext = unpadOaep(output, label, hashes);
      if (plaintext === undefined) throw new HardbytesError('authentication-failed', UNREADABLE);
      return plaintext;
    } finally {
      nativeFill.call(output, 0);
    }
  });
}

/**
 * Decrypts RSA-OAEP into a new array. Throws `invalid-length` unless the ciphertext is as long as the modulus. Every
 * ciphertext of that length that does not decrypt gives the same `authentication-failed`.
 *
 * Node 20 cannot ask OpenSSL for two hashes, so where `maskHash` differs from `hash` the library checks the padding
 * itself, with no branch before the result.
 *
 * @example
 * ```ts
 * import { decryptOaep, encryptOaep, generateKeyPair } from 'hardbytes/crypto';
 * import { utf8 } from 'hardbytes/text';
 *
 * using key = generateKeyPair('rsa', { bits: 2048 }).privateKey;
 * const ciphertext = encryptOaep(key.publicKey, 'from Java', { maskHash: 'sha1' });
 * console.log(utf8.fromBytes(decryptOaep(key, ciphertext, { maskHash: 'sha1' }))); // from Java
 * ```
 */
export function decryptOaep(
  privateKey: PrivateKey<'rsa'>,
  ciphertext: BytesLike,
  options?: OaepOptions,
): Bytes {
  return adopt(
    decrypt(privateKey, ciphertext, readOptions(options, ['hash', 'maskHash', 'label']), 'decryptOaep'),
  );
}

/**
 * Like {@link decryptOaep}, but returns a new `Secret`. Use it to unwrap a key.
 *
 * @example
 * ```ts
 * import { decryptOaepSecret, encryptOaep, generateKeyPair } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = generateKeyPair('rsa', { bits: 2048 }).privateKey;
 * using dataKey = Secret.random(32);
 * using unwrapped = decryptOaepSecret(key, encryptOaep(key.publicKey, dataKey));
 * console.log(unwrapped.equals(dataKey)); // true
 * ```
 */
export function decryptOaepSecret(
  privateKey: PrivateKey<'rsa'>,
  ciphertext: BytesLike,
  options?: OaepOptions & SecretOptions,
): Secret {
  const given = readOptions(options, ['hash', 'maskHash', 'label', 'memory']);
  const output = decrypt(privateKey, ciphertext, given, 'decryptOaepSecret');
  try {
    return fillSecret(output.length, (out) => out.set(output), { memory: given.memory });
  } finally {
    output.fill(0);
  }
}
