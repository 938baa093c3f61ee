// The padding of OAEP (RFC 8017, sections 7.1.1 and 7.1.2, step 2 and step 3), for a mask whose hash is not that of the
// label. Node 20 cannot ask OpenSSL for that.
//
//   | 00 | seed | hash of the label | 00 ... 00 | 01 | plaintext |
//               |<------------------- data -------------------->|

import { allocatePinned } from '../../core/allocate.ts';
import { equalTo, select } from '../../core/masks.ts';
import { withScratch } from '../../core/scratch.ts';
import { hash } from '../hashes/hash.ts';
import { digestLength } from '../hashes/names.ts';
import { join } from '../key-files/pieces.ts';
import { randomize } from '../runtime.ts';
import type { KeyHashName } from './validate.ts';

export interface OaepHashes {
  readonly hash: KeyHashName;
  readonly maskHash: KeyHashName;
}

/** XORs `target` with MGF1 of `source` (appendix B.2.1). The largest key takes under 256 digests. */
function mask(target: Uint8Array, source: Uint8Array, name: KeyHashName): void {
  withScratch(source.length + 4, (input) => {
    input.set(source);
    for (let at = 0; at < target.length; input[input.length - 1]++) {
      const digest = hash(name, input);
      for (let i = 0; i < digest.length && at < target.length; i++) target[at++] ^= digest[i];
      digest.fill(0);
    }
  });
}

function partsOf(block: Uint8Array, hashes: OaepHashes): [seed: Uint8Array, data: Uint8Array] {
  const end = 1 + digestLength(hashes.hash);
  return [block.subarray(1, end), block.subarray(end)];
}

/** Fills the zeroed `block`, which has room for `plaintext`. */
export function padOaep(
  block: Uint8Array,
  plaintext: Uint8Array,
  label: Uint8Array,
  hashes: OaepHashes,
): void {
  const [seed, data] = partsOf(block, hashes);
  data.set(hash(hashes.hash, label));
  data[data.length - plaintext.length - 1] = 1;
  data.set(plaintext, data.length - plaintext.length);
  randomize(seed);
  mask(data, seed, hashes.maskHash);
  mask(seed, data, hashes.maskHash);
}

/**
 * Unmasks `block` in place and copies its plaintext out, or gives `undefined`. Until that one verdict, no branch or
 * index depends on the block: a sender who learns which check failed can decrypt (Manger's attack).
 */
export function unpadOaep(block: Uint8Array, label: Uint8Array, hashes: OaepHashes): Uint8Array | undefined {
  const expected = hash(hashes.hash, label);
  const [seed, data] = partsOf(block, hashes);
  if (data.length <= expected.length) return undefined;
  mask(seed, data, hashes.maskHash);
  mask(data, seed, hashes.maskHash);
  let wrong = block[0];
  for (let i = 0; i < expected.length; i++) wrong |= data[i] ^ expected[i];
  let inZeros = -1;
  let start = 0;
  for (let i = expected.length; i < data.length; i++) {
    const ends = inZeros & ~equalTo(data[i], 0);
    wrong |= ends & (data[i] ^ 1);
    start = select(ends, i + 1, start);
    inZeros &= ~ends;
  }
  return (wrong | inZeros) === 0 ? join([data.subarray(start)], allocatePinned) : undefined;
}
