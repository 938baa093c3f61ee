// Key agreement: X25519 (RFC 7748) and ECDH (SEC 1, section 3.3.1).

import { checkOptions } from '../../core/arguments.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import type { SecretOptions } from '../../secret/make.ts';
import type { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import { curve25519, warnOfCopies } from '../curves/backend.ts';
import { nobleEcdh } from '../curves/noble.ts';
import { derive } from '../inputs.ts';
import { moveInto } from '../openssl.ts';
import { type Curve, invalidKey, rawLength } from './algorithms.ts';
import { withScalar } from './openssl-key.ts';
import { privateState } from './private-key.ts';
import { publicState } from './public-key.ts';
import type { CurveName, PrivateKey, PublicKey } from './types.ts';

function x25519(scalar: Uint8Array, peer: Uint8Array, out: Uint8Array): void {
  // RFC 7748, section 6.1.
  if (curve25519().x25519(scalar, peer, out)) return;
  throw invalidKey(
    "the peer's key has small order, which gives a secret of zeros that anyone knows: refuse the peer",
  );
}

/** OpenSSL serves secp256k1 too: our build of libsecp256k1 multiplies a peer's point only in variable time. */
function ecdh(curve: Curve, scalar: Uint8Array, peer: Uint8Array, out: Uint8Array): void {
  if (withScalar(curve, scalar, (engine) => moveInto(out, 0, engine.computeSecret(peer))) !== undefined)
    return;
  warnOfCopies();
  nobleEcdh(curve.name, scalar, peer, out);
}

/**
 * Agrees on a secret with a peer: X25519, or the x coordinate of ECDH. The result is a new `Secret` in the same kind
 * of memory as the private key. It is not uniformly random, so pass it through {@link hkdf} to get a key.
 *
 * Throws `invalid-key` for keys of different types, and for an X25519 result of all zeros, which a peer can force.
 *
 * @example
 * ```ts
 * import { generateKeyPair, hkdf, sharedSecret } from 'hardbytes/crypto';
 *
 * const [client, server] = [generateKeyPair('x25519'), generateKeyPair('x25519')];
 * using shared = sharedSecret(client.privateKey, server.publicKey);
 * using same = sharedSecret(server.privateKey, client.publicKey);
 * console.log(shared.equals(same)); // true
 *
 * using sessionKey = hkdf('sha256', shared, { info: 'session', length: 32 });
 * ```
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
  // Room for the calls that wipe.
  checkStack(COLD_STACK);
  return derive(rawLength(own.algorithm), memory, own.secret, (out) =>
    withBytes(own.secret, 'privateKey', 'sharedSecret', (scalar) =>
      curve ? ecdh(curve, scalar, peer.bytes, out) : x25519(scalar, peer.bytes, out),
    ),
  );
}
