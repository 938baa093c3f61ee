// Hands a key to WebCrypto, for `jose` and for what only WebCrypto has in a page, such as RSA.

import { invalidArgument } from '../../core/arguments.ts';
import { type Bytes, isBytesLike } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { HeldScratch } from '../../core/scratch.ts';
import { rethrowOverflow } from '../../core/stack.ts';
import { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import { type Key, warnIfEmpty } from '../inputs.ts';
import { writePkcs8, writeSpki } from '../key-files/key-der.ts';
import { contains, join } from '../key-files/pieces.ts';
import { type Algorithm, invalidKey } from './algorithms.ts';
import { findPrivateState } from './private-key.ts';
import { findPublicState } from './public-key.ts';
import type { PrivateKey, PublicKey } from './types.ts';

/** The runtime's `CryptoKey`, as the types of the DOM or of Node declare it. */
export type WebCryptoKey = typeof globalThis extends {
  crypto: { subtle: { importKey(...args: never[]): Promise<infer Imported> } };
}
  ? Imported
  : { readonly type: string; readonly extractable: boolean };

/** The algorithm as `crypto.subtle.importKey` takes it. `namedCurve` may be left to the key. */
export type WebCryptoAlgorithm =
  | string
  | {
      readonly name: string;
      readonly hash?: string | { readonly name: string };
      readonly namedCurve?: string;
      readonly length?: number;
    };

/** What a `CryptoKey` may be used for. */
export type WebCryptoUsage =
  'sign' | 'verify' | 'encrypt' | 'decrypt' | 'deriveKey' | 'deriveBits' | 'wrapKey' | 'unwrapKey';

/** The algorithms of WebCrypto that take each type of key. */
const NAMES: Readonly<Record<string, readonly string[]>> = {
  ed25519: ['Ed25519'],
  x25519: ['X25519'],
  p256: ['ECDSA', 'ECDH'],
  p384: ['ECDSA', 'ECDH'],
  rsa: ['RSASSA-PKCS1-v1_5', 'RSA-PSS', 'RSA-OAEP'],
};

type Settings = Exclude<WebCryptoAlgorithm, string>;

interface Material {
  readonly format: 'raw' | 'pkcs8' | 'spki';
  readonly bytes: Bytes;
  readonly parameters: Settings;
}

function readAlgorithm(algorithm: WebCryptoAlgorithm): Settings {
  const parameters = typeof algorithm === 'string' ? { name: algorithm } : { ...algorithm };
  if (typeof parameters.name !== 'string' || /^((HS|RS|PS|ES)\d{3}|EdDSA)$/.test(parameters.name)) {
    throw invalidArgument(
      "algorithm must be one of WebCrypto, such as 'Ed25519', 'ECDSA', { name: 'HMAC', hash: 'SHA-256' } for HS256, or { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' } for RS256",
    );
  }
  return parameters;
}

/** WebCrypto compares names without regard to case. */
function isAmong(names: readonly string[], { name }: Settings): boolean {
  return names.some((each) => each.toUpperCase() === name.toUpperCase());
}

function forPair({ type, curve, pssOnly }: Algorithm, parameters: Settings): Settings {
  if (type === 'secp256k1' || pssOnly) {
    const kind = pssOnly ? 'key that is bound to RSA-PSS' : 'secp256k1';
    throw new HardbytesError('unsupported', `WebCrypto has no ${kind}: use sign and verify`);
  }
  if (!isAmong(NAMES[type], parameters)) {
    throw invalidKey(`a key of ${type} is for ${NAMES[type].join(' or ')}`);
  }
  return curve ? { namedCurve: `P-${8 * curve.size}`, ...parameters } : parameters;
}

function materialOf(key: unknown, parameters: Settings, scratch: HeldScratch): Material {
  const make = (length: number): Bytes => scratch.bytes(length) as Bytes;
  const own = findPrivateState(key);
  const shown = findPublicState(key);
  if (own !== undefined) {
    return {
      format: 'pkcs8',
      parameters: forPair(own.algorithm, parameters),
      bytes: withBytes(own.secret, 'key', 'toCryptoKey', (secret) =>
        join(writePkcs8(own.algorithm, secret, own.point), make),
      ),
    };
  }
  if (shown !== undefined) {
    const bytes = join(writeSpki(shown.algorithm, shown.bytes), make);
    return { format: 'spki', parameters: forPair(shown.algorithm, parameters), bytes };
  }
  if (!isBytesLike(key) && !(key instanceof Secret)) {
    throw invalidArgument('key must be a Secret, bytes, a PrivateKey or a PublicKey');
  }
  // WebCrypto would take a raw seed for a public key.
  if (Object.values(NAMES).some((names) => isAmong(names, parameters))) {
    throw invalidArgument(
      'this algorithm takes half of a key pair: pass what importPrivateKey or importPublicKey gives',
    );
  }
  const bytes = withBytes(key, 'key', 'toCryptoKey', (view) => join([warnIfEmpty(view)], make));
  // Whoever has a public key could forge the tokens that are checked with it as their HMAC key.
  if (contains(bytes, '-----BEGIN ')) {
    throw invalidKey(
      'this is a PEM file and no symmetric key: pass what importPrivateKey or importPublicKey gives',
    );
  }
  return { format: 'raw', parameters, bytes };
}

/** Our error for one of WebCrypto, whose message may quote an argument. */
function refusalOf(error: unknown): HardbytesError {
  rethrowOverflow(error);
  const name = (error as Partial<Error> | undefined)?.name;
  if (name === 'NotSupportedError') {
    return new HardbytesError('unsupported', 'the WebCrypto of this runtime lacks this algorithm or hash');
  }
  if (name === 'SyntaxError') {
    return invalidArgument(
      'usages do not fit the key: a private key signs, decrypts or derives, and a public key verifies or encrypts',
    );
  }
  if (name === 'TypeError') {
    return invalidArgument(
      "algorithm or usages is not as WebCrypto takes it: HMAC and RSA need a hash, such as 'SHA-256'",
    );
  }
  return invalidKey('WebCrypto refuses the key for this algorithm: check its length or curve');
}

/**
 * Copies a key into a `CryptoKey` that cannot be extracted, for `jose` or `crypto.subtle`. `algorithm` and `usages`
 * are those of `crypto.subtle.importKey`, and the curve is taken from the key. docs/guides/jwt.md gives the algorithm
 * for each JWT `alg`.
 *
 * The key passes through no string. But the copy belongs to the runtime: `wipe()` does not reach it, and on Node
 * `KeyObject.from` can still export it.
 *
 * Rejects with `invalid-argument` for a malformed algorithm or usages that do not fit; `invalid-key` for a key that
 * does not fit the algorithm, or a PEM file given as a symmetric key; and `unsupported` for secp256k1, a key that is
 * bound to RSA-PSS, or a runtime that lacks the algorithm or `crypto.subtle`.
 *
 * @example
 * ```ts
 * import { generateKeyPair, toCryptoKey } from 'hardbytes/crypto';
 *
 * const { privateKey } = generateKeyPair('p256');
 * const key = await toCryptoKey(privateKey, 'ECDSA', ['sign']);
 * privateKey.wipe();
 *
 * const signature = await crypto.subtle.sign({ name: 'ECDSA', hash: 'SHA-256' }, key, new Uint8Array(8));
 * console.log(signature.byteLength); // 64
 * ```
 */
export async function toCryptoKey(
  key: Key | PrivateKey | PublicKey,
  algorithm: WebCryptoAlgorithm,
  usages: readonly WebCryptoUsage[],
): Promise<WebCryptoKey> {
  const asked = readAlgorithm(algorithm);
  if (!Array.isArray(usages)) throw invalidArgument("usages must be a list, such as ['sign']");
  const subtle: SubtleCrypto | undefined = globalThis.crypto?.subtle;
  if (subtle === undefined) {
    throw new HardbytesError(
      'unsupported',
      'this runtime has no crypto.subtle, which a page has only under HTTPS',
    );
  }
  const scratch = new HeldScratch();
  try {
    const { format, bytes, parameters } = materialOf(key, asked, scratch);
    try {
      return await subtle.importKey(format, bytes, parameters, false, [...usages]);
    } catch (error) {
      throw refusalOf(error);
    }
  } finally {
    scratch.wipe();
  }
}
