import { sha256 } from '@noble/hashes/sha2.js';
import { checkFunction } from '../core/arguments.ts';
import { asBytes } from '../core/bytes.ts';
import type { Codec } from '../core/codec.ts';
import { type Base58Options, base58 } from './base58.ts';
import { chain } from './chain.ts';
import { checksum, type HashFunction } from './checksum.ts';

/** `base58check` over another hash. As in Bitcoin, the checksum is the first 4 bytes of the hash of the hash. */
export function createBase58check(hash: HashFunction): Codec<Base58Options> {
  checkFunction(hash, 'hash');
  return chain(
    checksum(4, (bytes) => hash(asBytes(hash(bytes), 'the result of hash'))),
    base58,
  );
}

/** Base58 with 4 bytes of double SHA-256 after the payload. They count toward the limit of 4,096 bytes. */
export const base58check: Codec<Base58Options> = /* @__PURE__ */ createBase58check(sha256);
