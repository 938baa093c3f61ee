// The curves on @noble/curves, for a runtime that lacks OpenSSL or WebAssembly. It computes with BigInt, which takes
// no fixed time and cannot be wiped, so every call with a private key leaves copies of it.

import type { ECDSA } from '@noble/curves/abstract/weierstrass.js';
import { ed25519, x25519 } from '@noble/curves/ed25519.js';
import { p256, p384 } from '@noble/curves/nist.js';
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { toBigInt } from '../../bytes/bigint.ts';
import { equals } from '../../bytes/compare.ts';
import { concat } from '../../bytes/concat.ts';
import type { Bytes } from '../../core/bytes.ts';
import { withScratch } from '../../core/scratch.ts';
import { passes } from '../../engine/natives.ts';
import type { CurveName } from '../keys/types.ts';
import { moveInto } from '../openssl.ts';
import type { Curve25519, Ecdsa, Secp256k1 } from './types.ts';

function curveOf(name: CurveName): ECDSA {
  return { p256, p384, secp256k1 }[name];
}

/**
 * Ed25519 and Schnorr read their message twice. If another thread changed it in between, one nonce would serve two
 * messages, which gives the key away.
 */
function withCopy(message: Uint8Array, sign: (copy: Uint8Array) => Bytes): Bytes {
  return withScratch(message.length, (copy) => {
    copy.set(message);
    return sign(copy);
  });
}

export function nobleEcdsa(name: CurveName): Ecdsa {
  const curve = curveOf(name);
  return {
    publicKey: (scalar) => curve.getPublicKey(scalar, false),
    uncompress: (point) => passes(() => curve.Point.fromBytes(point).toBytes(false)) || undefined,
    signEcdsa(scalar, digest, entropy): Bytes {
      const options = {
        prehash: false,
        lowS: true,
        format: 'recovered',
        extraEntropy: entropy ?? false,
      } as const;
      const signature = curve.sign(digest, scalar, options);
      // It puts the recovery id first.
      return concat([signature.subarray(1), signature.subarray(0, 1)]);
    },
    verifyEcdsa: (point, digest, signature) =>
      curve.verify(signature, digest, point, { prehash: false, lowS: false }),
  };
}

/** Writes the x coordinate of ECDH to `out`. */
export function nobleEcdh(name: CurveName, scalar: Uint8Array, peer: Uint8Array, out: Uint8Array): void {
  moveInto(out, 0, curveOf(name).getSharedSecret(scalar, peer, true).subarray(1));
}

export function nobleSecp256k1(): Secp256k1 {
  const { Point, Signature } = secp256k1;
  return {
    ...nobleEcdsa('secp256k1'),
    recover: (digest, signature, id) =>
      passes(() =>
        Signature.fromBytes(signature).addRecoveryBit(id).recoverPublicKey(digest).toBytes(false),
      ) || undefined,
    signSchnorr: (scalar, message, auxRand) =>
      withCopy(message, (copy) => schnorr.sign(copy, scalar, auxRand)),
    verifySchnorr: (x, message, signature) => schnorr.verify(signature, message, x),
    tweakScalar(scalar, negate, tweak, out): boolean {
      const sum = Point.Fn[negate ? 'sub' : 'add'](toBigInt(tweak), toBigInt(scalar));
      moveInto(out, 0, Point.Fn.toBytes(sum));
      return !Point.Fn.is0(sum);
    },
    tweakPoint(point, tweak): Bytes | undefined {
      const sum = Point.fromBytes(point).add(Point.BASE.multiplyUnsafe(toBigInt(tweak)));
      return sum.is0() ? undefined : sum.toBytes(false);
    },
  };
}

export function nobleCurve25519(): Curve25519 {
  return {
    ed25519PublicKey: (seed) => ed25519.getPublicKey(seed),
    ed25519Sign: (seed, _, message) => withCopy(message, (copy) => ed25519.sign(copy, seed)),
    x25519PublicKey: (scalar) => x25519.getPublicKey(scalar),
    x25519: (scalar, peer, out) => passes(() => moveInto(out, 0, x25519.getSharedSecret(scalar, peer)) > 0),
  };
}

/**
 * RFC 8032, section 5.1.7, in the form without the cofactor, which is OpenSSL's. The library's own `verify` multiplies
 * by the cofactor, and so takes signatures in a page that a server would refuse. All of it is public.
 */
export function nobleVerifyEd25519(
  publicKey: Uint8Array,
  message: Uint8Array,
  signature: Uint8Array,
): boolean {
  const { Point } = ed25519;
  const r = signature.subarray(0, 32);
  const s = toBigInt(signature.subarray(32), { endian: 'little' });
  if (s >= Point.Fn.ORDER) return false;
  const digest = sha512.create().update(r).update(publicKey).update(message).digest();
  const k = toBigInt(digest, { endian: 'little' }) % Point.Fn.ORDER;
  return equals(
    Point.BASE.multiplyUnsafe(s).subtract(Point.fromBytes(publicKey).multiplyUnsafe(k)).toBytes(),
    r,
  );
}
