// Hands a private key to OpenSSL by the ways that leave the fewest copies.

import {
  createECDH,
  createPrivateKey,
  createPublicKey,
  type ECDH,
  type KeyObject,
  type PrivateKeyInput,
  sign,
  verify,
} from 'node:crypto';
import { COLD_STACK, checkStack, rethrowOverflow } from '../../core/stack.ts';
import { passes } from '../../engine/natives.ts';
import { EMPTY } from '../inputs.ts';
import { readRsa, writePkcs8, writeSec1 } from '../key-files/key-der.ts';
import { join, type Scratch, withAllocator } from '../key-files/pieces.ts';
import { supported, translate } from '../openssl.ts';
import { type Algorithm, algorithmOf, type Curve, invalidKey } from './algorithms.ts';

let takesBare: boolean | undefined;

/** The format `raw-private`, which Node 26 has and Node 20 lacks. */
function bare(key: Uint8Array, { type, curve }: Algorithm): PrivateKeyInput {
  const kind = curve ? { asymmetricKeyType: 'ec', namedCurve: curve.openssl } : { asymmetricKeyType: type };
  return { key, format: 'raw-private', ...kind } as unknown as PrivateKeyInput;
}

/**
 * OpenSSL's decoders free copies of a key unwiped, so a bare key goes past them where Node allows. Otherwise a
 * scalar goes in as SEC 1 and RSA as PKCS #1, which leave fewer copies than PKCS #8 around them would.
 */
function inputOf(
  algorithm: Algorithm,
  bytes: Uint8Array,
  point: Uint8Array,
  scratch: Scratch,
): PrivateKeyInput {
  const der = (key: Uint8Array, type: 'sec1' | 'pkcs1' | 'pkcs8'): PrivateKeyInput => ({
    key: key as Buffer,
    format: 'der',
    type,
  });
  if (algorithm.type !== 'rsa') {
    takesBare ??= passes(
      () => createPrivateKey(bare(new Uint8Array(32), algorithmOf('ed25519'))).type === 'private',
    );
    if (takesBare) return bare(bytes, algorithm);
    if (algorithm.curve) return der(join(writeSec1(bytes, point, algorithm), scratch), 'sec1');
  } else if (!algorithm.pssOnly) {
    return der(bytes, 'pkcs1');
  }
  return der(join(writePkcs8(algorithm, bytes, point), scratch), 'pkcs8');
}

/** OpenSSL's own copy of a key, which it zeroes when the object is collected. */
export function privateHandle(algorithm: Algorithm, bytes: Uint8Array, point: Uint8Array): KeyObject {
  return withAllocator((scratch) =>
    translate('invalid-key', 'OpenSSL refuses this private key: check its parameters', () =>
      createPrivateKey(inputOf(algorithm, bytes, point, scratch)),
    ),
  );
}

/** Lends OpenSSL a valid scalar for the length of `fn`, and leaves no copy. */
export function withScalar<T>({ openssl, size }: Curve, scalar: Uint8Array, fn: (engine: ECDH) => T): T {
  // Room for the calls that wipe.
  checkStack(COLD_STACK);
  return supported(openssl, () => {
    const engine = createECDH(openssl);
    engine.setPrivateKey(scalar);
    try {
      return fn(engine);
    } finally {
      // Taking a new key makes OpenSSL zero the old one now, where it would wait for the collector.
      // Deno takes a scalar only at full width.
      engine.setPrivateKey(new Uint8Array(size).fill(1, -1));
    }
  });
}

// Whether the numbers of an RSA private key belong together. OpenSSL takes any, and one signature does not tell:
// it signs with the primes, checks the result, and quietly signs again with d if that was wrong. So a key with one
// sound half works here, while a signer without that check would give away a prime with its first signature.
// The sums are left to OpenSSL, since a BigInt cannot be wiped.

/** Places in PKCS #1 (RFC 8017, appendix A.1.2). */
const D = 3;
const DP = 6;

const DAMAGED = 'the numbers of the RSA key do not belong together: the file is damaged';

/** Whether the key in `der` makes a signature that verifies, or `undefined` if the runtime refuses the key. */
function signs(der: Uint8Array): boolean | undefined {
  try {
    const key = privateHandle(algorithmOf('rsa'), der, EMPTY);
    return verify('sha256', EMPTY, createPublicKey(key), sign('sha256', EMPTY, key));
  } catch (error) {
    rethrowOverflow(error);
    return undefined;
  }
}

/** Whether the key still signs when the exponent at `place` is spoiled, which leaves only the other half to do so. */
function signsWithout(der: Uint8Array, place: number, scratch: Scratch): boolean {
  const spoiled = join([der], scratch);
  const exponent = readRsa(spoiled, 9)[place];
  // An exponent is an inverse modulo an even number, so an even one is always wrong.
  exponent[exponent.length - 1] &= 0xfe;
  // Bun, Deno and workerd refuse a spoiled key, so they check the numbers themselves.
  return signs(spoiled) ?? signs(der) ?? false;
}

/** Throws `invalid-key` unless both the primes with their exponents, and d, sign for the public key in `der`. */
export function checkRsaPair(der: Uint8Array, scratch: Scratch): void {
  if (!signsWithout(der, D, scratch) || !signsWithout(der, DP, scratch)) throw invalidKey(DAMAGED);
}
