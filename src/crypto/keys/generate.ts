// New key pairs.

import type { RSAKeyPairOptions } from 'node:crypto';
import { checkChoice, checkInteger, checkOptions, invalidArgument } from '../../core/arguments.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import type { SecretOptions } from '../../secret/make.ts';
import type { Memory } from '../../secret/memory.ts';
import { withAllocator } from '../key-files/pieces.ts';
import { refusal, supported } from '../openssl.ts';
import { type NodeCrypto, randomize, requireNodeCrypto } from '../runtime.ts';
import { algorithmOf, KEY_TYPES, rawLength } from './algorithms.ts';
import { makePrivateKey } from './private-key.ts';
import type { KeyPair, KeyType } from './types.ts';
import { isScalar, MAX_RSA_BITS, MIN_RSA_BITS } from './validate.ts';

/** Options of `generateKeyPair`. */
export interface GenerateOptions<Type extends KeyType = KeyType> extends SecretOptions {
  /** The size of an RSA modulus: a multiple of 8 from 2,048 to 16,384. The default is 3,072. */
  readonly bits?: (Type extends 'rsa' ? number : never) | undefined;
}

function readOptions(type: KeyType, options: GenerateOptions | undefined): GenerateOptions {
  const isRsa = checkChoice(type, 'type', KEY_TYPES) === 'rsa';
  return checkOptions(options, isRsa ? ['bits', 'memory'] : ['memory']);
}

function rsaSettings(bits = 3072): RSAKeyPairOptions<'der', 'der'> {
  // OpenSSL rounds some other sizes down silently.
  if (checkInteger(bits, 'bits', MIN_RSA_BITS, MAX_RSA_BITS) % 8 > 0) {
    throw invalidArgument('bits must be a multiple of 8');
  }
  const encoding = { format: 'der', type: 'pkcs1' } as const;
  return { modulusLength: bits, publicKeyEncoding: encoding, privateKeyEncoding: encoding };
}

function generator(): NodeCrypto {
  return requireNodeCrypto(
    'RSA',
    'use crypto.subtle.generateKey, or pass a key that you import to toCryptoKey',
  );
}

/** Moves `bytes` into a new pair. */
function pairOf<Type extends KeyType>(
  type: Type,
  bytes: Uint8Array,
  memory: Memory | undefined,
): KeyPair<Type> {
  try {
    const privateKey = makePrivateKey({ algorithm: algorithmOf(type), bytes }, memory);
    return { privateKey, publicKey: privateKey.publicKey } as KeyPair<Type>;
  } finally {
    bytes.fill(0);
  }
}

/**
 * Makes a key pair from the system's random generator. The private key lives in pinned memory unless `memory` names
 * another kind.
 *
 * RSA can block the thread for seconds, which {@link generateKeyPairAsync} avoids, and is `unsupported` without
 * `node:crypto`.
 *
 * @example
 * ```ts
 * import { generateKeyPair } from 'hardbytes/crypto';
 *
 * const { privateKey, publicKey } = generateKeyPair('ed25519');
 * console.log(publicKey.export({ format: 'pem' })); // -----BEGIN PUBLIC KEY-----…
 * privateKey.wipe();
 * ```
 */
export function generateKeyPair<Type extends KeyType>(
  type: Type,
  options?: GenerateOptions<Type>,
): KeyPair<Type> {
  const { bits, memory } = readOptions(type, options);
  // Room for the calls that wipe.
  checkStack(COLD_STACK);
  if (type === 'rsa') {
    const settings = rsaSettings(bits);
    const { privateKey } = supported('rsa', () => generator().generateKeyPairSync('rsa', settings));
    return pairOf(type, privateKey, memory);
  }
  return withAllocator((scratch) => {
    const algorithm = algorithmOf(type);
    const bytes = scratch(rawLength(algorithm));
    // A draw out of range is thrown away, so that every scalar is as likely (FIPS 186-5, appendix A.2.2).
    do randomize(bytes);
    while (algorithm.curve !== undefined && !isScalar(bytes, algorithm.curve));
    return pairOf(type, bytes, memory);
  });
}

/**
 * Like {@link generateKeyPair}, but searches for the primes of an RSA key in Node's thread pool.
 *
 * @example
 * ```ts
 * import { generateKeyPairAsync } from 'hardbytes/crypto';
 *
 * const { privateKey, publicKey } = await generateKeyPairAsync('rsa', { bits: 2048 });
 * console.log(publicKey.export({ format: 'jwk' }).e); // AQAB
 * privateKey.wipe();
 * ```
 */
export async function generateKeyPairAsync<Type extends KeyType>(
  type: Type,
  options?: GenerateOptions<Type>,
): Promise<KeyPair<Type>> {
  if (type !== 'rsa') return generateKeyPair(type, options);
  const { bits, memory } = readOptions(type, options);
  const settings = rsaSettings(bits);
  const der = await new Promise<Uint8Array>((resolve, reject) =>
    supported('rsa', () =>
      generator().generateKeyPair('rsa', settings, (error, _, key) =>
        error ? reject(refusal('rsa')) : resolve(key),
      ),
    ),
  );
  return pairOf(type, der, memory);
}
