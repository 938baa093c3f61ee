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
  /** Hashes the message. The default is SHA-256, and SHA-384 on p384. */
  readonly hash?: For<Type, CurveName | 'rsa', KeyHashName> | For<Type, 'secp256k1', 'keccak256'>;
  /** The message is a digest of 32 bytes, and is signed as it is. */
  readonly prehashed?: For<Type, 'secp256k1', boolean>;
  /**
   * How ECDSA is spelled: `der`, the default; `raw`, which is r and s at full width as in WebCrypto and JWS; or
   * `recoverable`, which is r, s and then the recovery id.
   */
  readonly format?: For<Type, CurveName, 'der' | 'raw'> | For<Type, 'secp256k1', 'recoverable'>;
  /** `ecdsa`, the default, or `schnorr`, which is BIP 340 and takes the message as it is. */
  readonly scheme?: For<Type, 'secp256k1', 'ecdsa' | 'schnorr'>;
  /** The 32 bytes that BIP 340 mixes into its nonce. They are random by default; fix them to repeat a signature. */
  readonly auxRand?: For<Type, 'secp256k1', BytesLike>;
  /** `pss`, the default, or `pkcs1`, which is the PKCS #1 v1.5 of RS256 tokens and most certificates. */
  readonly padding?: For<Type, 'rsa', 'pss' | 'pkcs1'>;
  /** The bytes of salt in RSA-PSS. The default is the length of the hash. */
  readonly saltLength?: For<Type, 'rsa', number>;
}

/** Options of `verify`, which takes those of `sign` and passes over `auxRand`. */
export interface VerifyOptions<Type extends KeyType = KeyType> extends Omit<SignOptions<Type>, 'saltLength'> {
  /** The bytes of salt that RSA-PSS must have, or `any`. The default is the length of the hash. */
  readonly saltLength?: For<Type, 'rsa', number | 'any'>;
  /** Whether to refuse an ECDSA signature whose s is in the upper half. The default is true on secp256k1 alone. */
  readonly lowS?: For<Type, CurveName, boolean>;
}

/** Options of `recoverPublicKey`. */
export type RecoverOptions = Pick<VerifyOptions<'secp256k1'>, 'hash' | 'prehashed' | 'lowS'>;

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
 * Signs `message` into a new array. ECDSA always gives the lesser s. Throws `invalid-key` for a key that cannot sign,
 * and `too-long` for 2 GiB under Ed25519 or Schnorr.
 *
 * @example
 * ```ts
 * import { generateKeyPair, hash, sign, verify } from 'hardbytes/crypto';
 *
 * const { privateKey, publicKey } = generateKeyPair('secp256k1');
 * const id = hash('sha256', 'an event');
 * const signature = sign(privateKey, id, { scheme: 'schnorr' });
 * verify(publicKey, id, signature, { scheme: 'schnorr' });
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

/** Whether `signature` is that of `message`. A malformed one gives `false`. Throws as {@link sign} does. */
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
 * The key of secp256k1 that made a signature in the `recoverable` format, whose last byte may also be Ethereum's 27 or
 * 28. Nearly every signature names some key, so compare the result with the key or address that you expect.
 * Throws `invalid-length`, or `invalid-format` for a signature that names none.
 *
 * @example
 * ```ts
 * import { generateKeyPair, hash, recoverPublicKey, sign } from 'hardbytes/crypto';
 *
 * const { privateKey, publicKey } = generateKeyPair('secp256k1');
 * const digest = hash('keccak256', 'a transaction');
 * const signature = sign(privateKey, digest, { prehashed: true, format: 'recoverable' });
 * recoverPublicKey(digest, signature, { prehashed: true }).equals(publicKey);
 * ```
 */
export function recoverPublicKey(
  message: Message,
  signature: BytesLike,
  options?: RecoverOptions,
): PublicKey<'secp256k1'> {
  const given = readOptions(options, ['hash', 'prehashed', 'lowS']);
  checkNotHex(message, given);
  const bytes = asBytes(signature, 'signature');
  const point = withMessage(message, 'message', 'recoverPublicKey', (view) =>
    recoverPoint(view, bytes, given),
  );
  return makePublicKey(algorithmOf('secp256k1'), point) as PublicKey<'secp256k1'>;
}
