// Whether the numbers of an RSA private key belong together. OpenSSL takes any, and one signature does not tell:
// it signs with the primes, checks the result, and quietly signs again with d if that was wrong. So a key with one
// sound half works here, while a signer without that check would give away a prime with its first signature.
// The sums are left to OpenSSL, since a BigInt cannot be wiped.

import { createPublicKey, sign, verify } from 'node:crypto';
import { rethrowOverflow } from '../../core/stack.ts';
import { EMPTY } from '../inputs.ts';
import { algorithmOf, invalidKey } from './algorithms.ts';
import { readRsa } from './key-der.ts';
import { privateHandle } from './openssl-key.ts';
import { join, type Scratch } from './pieces.ts';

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
