// Keys in OpenSSL: how they get there with the fewest copies, how it signs, and what happens where it refuses.

import type { ECDH, KeyObject, PrivateKeyInput, SignKeyObjectInput } from 'node:crypto';
import { COLD_STACK, checkStack, rethrowOverflow } from '../../core/stack.ts';
import { passes } from '../../engine/natives.ts';
import { EMPTY } from '../inputs.ts';
import { readRsa, writePkcs8, writeSec1 } from '../key-files/key-der.ts';
import { join, type Scratch, withAllocator } from '../key-files/pieces.ts';
import { inPieces, PIECE, refusal, translate } from '../openssl.ts';
import { type NodeCrypto, nodeCrypto, requireNodeCrypto } from '../runtime.ts';
import { type Algorithm, algorithmOf, CURVES, type Curve, invalidKey } from './algorithms.ts';

export const RSA_ADVICE = 'pass the key to toCryptoKey, and use WebCrypto';

/** `node:crypto`, without which there is no RSA. Throws `unsupported`. */
export function rsaCrypto(): NodeCrypto {
  return requireNodeCrypto('RSA', RSA_ADVICE);
}

/**
 * What `fn` gives, or `undefined` where OpenSSL is missing or fails, so that the caller computes it another way. Trying
 * is the only test, since runtimes list algorithms that they lack. A refusal in FIPS mode is a policy, and stands.
 */
export function tryOpenssl<T>(algorithm: string, fn: (crypto: NodeCrypto) => T): T | undefined {
  const crypto = nodeCrypto();
  try {
    return crypto && fn(crypto);
  } catch (error) {
    rethrowOverflow(error);
    // workerd says that it is in FIPS mode, and has no such policy.
    if (passes(() => crypto?.getFips() === 1)) throw refusal(`${algorithm} with these options`);
    return undefined;
  }
}

function fed<Engine extends { update(piece: Uint8Array): unknown }>(
  engine: Engine,
  data: Uint8Array,
): Engine {
  inPieces(data, (piece) => engine.update(piece));
  return engine;
}

/** Hashes and signs a message of any length. */
export function opensslSign(hash: string, message: Uint8Array, key: SignKeyObjectInput): Uint8Array {
  const { createSign, sign } = requireNodeCrypto('signing');
  return message.length > PIECE ? fed(createSign(hash), message).sign(key) : sign(hash, message, key);
}

export function opensslVerify(
  hash: string,
  message: Uint8Array,
  key: SignKeyObjectInput,
  signature: Uint8Array,
): boolean {
  const { createVerify, verify } = requireNodeCrypto('verifying');
  if (message.length > PIECE) return fed(createVerify(hash), message).verify(key, signature);
  return verify(hash, message, key, signature);
}

let takesBare: boolean | undefined;

/** The format `raw-private`, which Node 26 has and Node 20 lacks. */
function bare(key: Uint8Array, { openssl }: Curve): PrivateKeyInput {
  return {
    key,
    format: 'raw-private',
    asymmetricKeyType: 'ec',
    namedCurve: openssl,
  } as unknown as PrivateKeyInput;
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
  const { curve, pssOnly } = algorithm;
  if (curve === undefined) {
    return pssOnly ? der(join(writePkcs8(algorithm, bytes, point), scratch), 'pkcs8') : der(bytes, 'pkcs1');
  }
  takesBare ??= passes(
    () => nodeCrypto()?.createPrivateKey(bare(new Uint8Array(32).fill(1), CURVES.p256)).type === 'private',
  );
  return takesBare ? bare(bytes, curve) : der(join(writeSec1(bytes, point, algorithm), scratch), 'sec1');
}

/** OpenSSL's own copy of a key of RSA, p256 or p384, which it zeroes when the object is collected. */
export function privateHandle(algorithm: Algorithm, bytes: Uint8Array, point: Uint8Array): KeyObject {
  return withAllocator((scratch) =>
    translate('invalid-key', 'OpenSSL refuses this private key: check its parameters', () =>
      requireNodeCrypto(algorithm.type).createPrivateKey(inputOf(algorithm, bytes, point, scratch)),
    ),
  );
}

/** Lends OpenSSL a valid scalar for the length of `fn`, and leaves no copy. `undefined` where it lacks the curve. */
export function withScalar<T>(
  { name, openssl, size }: Curve,
  scalar: Uint8Array,
  fn: (engine: ECDH) => T,
): T | undefined {
  // Room for the calls that wipe.
  checkStack(COLD_STACK);
  return tryOpenssl(name, (crypto) => {
    const engine = crypto.createECDH(openssl);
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

/** Places in PKCS #1 (RFC 8017, appendix A.1.2). */
const D = 3;
const DP = 6;

const DAMAGED = 'the numbers of the RSA key do not belong together: the file is damaged';

/** Whether the key in `der` makes a signature that verifies, or `undefined` if the runtime refuses the key. */
function signs(der: Uint8Array): boolean | undefined {
  const { createPublicKey, sign, verify } = rsaCrypto();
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

/**
 * Throws `invalid-key` unless both the primes with their exponents, and d, sign for the public key in `der`.
 *
 * OpenSSL takes any numbers, and one signature does not tell: it signs with the primes, checks the result, and quietly
 * signs again with d if that was wrong. So a key with one sound half works here, while a signer without that check
 * would give away a prime with its first signature. The sums are left to OpenSSL, since a BigInt cannot be wiped.
 */
export function checkRsaPair(der: Uint8Array, scratch: Scratch): void {
  // Without OpenSSL the key can only go on to WebCrypto or to a file.
  if (nodeCrypto() === undefined) return;
  if (!signsWithout(der, D, scratch) || !signsWithout(der, DP, scratch)) throw invalidKey(DAMAGED);
}
