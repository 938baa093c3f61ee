// Bytes to and from a set of mk1 strings. The symbols of each are a header and a fragment of the bytes.
//
//   single    | version 0 | type 0 |
//   chunked   | version 0 | type 1 | set id (4 symbols) | total - 1 | index |

import { sha256 } from '@noble/hashes/sha2.js';
import type { Text } from '../../bech32/common/read.ts';
import { packSymbols, symbolCount } from '../../bech32/common/symbols.ts';
import { bytesToText } from '../../bech32/common/transcode.ts';
import type { Code, RepairRules } from '../../bech32/repair/rules.ts';
import { equals } from '../../bytes/compare.ts';
import { concat } from '../../bytes/concat.ts';
import { attempt } from '../../core/attempt.ts';
import type { Bytes } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { codeFor, DATA_START, layoutFor, PREFIX, withSymbols } from './symbols.ts';

/** What one string holds. */
export interface Mk1Chunk<Fragment = Bytes> {
  /** The 20-bit id that the strings of a set share; `undefined` for a string that stands alone. */
  readonly id: number | undefined;
  /** From 0. */
  readonly index: number;
  readonly total: number;
  readonly bytes: Fragment;
}

const SINGLE = 0;
const CHUNKED = 1;

/** Reads the symbols before the checksum. */
function toChunk(symbols: Uint8Array): Mk1Chunk {
  if (symbols[0] !== 0)
    throw new HardbytesError('wrong-version', 'only version 0 of the string header is known', DATA_START);
  const type = symbols[1];
  if (type > CHUNKED)
    throw new HardbytesError('wrong-version', 'the type of the string is not known', DATA_START + 1);
  const length = type === SINGLE ? 2 : 8;
  if (symbols.length < length)
    throw new HardbytesError('invalid-length', 'the string ends inside its header');
  if (type === CHUNKED && symbols[7] > symbols[6]) {
    throw new HardbytesError(
      'invalid-format',
      'the index of the chunk is not below the total',
      DATA_START + 7,
    );
  }
  const bytes = packSymbols(symbols.subarray(length), DATA_START + length);
  if (type === SINGLE) return { id: undefined, index: 0, total: 1, bytes };
  const id = symbols.subarray(2, 6).reduce((sum, symbol) => (sum << 5) | symbol);
  return { id, index: symbols[7], total: symbols[6] + 1, bytes };
}

export const REPAIR_RULES: RepairRules = {
  prefix: PREFIX,
  codeFor,
  accepts: (symbols) =>
    attempt(() => toChunk(symbols.subarray(0, -(codeFor(symbols.length) as Code).checksum.length))).ok,
};

export function readChunk(text: Text): Mk1Chunk {
  return withSymbols(text, toChunk);
}

export function writeChunk({ id, index, total, bytes }: Mk1Chunk<Uint8Array>, upper: number): string {
  const header =
    id === undefined
      ? [0, SINGLE]
      : [0, CHUNKED, ...[15, 10, 5, 0].map((shift) => (id >> shift) & 31), total - 1, index];
  return bytesToText(
    layoutFor(header.length + symbolCount(bytes.length), upper),
    bytes,
    Uint8Array.from(header),
  );
}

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

/** The bytes of a whole set, given in any order. An error's position is the string's place in the list. */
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
