// Base58 with a checksum. Nothing here reads `sha256` at import, so that the build can put off loading it.

import { sha256 } from '@noble/hashes/sha2.js';
import type { Codec } from '../../core/codec.ts';
import { checksumStep, guardedHash, type HashFunction, link, type WithDigest } from '../chain.ts';
import { type Base58Options, base58 } from './base58.ts';

const withSha256: WithDigest = (bytes, use) => use(sha256(bytes));

function checkedBy(once: WithDigest): Codec<Base58Options> {
  const twice: WithDigest = (bytes, use) => once(bytes, (digest) => once(digest, use));
  return link(() => checksumStep(4, twice), base58);
}

/**
 * Makes `base58check` over another hash. As in Bitcoin, the hash is applied twice, and the checksum is the first 4
 * bytes of the result. To hash once, use `chain(checksum(4, hash), base58)`.
 *
 * @example
 * ```ts
 * import { createBase58check } from 'hardbytes/codecs';
 * import { hash } from 'hardbytes/crypto';
 *
 * const codec = createBase58check((bytes) => hash('sha512', bytes));
 * codec.decode(codec.encode(Uint8Array.of(1, 2, 3))); // Uint8Array [1, 2, 3]
 * ```
 */
export function createBase58check(hash: HashFunction): Codec<Base58Options> {
  return checkedBy(hash === sha256 ? withSha256 : guardedHash(hash));
}

/**
 * `base58` with 4 bytes of double SHA-256 after the payload, which count toward its `limit`. Decoding throws
 * `invalid-checksum` if they do not match.
 *
 * @example
 * ```ts
 * import { base58check } from 'hardbytes/codecs';
 *
 * base58check.encode(Uint8Array.of(1, 2, 3)); // '3DUz7ncyT'
 * base58check.tryDecode('3DUz7ncyU'); // undefined
 * ```
 */
export const base58check: Codec<Base58Options> = /* @__PURE__ */ checkedBy(withSha256);
