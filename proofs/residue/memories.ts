import { attempt } from 'hardbytes';
import { guardedMemory, lockedMemory, sealedMemory } from 'hardbytes/guarded';
import { type Memory, pinnedMemory, Secret } from 'hardbytes/secret';

/** Every kind of memory. */
export const MEMORIES: Readonly<Record<string, () => Memory>> = {
  pinned: pinnedMemory,
  locked: lockedMemory,
  guarded: guardedMemory,
  'guarded with trapWrites': () => guardedMemory({ trapWrites: true }),
  sealed: sealedMemory,
};

/** Why this machine does not grant `memory`, if it does not. */
export function whyNot(memory: () => Memory): string | undefined {
  const result = attempt(() => Secret.random(32, { memory: memory() }).wipe());
  if (result.ok) return undefined;
  if (result.error.code === 'protection-unavailable') return result.error.message;
  throw result.error;
}
