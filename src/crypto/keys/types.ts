// The public types of keys. The classes behind it mention Node's types, so they stay out of the declarations.

import type { Opaque } from '../../bytes/opaque.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { SecretOptions } from '../../secret/make.ts';
import type { Secret } from '../../secret/secret.ts';

/** The curves of ECDSA and ECDH. */
export type CurveName = 'p256' | 'p384' | 'secp256k1';

/** The kinds of key pair. */
export type KeyType = 'ed25519' | 'x25519' | CurveName | 'rsa';

/** How a key is written. `raw` is the bare seed, scalar or point, and RSA has none. */
export type KeyFormat = 'pem' | 'der' | 'jwk' | 'raw';

/** A public JSON Web Key (RFC 7517). */
export type Jwk = { kty: string; crv?: string; x?: string; y?: string; n?: string; e?: string };

/** A public key that was checked when it was made. */
export interface PublicKey<Type extends KeyType = KeyType> {
  readonly type: Type;
  /** Writes SubjectPublicKeyInfo as text. */
  export(options: { readonly format: 'pem' }): string;
  /** Throws `unsupported` for a key that is bound to RSA-PSS, which a JWK cannot say. */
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

/** A private key, held in a `Secret` and never printed. After `wipe()`, every use throws `wiped`. */
export interface PrivateKey<Type extends KeyType = KeyType> extends Opaque {
  readonly type: Type;
  /** It outlives a wipe. */
  readonly publicKey: PublicKey<Type>;
  readonly wiped: boolean;
  /**
   * Copies the key into a new `Secret`, as PKCS #8, the text of a JWK or the bare key, and makes no string.
   * Throws `not-allowed` if it was imported from a kind of secret that is not serializable.
   */
  export(options: { readonly format: KeyFormat } & SecretOptions): Secret;
  /** Zeroes the key. With RSA, p256 and p384 it lets go of OpenSSL's copy, which is zeroed once it is collected. */
  wipe(): void;
}

/** A new private key and its public key. */
export interface KeyPair<Type extends KeyType = KeyType> {
  readonly privateKey: PrivateKey<Type>;
  readonly publicKey: PublicKey<Type>;
}
