// Secrets beside libsodium's guarded allocations. Needs Node, since both sides call the system.

import { createRequire } from 'node:module';
import { guardedMemory, lockedMemory, sealedMemory } from 'hardbytes/guarded';
import { type Memory, pinnedMemory, Secret } from 'hardbytes/secret';
import { type AnyCase, benchCase, KiB } from '../case.ts';
import { seededBytes } from '../random.ts';

/** What is used of sodium-native, which has no declarations. */
interface Sodium {
  sodium_malloc(size: number): Uint8Array;
  sodium_free(bytes: Uint8Array): void;
  sodium_mprotect_noaccess(bytes: Uint8Array): void;
  sodium_mprotect_readonly(bytes: Uint8Array): void;
}

const sodium: Sodium = createRequire(import.meta.url)('sodium-native');

function sodiumCopy(bytes: Uint8Array): Uint8Array {
  const copy = sodium.sodium_malloc(bytes.length);
  copy.set(bytes);
  return copy;
}

/** `sodium_malloc` also sets guard pages and a canary, so guarded memory is its like. */
function createAndWipe(memory: Memory, target?: number): AnyCase {
  const options = { memory };
  return benchCase({
    name: `create and wipe, ${memory.name}`,
    sizes: [32, KiB],
    ...(target === undefined ? {} : { target }),
    input: seededBytes,
    ours: (bytes) => Secret.from(bytes, options).wipe(),
    peers: { 'sodium-native': (bytes) => sodium.sodium_free(sodiumCopy(bytes)) },
  });
}

/** The peer opens and closes its pages, and revokes nothing. */
function readingLoan(memory: Memory): AnyCase {
  return benchCase({
    name: `reading loan, ${memory.name}`,
    sizes: [32],
    input(size, seed) {
      const bytes = seededBytes(size, seed);
      return { secret: Secret.from(bytes, { memory }), guarded: sodiumCopy(bytes) };
    },
    ours: ({ secret }) => secret.use((view) => view[0]),
    peers: {
      'sodium-native'({ guarded }): number {
        sodium.sodium_mprotect_readonly(guarded);
        const first = guarded[0];
        sodium.sodium_mprotect_noaccess(guarded);
        return first;
      },
    },
  });
}

const memories: Memory[] = [pinnedMemory(), lockedMemory(), guardedMemory(), sealedMemory()];

export const cases: AnyCase[] = [
  ...memories.map((memory) => createAndWipe(memory, memory.name === 'locked' ? 3 : undefined)),
  ...memories.map(readingLoan),
];
