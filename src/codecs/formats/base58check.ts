import { sha256 } from '@noble/hashes/sha2.js';
import type { Codec } from '../../core/codec.ts';
import { chain, checksumStep, guardedHash, type HashFunction, type WithDigest } from '../chain.ts';
import { type Base58Options, base58 } from './base58.ts';

/** `base58check` over another hash. As in Bitcoin, the checksum is the first 4 bytes of the hash of the hash. */
export function createBase58check(hash: HashFunction): Codec<Base58Options> {
  const once: WithDigest = hash === sha256 ? (bytes, use) => use(sha256(bytes)) : guardedHash(hash);
  const twice: WithDigest = (bytes, use) => once(bytes, (digest) => once(digest, use));
  return chain(checksumStep(4, twice), base58);
}

/** Base58 with 4 bytes of double SHA-256 after the payload. They count toward the limit of 4,096 bytes. */
export const base58check: Codec<Base58Options> = /* @__PURE__ */ createBase58check(sha256);
