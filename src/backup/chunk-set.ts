// Bytes to and from a set of mk1 chunks. An error's position is the string's place in the list.

import { sha256 } from '@noble/hashes/sha2.js';
import { equals } from '../bytes/compare.ts';
import { concat } from '../bytes/concat.ts';
import type { Bytes } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import type { Mk1Chunk } from './chunk.ts';

export const MAX_CHUNKS = 32;
const MAX_SINGLE = 56;
const FRAGMENT_SIZE = 53;
const HASH_SIZE = 4;
const MAX_SIZE: number = MAX_CHUNKS * FRAGMENT_SIZE - HASH_SIZE;

/** One chunk if `bytes` fit it, and otherwise a set with a hash at its end. `id` defaults to the hash's top 20 bits. */
export function cut(bytes: Uint8Array, id: number | undefined): Mk1Chunk<Uint8Array>[] {
  if (bytes.length <= MAX_SINGLE) return [{ id: undefined, index: 0, total: 1, bytes }];
  if (bytes.length > MAX_SIZE)
    throw new HardbytesError('too-long', `a set of mk1 strings holds at most ${MAX_SIZE} bytes`);
  const hash = sha256(bytes);
  const stream = concat([bytes, hash.subarray(0, HASH_SIZE)]);
  const total = Math.ceil(stream.length / FRAGMENT_SIZE);
  return Array.from({ length: total }, (_, index) => ({
    id: id ?? (hash[0] << 12) | (hash[1] << 4) | (hash[2] >> 4),
    index,
    total,
    bytes: stream.subarray(index * FRAGMENT_SIZE, (index + 1) * FRAGMENT_SIZE),
  }));
}

function checkBelongs(chunks: readonly Mk1Chunk[], at: number): void {
  const broken = (rule: string): HardbytesError =>
    new HardbytesError('invalid-shares', `strings[${at}] ${rule}`, at);
  const [first] = chunks;
  const { id, index, total } = chunks[at];
  if (id === undefined) throw broken('is a whole message, not a chunk: decode it alone');
  if (id !== first.id) throw broken('has another set id than strings[0]: they are from different cards');
  if (total !== first.total) throw broken('has another total than strings[0]: they are from different cards');
  const twin = chunks.findIndex((other) => other.index === index);
  if (twin < at) throw broken(`has the same index as strings[${twin}]: give each string once`);
}

/** The bytes of a whole set, given in any order. */
export function join(chunks: readonly Mk1Chunk[]): Bytes {
  if (chunks.length === 0) throw new HardbytesError('invalid-shares', 'too few strings: none was given');
  const [first] = chunks;
  if (chunks.length === 1 && first.id === undefined) return first.bytes;
  for (let at = 0; at < chunks.length; at++) checkBelongs(chunks, at);

  const fragments = Array.from({ length: first.total }, (_, index) => {
    const chunk = chunks.find((other) => other.index === index);
    if (chunk !== undefined) return chunk.bytes;
    throw new HardbytesError(
      'invalid-shares',
      `too few strings: number ${index + 1} of ${first.total} is missing`,
    );
  });
  const stream = concat(fragments);
  const bytes = stream.slice(0, -HASH_SIZE);
  if (!equals(sha256(bytes).subarray(0, HASH_SIZE), stream.subarray(-HASH_SIZE))) {
    throw new HardbytesError(
      'invalid-checksum',
      'the hash across the strings is wrong: one is from another card, or wrongly repaired',
    );
  }
  return bytes;
}
