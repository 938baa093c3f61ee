import { diffieHellman } from 'node:crypto';
import { equals } from '../../bytes/compare.ts';
import { checkOptions } from '../../core/arguments.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import type { SecretOptions } from '../../secret/make.ts';
import type { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import { derive } from '../inputs.ts';
import { moveInto, translate } from '../openssl.ts';
import { invalidKey, rawLength } from './algorithms.ts';
import { withScalar } from './openssl-key.ts';
import { type PrivateState, privateState, useHandle } from './private-key.ts';
import { type PublicState, publicHandle, publicState } from './public-key.ts';
import type { CurveName, PrivateKey, PublicKey } from './types.ts';

const SMALL_ORDER =
  "the peer's key has small order, which gives a secret of zeros that anyone knows: refuse the peer";

function x25519(own: PrivateState, peer: PublicState): Uint8Array {
  const keys = { privateKey: useHandle(own, 'sharedSecret'), publicKey: publicHandle(peer) };
  const output = translate('invalid-key', SMALL_ORDER, () => diffieHellman(keys));
  // RFC 7748, section 6.1. OpenSSL refuses this itself, but the RFC leaves it free not to.
  if (equals(output, new Uint8Array(output.length))) throw invalidKey(SMALL_ORDER);
  return output;
}

/**
 * X25519, or the x coordinate of ECDH, in a new `Secret`. It is not uniform, so pass it through `hkdf` for a key.
 * Throws `invalid-key` for keys of different types, and for an X25519 result of all zeros.
 */
export function sharedSecret<Type extends 'x25519' | CurveName>(
  privateKey: PrivateKey<Type>,
  publicKey: PublicKey<NoInfer<Type>>,
  options?: SecretOptions,
): Secret {
  const own = privateState(privateKey);
  const peer = publicState(publicKey);
  const { memory } = checkOptions(options, ['memory']);
  const { type, curve } = own.algorithm;
  if (type !== peer.algorithm.type || (type !== 'x25519' && curve === undefined)) {
    throw invalidKey('both keys must be of one type: x25519, p256, p384 or secp256k1');
  }
  const compute = (): Uint8Array =>
    curve === undefined
      ? x25519(own, peer)
      : withBytes(own.secret, 'privateKey', 'sharedSecret', (scalar) =>
          withScalar(curve, scalar, (engine) => engine.computeSecret(peer.bytes)),
        );
  // Room for the calls that wipe.
  checkStack(COLD_STACK);
  return derive(rawLength(own.algorithm), memory, own.secret, (out) => moveInto(out, 0, compute()));
}
