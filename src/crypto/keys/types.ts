// The public types of keys. The classes behind them mention Node's types, so they stay out of the declarations.

import type { Opaque } from '../../bytes/opaque.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { SecretOptions } from '../../secret/make.ts';
import type { Secret } from '../../secret/secret.ts';

/** The curves of ECDSA and ECDH. */
export type CurveName = 'p256' | 'p384' | 'secp256k1';

/**
 * The types of key pair.
 *
 * - `ed25519` signs. Its raw private key is a seed of 32 bytes, and its raw public key has 32.
 * - `x25519` agrees on a shared secret. Both raw keys have 32 bytes.
 * - `secp256k1` signs with ECDSA or Schnorr, and agrees. Its raw private key has 32 bytes, and its public key 65, 33
 *   if compressed, or 32 if x-only.
 * - `p256` and `p384` sign with ECDSA, and agree. Their raw private keys have 32 and 48 bytes, and their public keys
 *   65 and 97, or 33 and 49 if compressed.
 * - `rsa` signs with PSS or PKCS #1 v1.5, and encrypts with OAEP. It has no raw form.
 */
export type KeyType = 'ed25519' | 'x25519' | CurveName | 'rsa';

/** How a key is written. `raw` is the bare seed, scalar or point, and RSA has none. */
export type KeyFormat = 'pem' | 'der' | 'jwk' | 'raw';

/** A public JSON Web Key (RFC 7517). */
export type Jwk = {
  /** The family of the key: `OKP`, `EC` or `RSA`. */
  kty: string;
  /** The curve, such as `Ed25519` or `P-256`. */
  crv?: string;
  /** The key of `OKP`, or the x coordinate of `EC`, in base64url. */
  x?: string;
  /** The y coordinate of `EC`, in base64url. */
  y?: string;
  /** The modulus of `RSA`, in base64url. */
  n?: string;
  /** The exponent of `RSA`, in base64url. */
  e?: string;
};

/**
 * A public key, which was checked when it was made. It comes from {@link importPublicKey} or from a private key.
 *
 * @example
 * ```ts
 * import { generateKeyPair, importPublicKey } from 'hardbytes/crypto';
 *
 * const { publicKey } = generateKeyPair('p256');
 * console.log(publicKey.export({ format: 'raw', compressed: true }).length); // 33
 * console.log(importPublicKey(publicKey.export({ format: 'pem' })).equals(publicKey)); // true
 * ```
 */
export interface PublicKey<Type extends KeyType = KeyType> {
  /** The algorithm or curve of the key. */
  readonly type: Type;
  /** Writes SubjectPublicKeyInfo as PEM, in lines of 64 characters. */
  export(options: { readonly format: 'pem' }): string;
  /** Returns a JWK with no `kid` or `alg`. Throws `unsupported` for a key that is bound to RSA-PSS. */
  export(options: { readonly format: 'jwk' }): Jwk;
  /**
   * Writes SubjectPublicKeyInfo or the bare key to a new array. `compressed` is for a raw point of a curve, and `xOnly`
   * gives the 32 bytes of secp256k1 that Nostr and Taproot use.
   */
  export(options: {
    readonly format: 'der' | 'raw';
    readonly compressed?: boolean | undefined;
    readonly xOnly?: boolean | undefined;
  }): Bytes;
  /** Whether `other` is the same key. */
  equals(other: PublicKey): boolean;
}

/**
 * A private key, from {@link importPrivateKey} or {@link generateKeyPair}. It is held in a `Secret`, prints as its
 * type alone, and works with `using`. After `wipe()`, every use throws `wiped`.
 *
 * @example
 * ```ts
 * import { generateKeyPair } from 'hardbytes/crypto';
 * import { writeSecret } from 'hardbytes/io';
 *
 * using key = generateKeyPair('ed25519').privateKey;
 * console.log(key); // PrivateKey(ed25519)
 *
 * using pem = key.export({ format: 'pem' });
 * writeSecret('key.pem', pem);
 * ```
 */
export interface PrivateKey<Type extends KeyType = KeyType> extends Opaque {
  /** The algorithm or curve of the key. */
  readonly type: Type;
  /** The other half of the pair, which stays usable after `wipe()`. */
  readonly publicKey: PublicKey<Type>;
  /** Whether the key has been wiped. */
  readonly wiped: boolean;
  /**
   * Copies the key into a new `Secret`, and makes no string. `pem` and `der` are PKCS #8, `jwk` is JSON text, and
   * `raw` is the bare key. The result is not encrypted: use {@link seal} or `hardbytes/age` for that. Throws
   * `not-allowed` if the key was imported from a kind of secret that is not serializable.
   */
  export(options: { readonly format: KeyFormat } & SecretOptions): Secret;
  /**
   * Zeroes the key. For `rsa`, `p256` and `p384` it also releases the copy in OpenSSL, which is zeroed when it is
   * garbage collected.
   */
  wipe(): void;
}

/** A new private key and its public key. */
export interface KeyPair<Type extends KeyType = KeyType> {
  /** The private half, which is yours to wipe. */
  readonly privateKey: PrivateKey<Type>;
  /** The public half, which is also `privateKey.publicKey`. */
  readonly publicKey: PublicKey<Type>;
}
