// ECDSA: its options, the encodings of a signature, and which library computes it. If (r, s) verifies, so does
// (r, n - s), and the lower of the two is called low s. Everything here is public but the scalar.

import { fromBigInt, toBigInt } from '../../bytes/bigint.ts';
import { equals } from '../../bytes/compare.ts';
import { allocatePinned } from '../../core/allocate.ts';
import { checkChoice, checkFlag, invalidArgument } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import type { Bytes } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { withScratch } from '../../core/scratch.ts';
import { secp256k1, warnOfCopies } from '../curves/backend.ts';
import { nobleEcdsa } from '../curves/noble.ts';
import type { Ecdsa } from '../curves/types.ts';
import { hash } from '../hashes/hash.ts';
import { checkLength } from '../inputs.ts';
import { field, integer, openSequence, SEQUENCE } from '../key-files/der.ts';
import { join, widened } from '../key-files/pieces.ts';
import { randomize } from '../runtime.ts';
import { CURVES, type Curve } from './algorithms.ts';
import { opensslSign, opensslVerify, tryOpenssl } from './openssl-key.ts';
import { handleOf, type PrivateState } from './private-key.ts';
import { type PublicState, publicHandle } from './public-key.ts';
import type { Scheme, SchemeOptions } from './scheme.ts';
import { isScalar, KEY_HASHES, type KeyHashName } from './validate.ts';

/** How a message becomes a digest: by a hash, or not at all if it is one. */
type Hashing = KeyHashName | 'keccak256' | 'prehashed';

const WALLET_ONLY = 'prehashed, keccak256 and the recoverable format are for secp256k1';

/** What Ethereum adds to a recovery id. */
const ETHEREUM_OFFSET = 27;

/** Whether the s of a raw signature is above half the order. */
export function hasHighS(raw: Uint8Array, { order, size }: Curve): boolean {
  // Each order starts with the byte ff, so its half starts with 7f and any other first byte settles it.
  if (raw[size] !== 0x7f) return raw[size] > 0x7f;
  return toBigInt(raw.subarray(size, 2 * size)) > BigInt(`0x${order}`) >> BigInt(1);
}

/** The form of a raw signature that has a low s, in a new array. */
function withLowS(raw: Uint8Array, curve: Curve): Bytes {
  const { order, size } = curve;
  const low = join([raw], allocatePinned);
  if (hasHighS(raw, curve)) {
    low.set(fromBigInt(BigInt(`0x${order}`) - toBigInt(raw.subarray(size)), { length: size }), size);
  }
  return low;
}

/** Whether r and s are above 0 and below the order (SEC 1, section 4.1.4, step 1). */
function isInRange(raw: Uint8Array, curve: Curve): boolean {
  return isScalar(raw.subarray(0, curve.size), curve) && isScalar(raw.subarray(curve.size), curve);
}

/** RFC 3279, section 2.2.3. */
function rawToDer(raw: Uint8Array, { size }: Curve): Bytes {
  const [r, s] = [integer(raw.subarray(0, size)), integer(raw.subarray(size, 2 * size))];
  return join(field(SEQUENCE, ...r, ...s), allocatePinned);
}

/** `undefined` for all but strict DER of two numbers that fit the curve. */
function derToRaw(der: Uint8Array, { size }: Curve): Uint8Array | undefined {
  const result = attempt(() => {
    const reader = openSequence(der);
    const numbers = [reader.unsigned(), reader.unsigned()];
    reader.end();
    return numbers;
  });
  if (!result.ok || result.value.some(({ length }) => length > size)) return undefined;
  const [r, s] = result.value;
  return join([...widened(r, size), ...widened(s, size)], allocatePinned);
}

function readHashing(given: SchemeOptions, { name }: Curve): Hashing {
  if (checkFlag(given.prehashed, 'prehashed')) {
    if (given.hash === undefined) return 'prehashed';
    throw invalidArgument('a prehashed message is not hashed again: leave hash out');
  }
  if (given.hash === undefined) return name === 'p384' ? 'sha384' : 'sha256';
  if (given.hash === 'keccak256') return given.hash;
  return checkChoice<Hashing>(
    given.hash,
    'hash',
    name === 'secp256k1' ? [...KEY_HASHES, 'keccak256'] : KEY_HASHES,
  );
}

/** The leftmost bytes of the hash, as a number of the curve's width (SEC 1, section 4.1.3, step 5). */
function digestOf(message: Uint8Array, hashing: Hashing, { size }: Curve): Uint8Array {
  if (hashing === 'prehashed') return checkLength(message, 'a prehashed message', size);
  const digest = hash(hashing, message);
  return digest.length === size ? digest : join(widened(digest.subarray(0, size), size), allocatePinned);
}

/** The signer of a recoverable signature, or why there is none. */
function recover(digest: Uint8Array, signature: Uint8Array, lowS: boolean): Uint8Array | string {
  const raw = signature.subarray(0, 64);
  const last = signature[64];
  const id = last === ETHEREUM_OFFSET || last === ETHEREUM_OFFSET + 1 ? last - ETHEREUM_OFFSET : last;
  if (id > 3)
    return 'the last byte of the signature is no recovery id: it must be 0 to 3, 27 or 28, after r and s';
  if (!isInRange(raw, CURVES.secp256k1)) return 'the r or s of the signature is out of range';
  if (lowS && hasHighS(raw, CURVES.secp256k1)) {
    return 'the s of the signature is in the upper half: pass { lowS: false } to accept that';
  }
  return secp256k1('public').recover(digest, raw, id) ?? 'no key can have made this signature';
}

/** The point that made a recoverable `signature` on secp256k1. Throws `invalid-length` or `invalid-format`. */
export function recoverPoint(message: Uint8Array, signature: Uint8Array, given: SchemeOptions): Uint8Array {
  const digest = digestOf(message, readHashing(given, CURVES.secp256k1), CURVES.secp256k1);
  const lowS = checkFlag(given.lowS, 'lowS', true);
  const found = recover(digest, checkLength(signature, 'a recoverable signature', 65), lowS);
  if (typeof found === 'string') throw new HardbytesError('invalid-format', found);
  return found;
}

function signHedged(signer: Ecdsa, scalar: Uint8Array, digest: Uint8Array): Bytes {
  return withScratch(32, (entropy) => {
    randomize(entropy);
    return signer.signEcdsa(scalar, digest, entropy);
  });
}

export function ecdsaScheme(curve: Curve, given: SchemeOptions): Scheme {
  const { name, size } = curve;
  const hashing = readHashing(given, curve);
  const format =
    given.format === undefined ? 'der' : checkChoice(given.format, 'format', ['der', 'raw', 'recoverable']);
  const lowS = checkFlag(given.lowS, 'lowS', name === 'secp256k1');
  /** Set for the forms that OpenSSL has. The others are those of wallets. */
  const plainHash =
    hashing === 'prehashed' || hashing === 'keccak256' || format === 'recoverable' ? undefined : hashing;
  if (plainHash === undefined && name !== 'secp256k1') throw invalidArgument(WALLET_ONLY);

  /** r, the low s, and perhaps the recovery id. */
  function signRaw(state: PrivateState, scalar: Uint8Array, message: Uint8Array): Bytes {
    const digest = (): Uint8Array => digestOf(message, hashing, curve);
    // Wallets compare signatures byte for byte, so their forms take the nonce of RFC 6979 as it is.
    if (plainHash === undefined) return secp256k1('private').signEcdsa(scalar, digest(), undefined);
    if (name === 'secp256k1') return signHedged(secp256k1('private'), scalar, digest());
    const raw = tryOpenssl(name, () =>
      opensslSign(plainHash, message, { key: handleOf(state, scalar), dsaEncoding: 'ieee-p1363' }),
    );
    if (raw !== undefined) return withLowS(raw, curve);
    warnOfCopies();
    return signHedged(nobleEcdsa(name), scalar, digest());
  }

  function verifyRaw(state: PublicState, message: Uint8Array, raw: Uint8Array): boolean {
    // Deno verifies only a low s on secp256k1.
    const low = hasHighS(raw, curve) ? withLowS(raw, curve) : raw;
    const verdict =
      plainHash &&
      tryOpenssl(name, () =>
        opensslVerify(plainHash, message, { key: publicHandle(state), dsaEncoding: 'ieee-p1363' }, low),
      );
    if (verdict !== undefined) return verdict;
    const verifier = name === 'secp256k1' ? secp256k1('public') : nobleEcdsa(name);
    return verifier.verifyEcdsa(state.bytes, digestOf(message, hashing, curve), low);
  }

  return {
    sign(state, scalar, message): Bytes {
      const raw = signRaw(state, scalar, message);
      if (format === 'der') return rawToDer(raw, curve);
      return format === 'raw' ? raw.slice(0, 2 * size) : raw;
    },
    verify(state, message, signature): boolean {
      // A digest of a wrong length is the caller's error, whatever the signature.
      if (hashing === 'prehashed') digestOf(message, hashing, curve);
      if (format === 'recoverable') {
        const found = signature.length === 65 && recover(digestOf(message, hashing, curve), signature, lowS);
        return typeof found === 'object' && equals(found, state.bytes);
      }
      const raw = format === 'der' ? derToRaw(signature, curve) : signature;
      if (raw?.length !== 2 * size || !isInRange(raw, curve) || (lowS && hasHighS(raw, curve))) return false;
      return verifyRaw(state, message, raw);
    },
  };
}
