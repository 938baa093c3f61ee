// Signatures. The key's type picks the scheme: Ed25519, ECDSA or RSA-PSS.

import {
  constants,
  createSign,
  createVerify,
  type KeyObject,
  type SignKeyObjectInput,
  sign as signOnce,
  verify as verifyOnce,
} from 'node:crypto';
import { isSharedArrayBuffer } from 'node:util/types';
import { fromBigInt, toBigInt } from '../../bytes/bigint.ts';
import { allocatePinned } from '../../core/allocate.ts';
import { checkChoice, checkFlag, checkInteger, invalidArgument } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import { asBytes, type Bytes, type BytesLike, isBytesLike } from '../../core/bytes.ts';
import { digestLength } from '../hashes/names.ts';
import { checkOneCall, type Message, readOptions, withMessage } from '../inputs.ts';
import { field, integer, openSequence, SEQUENCE } from '../key-files/der.ts';
import { join, widened, withAllocator } from '../key-files/pieces.ts';
import { adopt, inPieces, PIECE, supported } from '../openssl.ts';
import { type Algorithm, type Curve, invalidKey } from './algorithms.ts';
import { privateState, useHandle } from './private-key.ts';
import { publicHandle, publicState } from './public-key.ts';
import type { CurveName, KeyType, PrivateKey, PublicKey } from './types.ts';
import { checkKeyHash, type KeyHashName, modulusBits } from './validate.ts';

// The two spellings of an ECDSA signature, and its twin: if (r, s) verifies, so does (r, n - s). All of it is public.

/** Whether the s of a raw signature is the greater of the twins. */
export function hasHighS(raw: Uint8Array, { order, size }: Curve): boolean {
  // Each order starts with the byte ff, so its half starts with 7f and any other first byte settles it.
  return raw[size] === 0x7f ? toBigInt(raw.subarray(size)) > order >> 1n : raw[size] > 0x7f;
}

/** Turns a raw signature, in place, into the twin with the lesser s. */
function lowerS(raw: Uint8Array, curve: Curve): void {
  const { order, size } = curve;
  if (hasHighS(raw, curve)) raw.set(fromBigInt(order - toBigInt(raw.subarray(size)), { length: size }), size);
}

/** The twin with the lesser s, leaving `raw` as it is. Deno verifies no other on secp256k1. */
function lesserTwin(raw: Uint8Array, curve: Curve): Uint8Array {
  // An s past the order has no twin, and fails as it stands.
  if (toBigInt(raw.subarray(curve.size)) >= curve.order) return raw;
  const twin = new Uint8Array(raw);
  lowerS(twin, curve);
  return twin;
}

/** RFC 3279, section 2.2.3. */
function rawToDer(raw: Uint8Array, { size }: Curve): Bytes {
  const [r, s] = [integer(raw.subarray(0, size)), integer(raw.subarray(size))];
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

type For<Type, Wanted, Value> = (Type extends Wanted ? Value : never) | undefined;

/** The types of key that sign. */
export type SigningType = Exclude<KeyType, 'x25519'>;

/** Options of `sign`. Ed25519 has none. */
export interface SignOptions<Type extends KeyType = KeyType> {
  /** Hashes the message. The default is SHA-256, and SHA-384 on p384. */
  readonly hash?: For<Type, CurveName | 'rsa', KeyHashName>;
  /** How ECDSA is spelled: `der`, the default, or `raw`, which is r and s at full width as in WebCrypto and JWS. */
  readonly format?: For<Type, CurveName, 'der' | 'raw'>;
  /** The bytes of salt in RSA-PSS. The default is the length of the hash. */
  readonly saltLength?: For<Type, 'rsa', number>;
}

/** Options of `verify`. */
export interface VerifyOptions<Type extends KeyType = KeyType> extends Omit<SignOptions<Type>, 'saltLength'> {
  /** The bytes of salt that RSA-PSS must have, or `any`. The default is the length of the hash. */
  readonly saltLength?: For<Type, 'rsa', number | 'any'>;
  /** Whether to refuse an ECDSA signature whose s is in the upper half. The default is true on secp256k1 alone. */
  readonly lowS?: For<Type, CurveName, boolean>;
}

/** Checked options, and the key as Node takes it. Ed25519 has no `hash`, and workerd takes its key only unwrapped. */
interface Scheme {
  readonly hash: KeyHashName | undefined;
  readonly key: SignKeyObjectInput;
  readonly der?: boolean;
  readonly lowS?: boolean;
}

function pssScheme(key: KeyObject, options: VerifyOptions | undefined, verifying: boolean): Scheme {
  const given = readOptions(options, ['hash', 'saltLength']);
  // A key that is bound to PSS may name its hash and its least salt.
  const { hashAlgorithm, saltLength: least, modulusLength = 0 } = key.asymmetricKeyDetails ?? {};
  const hash = checkKeyHash(given.hash === undefined ? hashAlgorithm : given.hash, 'sha256');
  if (hash !== (hashAlgorithm ?? hash)) throw invalidKey('the key is bound to another hash: leave hash out');
  // RFC 8017, section 9.1.1, step 3.
  const most = Math.ceil((modulusLength - 1) / 8) - digestLength(hash) - 2;
  const { saltLength: asked = least ?? digestLength(hash) } = given;
  const any = verifying && asked === 'any';
  if (any && least !== undefined) {
    throw invalidArgument('the key is bound to a salt length, so saltLength must be a number or left out');
  }
  const saltLength = any ? constants.RSA_PSS_SALTLEN_AUTO : checkInteger(asked, 'saltLength', least, most);
  return { hash, key: { key, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength } };
}

function readScheme(
  { type }: Algorithm,
  key: KeyObject,
  options: VerifyOptions | undefined,
  verifying: boolean,
): Scheme {
  if (type === 'x25519') throw invalidKey('an x25519 key only agrees on secrets: sign with ed25519');
  if (type === 'rsa') return pssScheme(key, options, verifying);
  const given = readOptions(options, verifying ? ['hash', 'format', 'lowS'] : ['hash', 'format']);
  if (type === 'ed25519') {
    if (Object.values(given).every((value) => value === undefined)) return { hash: undefined, key: { key } };
    throw invalidArgument('an ed25519 key takes no options: leave them out');
  }
  return {
    hash: checkKeyHash(given.hash, type === 'p384' ? 'sha384' : 'sha256'),
    key: { key, dsaEncoding: 'ieee-p1363' },
    der: given.format === undefined || checkChoice(given.format, 'format', ['der', 'raw']) === 'der',
    lowS: checkFlag(given.lowS, 'lowS', type === 'secp256k1'),
  };
}

function fed<Engine extends { update(piece: Uint8Array): unknown }>(
  engine: Engine,
  data: Uint8Array,
): Engine {
  inPieces(data, (piece) => engine.update(piece));
  return engine;
}

/**
 * Ed25519 reads its message twice, and Node signs in place. If another thread changed it in between, one nonce
 * would serve two messages, which gives the key away. So shared memory is copied first.
 */
function withSteady<T>(message: Message, fn: (view: Uint8Array) => T): T {
  return withMessage(message, 'message', 'sign', (view) =>
    isBytesLike(message) && isSharedArrayBuffer(view.buffer)
      ? withAllocator((scratch) => fn(join([checkOneCall(view, 'message')], scratch)))
      : fn(view),
  );
}

/**
 * Signs `message`, which it hashes itself, into a new array. ECDSA always gives the lesser s.
 * Throws `invalid-key` for a key that cannot sign, and `too-long` for 2 GiB under Ed25519.
 */
export function sign<Type extends KeyType>(
  privateKey: PrivateKey<Type> & (Type extends SigningType ? unknown : never),
  message: Message,
  options?: SignOptions<NoInfer<Type>>,
): Bytes {
  const state = privateState(privateKey);
  const { type, curve } = state.algorithm;
  const { hash, key, der } = readScheme(state.algorithm, useHandle(state, 'sign'), options, false);
  const run = (view: Uint8Array): Uint8Array =>
    supported(`to sign with ${type} and these options`, () =>
      hash && view.length > PIECE
        ? fed(createSign(hash), view).sign(key)
        : signOnce(hash, checkOneCall(view, 'message'), hash ? key : key.key),
    );
  const signature =
    type === 'ed25519' ? withSteady(message, run) : withMessage(message, 'message', 'sign', run);
  if (curve === undefined) return adopt(signature);
  lowerS(signature, curve);
  return der ? rawToDer(signature, curve) : adopt(signature);
}

/** Whether `signature` is that of `message`. A malformed one gives `false`. Throws as {@link sign} does. */
export function verify<Type extends KeyType>(
  publicKey: PublicKey<Type> & (Type extends SigningType ? unknown : never),
  message: Message,
  signature: BytesLike,
  options?: VerifyOptions<NoInfer<Type>>,
): boolean {
  const state = publicState(publicKey);
  const { type, curve } = state.algorithm;
  const { hash, key, der, lowS } = readScheme(state.algorithm, publicHandle(state), options, true);
  const given = asBytes(signature, 'signature');
  const raw = curve && der ? derToRaw(given, curve) : given;
  // OpenSSL would take an RSA signature that had lost its leading zeros, which is a second spelling.
  const length = type === 'rsa' ? Math.ceil(modulusBits(state.bytes) / 8) : 2 * (curve?.size ?? 32);
  return withMessage(message, 'message', 'verify', (view) => {
    if (raw?.length !== length || (curve && lowS && hasHighS(raw, curve))) return false;
    const twin = type === 'secp256k1' && curve && !lowS ? lesserTwin(raw, curve) : raw;
    return supported(`to verify with ${type} and these options`, () =>
      hash && view.length > PIECE
        ? fed(createVerify(hash), view).verify(key, twin)
        : verifyOnce(hash, checkOneCall(view, 'message'), hash ? key : key.key, twin),
    );
  });
}
