// The hashes of the portable back end, and HMAC over them, from `@noble/hashes`.

import { blake2b, blake2s } from '@noble/hashes/blake2.js';
import { blake3 } from '@noble/hashes/blake3.js';
import { hmac } from '@noble/hashes/hmac.js';
import { md5, ripemd160, sha1 } from '@noble/hashes/legacy.js';
import { sha224, sha256, sha384, sha512, sha512_224, sha512_256 } from '@noble/hashes/sha2.js';
import {
  keccak_256,
  sha3_224,
  sha3_256,
  sha3_384,
  sha3_512,
  shake128,
  shake256,
} from '@noble/hashes/sha3.js';
import type { CHash } from '@noble/hashes/utils.js';
import { allocatePinned } from '../../core/allocate.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import { inThisRealm } from '../inputs.ts';
import { inPieces } from '../openssl.ts';

/** A hash's state, whichever library holds it. */
export interface HashState {
  update(bytes: Uint8Array): void;
  clone(): HashState;
  /** At least the bytes that were asked for. */
  finish(): Uint8Array;
}

interface Engine {
  readonly outputLen: number;
  update(bytes: Uint8Array): unknown;
  digestInto(out: Uint8Array): unknown;
  clone(): Engine;
  destroy(): void;
}

/** Each is read only when it is called for, since on Node that is what loads its module. */
const HASHES: Readonly<Record<string, (() => CHash) | undefined>> = {
  md5: () => md5,
  sha1: () => sha1,
  sha224: () => sha224,
  sha256: () => sha256,
  sha384: () => sha384,
  sha512: () => sha512,
  'sha512-224': () => sha512_224,
  'sha512-256': () => sha512_256,
  'sha3-224': () => sha3_224,
  'sha3-256': () => sha3_256,
  'sha3-384': () => sha3_384,
  'sha3-512': () => sha3_512,
  keccak256: () => keccak_256,
  ripemd160: () => ripemd160,
  blake2b512: () => blake2b,
  blake2s256: () => blake2s,
};

/** What gives noble's hash of fixed length called `name`, a name that was checked, if it has one. */
export function nobleHash(name: string): (() => CHash) | undefined {
  return HASHES[name];
}

function stateOf(engine: Engine): HashState {
  return {
    update: (bytes) => inPieces(inThisRealm(bytes), (piece) => engine.update(piece)),
    clone: () => stateOf(engine.clone()),
    finish(): Uint8Array {
      const digest = allocatePinned(engine.outputLen);
      engine.digestInto(digest);
      engine.destroy();
      return digest;
    },
  };
}

/** What starts the hash called `name`, if noble has it. One of any length gives `length` bytes. */
export function portableHash(name: string, length: number): (() => HashState) | undefined {
  if (name === 'blake3') return () => stateOf(blake3.create({ dkLen: length }));
  if (name === 'shake128') return () => stateOf(shake128.create({ dkLen: length }));
  if (name === 'shake256') return () => stateOf(shake256.create({ dkLen: length }));
  const hash = HASHES[name];
  return hash && ((): HashState => stateOf(hash().create()));
}

/** Starts an HMAC, whose result lies in pinned memory. */
export function portableHmac(hash: CHash, key: Uint8Array): HashState {
  // noble wipes its state with a call.
  checkStack(COLD_STACK);
  return stateOf(hmac.create(hash, inThisRealm(key)));
}
