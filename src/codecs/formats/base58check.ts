// Base58 with a checksum. Nothing here reads `sha256` at import, so that the build can put off loading it.

import { sha256 } from '@noble/hashes/sha2.js';
import type { Codec } from '../../core/codec.ts';
import { chain, checksumStep, guardedHash, type HashFunction, type WithDigest } from '../chain.ts';
import { type Base58Options, base58 } from './base58.ts';

const withSha256: WithDigest = (bytes, use) => use(sha256(bytes));

function checkedBy(once: WithDigest): Codec<Base58Options> {
  const twice: WithDigest = (bytes, use) => once(bytes, (digest) => once(digest, use));
  return chain(checksumStep(4, twice), base58);
}

/** `base58check` over another hash. As in Bitcoin, the checksum is the first 4 bytes of the hash of the hash. */
export function createBase58check(hash: HashFunction): Codec<Base58Options> {
  return checkedBy(hash === sha256 ? withSha256 : guardedHash(hash));
}

/** Base58 with 4 bytes of double SHA-256 after the payload. They count toward the limit of 4,096 bytes. */
export const base58check: Codec<Base58Options> = /* @__PURE__ */ checkedBy(withSha256);
