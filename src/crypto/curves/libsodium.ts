// Ed25519 and X25519 on libsodium, in the build of the package libsodium. These calls need no `sodium_init`: all that it
// would do for them is pick a faster form for the processor, and WebAssembly has one form.

import { hex } from '../../codecs/formats/hex.ts';
import { BINARY } from './generated/libsodium.ts';
import { Sandbox } from './sandbox.ts';
import type { Curve25519 } from './types.ts';

/** Arguments are addresses, and 0 is success. A 64-bit length is passed as two halves. */
interface Exports {
  crypto_scalarmult_base(out: number, scalar: number): number;
  crypto_scalarmult(out: number, scalar: number, peer: number): number;
  crypto_sign_seed_keypair(publicKey: number, pair: number, seed: number): number;
  crypto_sign_detached(out: number, _: 0, message: number, low: number, high: 0, pair: number): number;
}

function bind(sandbox: Sandbox<Exports>): Curve25519 {
  // libsodium takes an Ed25519 key as a pair: the seed, then its public key.
  const [secretAt, publicAt, outAt] = [BINARY.end, BINARY.end + 32, BINARY.end + 64];
  return {
    ed25519PublicKey: (seed) =>
      sandbox.run((exports, heap) => {
        heap.set(seed, secretAt);
        exports.crypto_sign_seed_keypair(publicAt, outAt, secretAt);
        return heap.slice(publicAt, publicAt + 32);
      }),
    ed25519Sign: (seed, publicKey, message) =>
      sandbox.run((exports, heap) => {
        heap.set(seed, secretAt);
        heap.set(publicKey, publicAt);
        exports.crypto_sign_detached(outAt, 0, sandbox.messageAt, message.length, 0, secretAt);
        return heap.slice(outAt, outAt + 64);
      }, message),
    x25519PublicKey: (scalar) =>
      sandbox.run((exports, heap) => {
        heap.set(scalar, secretAt);
        exports.crypto_scalarmult_base(outAt, secretAt);
        return heap.slice(outAt, outAt + 32);
      }),
    x25519: (scalar, peer, out) =>
      sandbox.run((exports, heap) => {
        heap.set(scalar, secretAt);
        heap.set(peer, publicAt);
        if (exports.crypto_scalarmult(outAt, secretAt, publicAt) !== 0) return false;
        out.set(heap.subarray(outAt, outAt + 32));
        return true;
      }),
  };
}

/** The Ed25519 public key of a seed of 32 bytes 01. */
const KNOWN_ANSWER = '8a88e3dd7409f195fd52db2d3cba5d72ca6709bf1d94121bf3748801b40f6f5c';

/** Compiles the module. Throws where WebAssembly is refused, and gives `undefined` if it computes a wrong answer. */
export function loadLibsodium(): Curve25519 | undefined {
  const curve = bind(new Sandbox(BINARY, {}));
  return hex.encode(curve.ed25519PublicKey(new Uint8Array(32).fill(1))) === KNOWN_ANSWER ? curve : undefined;
}
