// What a back end for curves does. Every length and range has been checked by the caller: a scalar is above 0 and below
// the order, and so are the r and s of an ECDSA signature. A point is uncompressed and on its curve.

import type { Bytes } from '../../core/bytes.ts';

/** What ECDSA needs of a curve. A digest has the length of a scalar. */
export interface Ecdsa {
  publicKey(scalar: Uint8Array): Bytes;
  /** Takes a point of either form, and gives `undefined` for one that is off the curve. */
  uncompress(point: Uint8Array): Bytes | undefined;
  /** r, the lesser s, and the recovery id. The nonce is that of RFC 6979, with `entropy` as in its section 3.6. */
  signEcdsa(scalar: Uint8Array, digest: Uint8Array, entropy: Uint8Array | undefined): Bytes;
  /** Takes r and either s. */
  verifyEcdsa(point: Uint8Array, digest: Uint8Array, signature: Uint8Array): boolean;
}

/** What wallets do on secp256k1. */
export interface Secp256k1 extends Ecdsa {
  /** The point that r and s are valid for (SEC 1, section 4.1.6), if `id`, from 0 to 3, names one. */
  recover(digest: Uint8Array, signature: Uint8Array, id: number): Bytes | undefined;
  signSchnorr(scalar: Uint8Array, message: Uint8Array, auxRand: Uint8Array): Bytes;
  /** Takes any 64 bytes. */
  verifySchnorr(x: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean;
  /** Writes `tweak` plus or minus `scalar` to `out`. False if that is zero. */
  tweakScalar(scalar: Uint8Array, negate: boolean, tweak: Uint8Array, out: Uint8Array): boolean;
  /** `point`, of either form, plus `tweak` times the generator, unless that is the point at infinity. */
  tweakPoint(point: Uint8Array, tweak: Uint8Array): Bytes | undefined;
}

/** What Ed25519 and X25519 do with a private key. */
export interface Curve25519 {
  ed25519PublicKey(seed: Uint8Array): Bytes;
  /** `publicKey` must be that of `seed`: signatures of one message under two public keys give the seed away. */
  ed25519Sign(seed: Uint8Array, publicKey: Uint8Array, message: Uint8Array): Bytes;
  x25519PublicKey(scalar: Uint8Array): Bytes;
  /** Writes the shared secret to `out`. False for a peer of small order, with which it is all zeros. */
  x25519(scalar: Uint8Array, peer: Uint8Array, out: Uint8Array): boolean;
}
