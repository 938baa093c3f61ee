// The keys that Taproot signs with (BIP 341). Without this call, a wallet would tweak its key in a BigInt.

import { concat } from '../../bytes/concat.ts';
import { asBytes, type BytesLike } from '../../core/bytes.ts';
import { withScratch } from '../../core/scratch.ts';
import type { SecretOptions } from '../../secret/make.ts';
import { withBytes } from '../../secret/trusted.ts';
import { secp256k1 } from '../curves/backend.ts';
import { hash } from '../hashes/hash.ts';
import { checkLength, EMPTY, readOptions } from '../inputs.ts';
import { type Algorithm, CURVES, invalidKey } from './algorithms.ts';
import { findPrivateState, makePrivateKey } from './private-key.ts';
import { makePublicKey, publicState, xOf } from './public-key.ts';
import type { PrivateKey, PublicKey } from './types.ts';
import { evenPoint, isScalar } from './validate.ts';

/** Options of `taprootKey`. */
export interface TaprootOptions extends SecretOptions {
  /** The 32-byte root of the tree of scripts. Without it, only the key can spend, as in BIP 86. */
  readonly merkleRoot?: BytesLike | undefined;
}

/** Each way to fail has a chance of under 2^-127. */
const NO_OUTPUT_KEY = 'this key and merkleRoot have no output key: choose another key';

function tweakOf({ type }: Algorithm, point: Uint8Array, merkleRoot: BytesLike | undefined): Uint8Array {
  if (type !== 'secp256k1') throw invalidKey(`Taproot needs a key of secp256k1, not ${type}`);
  const root =
    merkleRoot === undefined ? EMPTY : checkLength(asBytes(merkleRoot, 'merkleRoot'), 'merkleRoot', 32);
  const tag = hash('sha256', 'TapTweak');
  const tweak = hash('sha256', concat(tag, tag, xOf(point), root));
  if (!isScalar(tweak, CURVES.secp256k1)) throw invalidKey(NO_OUTPUT_KEY);
  return tweak;
}

/**
 * Tweaks an internal private key into the key that spends its Taproot output (BIP 341). The result is a new private
 * key, in the same kind of memory and with the same right to be exported. Throws `invalid-key` for a key that is not
 * on secp256k1.
 *
 * @example
 * ```ts
 * import { generateKeyPair, sign, taprootKey, verify } from 'hardbytes/crypto';
 *
 * using internal = generateKeyPair('secp256k1').privateKey;
 * using spender = taprootKey(internal);
 * const sighash = new Uint8Array(32); // from your transaction library
 * const signature = sign(spender, sighash, { scheme: 'schnorr' });
 * console.log(verify(taprootKey(internal.publicKey), sighash, signature, { scheme: 'schnorr' })); // true
 * ```
 */
export function taprootKey(key: PrivateKey<'secp256k1'>, options?: TaprootOptions): PrivateKey<'secp256k1'>;
/** Tweaks an internal public key into the output key, whose x coordinate a Taproot address holds. */
export function taprootKey(
  key: PublicKey<'secp256k1'>,
  options?: Omit<TaprootOptions, 'memory'>,
): PublicKey<'secp256k1'>;
export function taprootKey(key: PrivateKey | PublicKey, options?: TaprootOptions): PrivateKey | PublicKey {
  const own = findPrivateState(key);
  const { merkleRoot, memory } = readOptions(options, own ? ['merkleRoot', 'memory'] : ['merkleRoot']);
  if (own === undefined) {
    const { algorithm, bytes } = publicState(key);
    const tweak = tweakOf(algorithm, bytes, merkleRoot);
    const point = secp256k1('public').tweakPoint(evenPoint(xOf(bytes)), tweak);
    if (point === undefined) throw invalidKey(NO_OUTPUT_KEY);
    return makePublicKey(algorithm, point);
  }
  const tweak = tweakOf(own.algorithm, own.point, merkleRoot);
  // The internal key stands for the point with an even y, whose scalar may be the negative of ours.
  const hasOddY = (own.point[64] & 1) === 1;
  return withScratch(32, (child) => {
    const exists = withBytes(own.secret, 'key', 'taprootKey', (scalar) =>
      secp256k1('private').tweakScalar(scalar, hasOddY, tweak, child),
    );
    if (!exists) throw invalidKey(NO_OUTPUT_KEY);
    return makePrivateKey({ algorithm: own.algorithm, bytes: child }, memory, key);
  });
}
