import { blake3 } from '@noble/hashes/blake3.js';
import { equals } from '../bytes/compare.ts';
import { randomBytes } from '../bytes/random.ts';
import { allocatePinned } from '../core/allocate.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { readSource } from './registry.ts';

const DIGEST_LENGTH = 32;

let digestKey: Uint8Array | undefined;

function digestInto(source: unknown, out: Uint8Array): void {
  digestKey ??= randomBytes(DIGEST_LENGTH);
  const hasher = blake3.create({ key: digestKey });
  try {
    readSource(source, 'other', 'equalsHashed', (view) => hasher.update(view));
    hasher.digestInto(out);
  } finally {
    hasher.destroy();
  }
}

export function sameBytes(secret: unknown, other: unknown): boolean {
  return readSource(secret, 'this', 'equals', (a) =>
    readSource(other, 'other', 'equals', (b) => equals(a, b)),
  );
}

export function sameDigests(secret: unknown, other: unknown): boolean {
  // The hashers hold the bytes until they are destroyed.
  checkStack(COLD_STACK);
  const digests = allocatePinned(2 * DIGEST_LENGTH);
  const [a, b] = [digests.subarray(0, DIGEST_LENGTH), digests.subarray(DIGEST_LENGTH)];
  try {
    digestInto(secret, a);
    digestInto(other, b);
    return equals(a, b);
  } finally {
    digests.fill(0);
  }
}
