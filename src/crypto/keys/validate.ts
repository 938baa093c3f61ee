// The checks that a key passes before it exists, and the hashes that it may be used with. They give one verdict
// whatever the runtime and its OpenSSL.

import { toBigInt } from '../../bytes/bigint.ts';
import { compare, equals } from '../../bytes/compare.ts';
import { hex } from '../../codecs/formats/hex.ts';
import { checkChoice } from '../../core/arguments.ts';
import { detailedError, HardbytesError } from '../../core/errors.ts';
import { passes } from '../../engine/natives.ts';
import { secp256k1 } from '../curves/backend.ts';
import { nobleEcdsa } from '../curves/noble.ts';
import type { FixedHashName } from '../hashes/names.ts';
import { checkLength } from '../inputs.ts';
import { readRsa } from '../key-files/key-der.ts';
import { nodeCrypto } from '../runtime.ts';
import { type Algorithm, type Curve, invalidKey } from './algorithms.ts';

export const MIN_RSA_BITS = 2048;
const MIN_LEGACY_RSA_BITS = 1024;

/** OpenSSL's limits. That on the exponent binds it only past 3,072 bits, and us always. */
export const MAX_RSA_BITS = 16_384;
const MAX_EXPONENT_LENGTH = 8;

const FIELD_25519 = '0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed';

/** The points of order 8 on edwards25519 have this y or its negative. Those of order 4, 2 and 1 have 0, -1 and 1. */
const ORDER_8_Y = '0x05fc536d880238b13933c6d305acdfd5f098eff289f4c345b027b2c28f95e826';

const OFF_CURVE = 'the public key is no point of the curve: check its type';

/** The bits in the modulus of a PKCS #1 public key. */
export function modulusBits(der: Uint8Array): number {
  const [n] = readRsa(der, 2);
  return n.length === 0 ? 0 : n.length * 8 + 24 - Math.clz32(n[0]);
}

function checkRsa(der: Uint8Array, legacy: boolean): void {
  const [n, e] = readRsa(der, 2);
  const bits = modulusBits(der);
  if (bits < MIN_LEGACY_RSA_BITS || bits > MAX_RSA_BITS) {
    throw invalidKey(`an RSA modulus must have ${MIN_LEGACY_RSA_BITS} to ${MAX_RSA_BITS} bits, not ${bits}`);
  }
  if (bits < MIN_RSA_BITS && !legacy) {
    throw detailedError('not-allowed', {
      problem: `an RSA key of under ${MIN_RSA_BITS} bits is unsafe for new data`,
      advice: { about: 'legacy', text: 'pass { legacy: true } to use it for old data' },
    });
  }
  const odd = n[n.length - 1] & e[e.length - 1] & 1;
  if (!odd || e.length > MAX_EXPONENT_LENGTH || toBigInt(e) < 3) {
    throw invalidKey('an RSA key must have an odd modulus, and an odd exponent from 3 to 2^64');
  }
}

/**
 * Whether some x goes with the public `y` (RFC 8032, section 5.1.3), which OpenSSL asks only as it verifies.
 * With d = -121665/121666, x^2 is (y^2 - 1) / (d y^2 + 1). Euler's criterion tells a square, and takes a product
 * as well as a quotient.
 */
function hasX(y: bigint, field: bigint): boolean {
  const [one, numerator, denominator] = [1, 121665, 121666].map(BigInt);
  let base = (denominator * (y * y - one) * (denominator - numerator * y * y)) % field;
  let power = one;
  for (let exponent = field >> one; exponent > 0; exponent >>= one) {
    if (exponent & one) power = (power * base) % field;
    base = (base * base) % field;
  }
  // The exponent is even, so the sign of the first base does not reach the power.
  return power === one;
}

/** Anyone can sign for a key of small order, and RFC 8032 (section 5.1.3) refuses a y that is not reduced. */
function checkEd25519(point: Uint8Array): void {
  const y = BigInt.asUintN(255, toBigInt(point, { endian: 'little' }));
  const field = BigInt(FIELD_25519);
  const isSmall = [0, 1, ORDER_8_Y].map(BigInt).some((small) => y === small || y === field - small);
  if (isSmall || y >= field) {
    throw invalidKey('the Ed25519 key has small order or a second spelling, so no honest signer made it');
  }
  if (!hasX(y, field)) throw invalidKey(OFF_CURVE);
}

/** The compressed point that a bare x stands for in BIP 340: the one with an even y. */
export function evenPoint(x: Uint8Array): Uint8Array {
  return Uint8Array.of(2, ...x);
}

/** SEC 1, section 2.3.4, without the point at infinity and without the hybrid form of X9.62. */
function uncompress(point: Uint8Array, { name, openssl, size }: Curve): Uint8Array {
  const isSecp256k1 = name === 'secp256k1';
  if (point.length !== size + 1 && point.length !== 2 * size + 1) {
    throw new HardbytesError(
      'invalid-length',
      `a point of this curve must be ${size + 1} or ${2 * size + 1} bytes long, not ${point.length}`,
    );
  }
  const isMarked = point.length === size + 1 ? point[0] === 2 || point[0] === 3 : point[0] === 4;
  if (!isMarked) throw invalidKey(OFF_CURVE);
  // OpenSSL's failure does not say whether it lacks the curve, so @noble/curves has the last word.
  const whole = isSecp256k1
    ? secp256k1('public').uncompress(point)
    : passes(() => nodeCrypto()?.ECDH.convertKey(point, openssl) as Uint8Array) ||
      nobleEcdsa(name).uncompress(point);
  if (whole === undefined) throw invalidKey(OFF_CURVE);
  return whole;
}

/** A copy of a sound public key, in its one spelling. Throws `invalid-key`, `invalid-length` or `not-allowed`. */
export function checkPublic({ type, curve }: Algorithm, bytes: Uint8Array, legacy: boolean): Uint8Array {
  if (curve !== undefined) return new Uint8Array(uncompress(bytes, curve));
  if (type === 'rsa') checkRsa(bytes, legacy);
  else checkLength(bytes, `a public key of ${type}`, 32);
  if (type === 'ed25519') checkEd25519(bytes);
  return new Uint8Array(bytes);
}

/** Whether 0 < `scalar` < the order of the curve. Both comparisons take constant time. */
export function isScalar(scalar: Uint8Array, { order, size }: Curve): boolean {
  return !equals(scalar, new Uint8Array(size)) && compare(scalar, hex.decode(order)) < 0;
}

/** The hashes of ECDSA and RSA: SHA-1, SHA-2 and SHA-3. */
export type KeyHashName = Extract<FixedHashName, `sha${string}`>;

export const KEY_HASHES: readonly KeyHashName[] = [
  'sha256',
  'sha384',
  'sha512',
  'sha224',
  'sha512-224',
  'sha512-256',
  'sha3-224',
  'sha3-256',
  'sha3-384',
  'sha3-512',
  'sha1',
];

/** Reads a `hash` option, which is `fallback` when it is absent. */
export function checkKeyHash(hash: unknown, fallback: KeyHashName, option = 'hash'): KeyHashName {
  return hash === undefined ? fallback : checkChoice(hash, option, KEY_HASHES);
}
