// Signatures. The key's type and the options pick the scheme: Ed25519, ECDSA, Schnorr or RSA.

import { checkChoice, invalidArgument } from '../../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../../core/bytes.ts';
import { withBytes } from '../../secret/trusted.ts';
import { curve25519 } from '../curves/backend.ts';
import { nobleVerifyEd25519 } from '../curves/noble.ts';
import { checkOneCall, type Message, readOptions, withMessage } from '../inputs.ts';
import { type Algorithm, algorithmOf, invalidKey } from './algorithms.ts';
import { ecdsaScheme, recoverPoint } from './ecdsa.ts';
import { tryOpenssl } from './openssl-key.ts';
import { privateState } from './private-key.ts';
import { makePublicKey, publicHandle, publicState } from './public-key.ts';
import { rsaScheme } from './rsa-sign.ts';
import type { Scheme, SchemeOptions } from './scheme.ts';
import { schnorrScheme } from './schnorr.ts';
import type { CurveName, KeyType, PrivateKey, PublicKey } from './types.ts';
import type { KeyHashName } from './validate.ts';

type For<Type, Wanted, Value> = (Type extends Wanted ? Value : never) | undefined;

/** The types of key that sign. */
export type SigningType = Exclude<KeyType, 'x25519'>;

/** Options of `sign`. Ed25519 has none. */
export interface SignOptions<Type extends KeyType = KeyType> {
  /**
   * For ECDSA and RSA, the hash of the message: SHA-2, SHA-3 or `sha1`, and on secp256k1 also `keccak256`. The default
   * is `sha256`, and `sha384` on p384.
   */
  readonly hash?: For<Type, CurveName | 'rsa', KeyHashName> | For<Type, 'secp256k1', 'keccak256'>;
  /** On secp256k1, says that the message is a digest of 32 bytes, which is not hashed again. */
  readonly prehashed?: For<Type, 'secp256k1', boolean>;
  /**
   * The encoding of an ECDSA signature. The default is `der`, which must be strict. `raw` is r and s at full width, as
   * in WebCrypto and JWS. On secp256k1, `recoverable` is 65 bytes: r, s and then the recovery id, which
   * `@noble/curves` puts first.
   */
  readonly format?: For<Type, CurveName, 'der' | 'raw'> | For<Type, 'secp256k1', 'recoverable'>;
  /** On secp256k1: `ecdsa`, the default, or `schnorr`, which is BIP 340 and signs a message of any length as it is. */
  readonly scheme?: For<Type, 'secp256k1', 'ecdsa' | 'schnorr'>;
  /** The 32 bytes that BIP 340 mixes into its nonce. They are random by default; fix them to repeat a signature. */
  readonly auxRand?: For<Type, 'secp256k1', BytesLike>;
  /**
   * For RSA: `pss`, the default, or `pkcs1`, which is the PKCS #1 v1.5 of RS256 tokens and most certificates.
   *
   * If you name the padding and the key came from a JWK whose `alg` has that padding, such as RS512 or PS384, the
   * default hash is that of the `alg`. With no `padding` the call uses PSS with SHA-256, and warns with
   * `HARDBYTES_RSA_PADDING` or `HARDBYTES_RSA_HASH` if the `alg` asks for something else.
   */
  readonly padding?: For<Type, 'rsa', 'pss' | 'pkcs1'>;
  /** The bytes of salt in RSA-PSS. The default is the length of the hash. */
  readonly saltLength?: For<Type, 'rsa', number>;
}

/** Options of `verify`, which takes those of `sign` and ignores `auxRand`. */
export interface VerifyOptions<Type extends KeyType = KeyType> extends Omit<SignOptions<Type>, 'saltLength'> {
  /**
   * The bytes of salt that RSA-PSS must have. The default is the length of the hash. Node signs with the longest salt
   * by default, which needs `any`.
   */
  readonly saltLength?: For<Type, 'rsa', number | 'any'>;
  /**
   * Whether to refuse an ECDSA signature whose s is in the upper half. Anyone can turn (r, s) into a second valid
   * signature, (r, n − s), so Bitcoin's relay policy and Ethereum's transactions accept only the lower. The default is
   * true on secp256k1 alone. OpenSSL, and the JWT signers built on it, make a high s half the time: pass `false` to
   * verify theirs.
   */
  readonly lowS?: For<Type, CurveName, boolean>;
}

/** Options of `recoverPublicKey`. */
export type RecoverOptions = Pick<VerifyOptions<'secp256k1'>, 'hash' | 'prehashed' | 'lowS'> & {
  /** Changes nothing, and lets one object serve `sign`, `verify` and this call. */
  readonly format?: 'recoverable' | undefined;
};

const ed25519Scheme: Scheme = {
  sign: ({ point }, seed, message) => curve25519().ed25519Sign(seed, point, checkOneCall(message, 'message')),
  // Verifiers differ on odd points. OpenSSL's verdict is ours, and libsodium's is stricter.
  verify(state, message, signature) {
    if (signature.length !== 64) return false;
    checkOneCall(message, 'message');
    // workerd takes this key only unwrapped.
    const verdict = tryOpenssl('ed25519', (crypto) =>
      crypto.verify(null, message, publicHandle(state), signature),
    );
    return verdict ?? nobleVerifyEd25519(state.bytes, message, signature);
  },
};

/** A string stands for its UTF-8, so the hex of a digest would be signed as text, and no peer would accept that. */
function checkNotHex(message: Message, given: SchemeOptions): void {
  if (typeof message !== 'string') return;
  if (given.prehashed === true) {
    throw invalidArgument('a prehashed message must be bytes: decode it first, as with hex.decode');
  }
  if (given.scheme === 'schnorr' && /^(0x)?[0-9a-f]{64}$/i.test(message)) {
    throw invalidArgument(
      'the message looks like the hex of a digest: pass hex.decode of it, or utf8.toBytes of it to sign the text',
    );
  }
}

function readScheme(algorithm: Algorithm, message: Message, options: unknown, verifying: boolean): Scheme {
  const { type, curve } = algorithm;
  const read = (...known: (keyof SchemeOptions)[]): SchemeOptions =>
    readOptions(options as SchemeOptions, known);
  if (type === 'x25519') throw invalidKey('an x25519 key only agrees on secrets: sign with ed25519');
  if (type === 'rsa') return rsaScheme(algorithm, read('hash', 'padding', 'saltLength'));
  const given = read(
    'hash',
    'format',
    'prehashed',
    'scheme',
    'auxRand',
    ...(verifying ? ['lowS' as const] : []),
  );
  if (curve === undefined) {
    if (Object.values(given).every((value) => value === undefined)) return ed25519Scheme;
    throw invalidArgument('an ed25519 key takes no options: leave them out');
  }
  checkNotHex(message, given);
  if (given.scheme !== undefined && checkChoice(given.scheme, 'scheme', ['ecdsa', 'schnorr']) === 'schnorr') {
    if (type === 'secp256k1') return schnorrScheme(given);
    throw invalidArgument('the schnorr scheme is for secp256k1');
  }
  if (given.auxRand !== undefined)
    throw invalidArgument("auxRand is for Schnorr: pass { scheme: 'schnorr' }");
  return ecdsaScheme(curve, given);
}

/**
 * Signs `message`, and returns the signature in a new array. The type of the key picks the algorithm: Ed25519, ECDSA
 * or RSA-PSS, unless the options ask for Schnorr or PKCS #1 v1.5.
 *
 * ECDSA always gives the lower s. With `prehashed`, `keccak256` or `recoverable`, its nonce is that of RFC 6979, so
 * the signature is byte for byte what other wallets make. Every other ECDSA signature also takes fresh randomness.
 * Ed25519 and Schnorr read the message twice, and a change in between would reveal the key, so they work on a copy.
 *
 * Throws `invalid-key` for an X25519 key, `unsupported` for RSA without `node:crypto`, and `too-long` for a message
 * that Ed25519 or Schnorr cannot copy. A string is signed as UTF-8, so under Schnorr a string of 64 hex digits is
 * `invalid-argument`: decode the digest first.
 * The same digits as bytes give the warning `HARDBYTES_HEX_MESSAGE`.
 *
 * @example
 * ```ts
 * import { generateKeyPair, sign } from 'hardbytes/crypto';
 *
 * using key = generateKeyPair('p256').privateKey;
 * console.log(sign(key, 'release 1.0', { format: 'raw' }).length); // 64
 * ```
 */
export function sign<Type extends KeyType>(
  privateKey: PrivateKey<Type> & (Type extends SigningType ? unknown : never),
  message: Message,
  options?: SignOptions<NoInfer<Type>>,
): Bytes {
  const state = privateState(privateKey);
  const scheme = readScheme(state.algorithm, message, options, false);
  return withBytes(state.secret, 'privateKey', 'sign', (secret) =>
    withMessage(message, 'message', 'sign', (view) => scheme.sign(state, secret, view)),
  );
}

/**
 * Returns whether `signature` is a valid signature of `message`. A malformed signature gives `false`, and wrong keys
 * and options throw as in {@link sign}. Ed25519 is verified without the cofactor, as OpenSSL does it, in every
 * runtime.
 *
 * @example
 * ```ts
 * import { generateKeyPair, sign, verify } from 'hardbytes/crypto';
 *
 * const { privateKey, publicKey } = generateKeyPair('ed25519');
 * const signature = sign(privateKey, 'release 1.0');
 * privateKey.wipe();
 *
 * console.log(verify(publicKey, 'release 1.0', signature)); // true
 * console.log(verify(publicKey, 'release 1.1', signature)); // false
 * ```
 */
export function verify<Type extends KeyType>(
  publicKey: PublicKey<Type> & (Type extends SigningType ? unknown : never),
  message: Message,
  signature: BytesLike,
  options?: VerifyOptions<NoInfer<Type>>,
): boolean {
  const state = publicState(publicKey);
  const scheme = readScheme(state.algorithm, message, options, true);
  const given = asBytes(signature, 'signature');
  return withMessage(message, 'message', 'verify', (view) => scheme.verify(state, view, given));
}

/**
 * Returns the secp256k1 key that made a signature in the `recoverable` format. The last byte may be 0 to 3, or
 * Ethereum's 27 or 28, here and in {@link verify}. Nearly every signature yields some key, so compare the result with
 * the key or address that you expect.
 *
 * Throws `invalid-length` unless the signature has 65 bytes, and `invalid-format` if no key can have made it, or if it
 * has a high s without `lowS: false`.
 *
 * @example
 * ```ts
 * import { generateKeyPair, hash, recoverPublicKey, sign } from 'hardbytes/crypto';
 *
 * using key = generateKeyPair('secp256k1').privateKey;
 * const digest = hash('keccak256', 'a transaction');
 * const signature = sign(key, digest, { prehashed: true, format: 'recoverable' });
 * console.log(recoverPublicKey(digest, signature, { prehashed: true }).equals(key.publicKey)); // true
 * ```
 */
export function recoverPublicKey(
  message: Message,
  signature: BytesLike,
  options?: RecoverOptions,
): PublicKey<'secp256k1'> {
  const given = readOptions(options, ['hash', 'prehashed', 'lowS', 'format']);
  if (given.format !== undefined) checkChoice(given.format, 'format', ['recoverable']);
  checkNotHex(message, given);
  const bytes = asBytes(signature, 'signature');
  const point = withMessage(message, 'message', 'recoverPublicKey', (view) =>
    recoverPoint(view, bytes, given),
  );
  return makePublicKey(algorithmOf('secp256k1'), point) as PublicKey<'secp256k1'>;
}
