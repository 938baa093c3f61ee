// secp256k1 on libsecp256k1, in the build of the package tiny-secp256k1. Its calls take their arguments in fixed
// buffers, and leave their results there.

import { hex } from '../../codecs/formats/hex.ts';
import type { Bytes } from '../../core/bytes.ts';
import { randomize } from '../runtime.ts';
import { BUFFERS as AT, BINARY } from './generated/libsecp256k1.ts';
import { Sandbox } from './sandbox.ts';
import type { Secp256k1 } from './types.ts';

/** A call that gives a verdict returns `OK` for yes. */
interface Exports {
  pointFromScalar(outputLength: number): number;
  pointCompress(inputLength: number, outputLength: number): number;
  pointAddScalar(inputLength: number, outputLength: number): number;
  privateAdd(): number;
  privateNegate(): number;
  /** Returns the recovery id. */
  signRecoverable(hasEntropy: number): number;
  signSchnorr(hasEntropy: number): number;
  verify(pointLength: number, refusesHighS: number): number;
  verifySchnorr(): number;
  recover(outputLength: number, id: number): number;
  /** Where the Schnorr calls find their message. */
  readonly message: WebAssembly.Global;
  readonly messageLength: WebAssembly.Global;
}

const OK = 1;
const POINT = 65;

function pointIf(verdict: number, heap: Uint8Array): Bytes | undefined {
  return verdict === OK ? heap.slice(AT.point, AT.point + POINT) : undefined;
}

function bind(sandbox: Sandbox<Exports>): Secp256k1 {
  const withMessage = <T>(message: Uint8Array, work: (exports: Exports, heap: Uint8Array) => T): T =>
    sandbox.run((exports, heap) => {
      exports.message.value = sandbox.messageAt;
      exports.messageLength.value = message.length;
      return work(exports, heap);
    }, message);
  return {
    publicKey: (scalar) =>
      sandbox.run((exports, heap) => {
        heap.set(scalar, AT.scalar);
        return pointIf(exports.pointFromScalar(POINT), heap) as Bytes;
      }),
    uncompress: (point) =>
      sandbox.run((exports, heap) => {
        heap.set(point, AT.point);
        return pointIf(exports.pointCompress(point.length, POINT), heap);
      }),
    signEcdsa: (scalar, digest, entropy) =>
      sandbox.run((exports, heap) => {
        heap.set(digest, AT.digest);
        if (entropy !== undefined) heap.set(entropy, AT.entropy);
        heap.set(scalar, AT.scalar);
        const id = exports.signRecoverable(entropy === undefined ? 0 : 1);
        const signature = heap.slice(AT.signature, AT.signature + 65);
        signature[64] = id;
        return signature;
      }),
    verifyEcdsa: (point, digest, signature) =>
      sandbox.run((exports, heap) => {
        heap.set(point, AT.point);
        heap.set(digest, AT.digest);
        heap.set(signature, AT.signature);
        return exports.verify(POINT, 0) === OK;
      }),
    recover: (digest, signature, id) =>
      sandbox.run((exports, heap) => {
        heap.set(digest, AT.digest);
        heap.set(signature, AT.signature);
        return pointIf(exports.recover(POINT, id), heap);
      }),
    signSchnorr: (scalar, message, auxRand) =>
      withMessage(message, (exports, heap) => {
        heap.set(auxRand, AT.entropy);
        heap.set(scalar, AT.scalar);
        exports.signSchnorr(1);
        return heap.slice(AT.signature, AT.signature + 64);
      }),
    verifySchnorr: (x, message, signature) =>
      withMessage(message, (exports, heap) => {
        heap.set(x, AT.x);
        heap.set(signature, AT.signature);
        return exports.verifySchnorr() === OK;
      }),
    tweakScalar: (scalar, negate, tweak, out) =>
      sandbox.run((exports, heap) => {
        heap.set(tweak, AT.tweak);
        heap.set(scalar, AT.scalar);
        if (negate) exports.privateNegate();
        if (exports.privateAdd() !== OK) return false;
        out.set(heap.subarray(AT.scalar, AT.scalar + 32));
        return true;
      }),
    tweakPoint: (point, tweak) =>
      sandbox.run((exports, heap) => {
        heap.set(point, AT.point);
        heap.set(tweak, AT.tweak);
        return pointIf(exports.pointAddScalar(point.length, POINT), heap);
      }),
  };
}

/** The signature, with its recovery id, of a digest of 32 bytes 01 under the scalar of the same bytes. */
const KNOWN_ANSWER =
  'c64b1924157748652733c41294e5f6e395c3626a8e911f3742a4b8ad4fdb922f347ba5cdd629027ef5846eb85c9452f6312e0aea697625d66b202448f3e9618f00';

/** Each instance asks for a seed, with which it blinds its multiplications by the generator. */
function generateInt32(): number {
  const word = new Int32Array(1);
  randomize(new Uint8Array(word.buffer));
  return word[0];
}

/** Compiles the module. Throws where WebAssembly is refused, and gives `undefined` if it computes a wrong answer. */
export function loadLibsecp256k1(): Secp256k1 | undefined {
  const curve = bind(new Sandbox(BINARY, { './rand.js': { generateInt32 } }));
  const ones = new Uint8Array(32).fill(1);
  return hex.encode(curve.signEcdsa(ones, ones, undefined)) === KNOWN_ANSWER ? curve : undefined;
}
