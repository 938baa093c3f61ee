// The three protected memories, and what each falls back to under `bestEffort`.

import { checkFlag, checkOptions } from '../core/arguments.ts';
import type { Cell } from '../secret/cell.ts';
import { type Allocator, allocatorOf, defineMemory, type Memory } from '../secret/memory.ts';
import { pinnedMemory } from '../secret/pinned.ts';
import { GuardedBlock, LockedBlock } from './blocks.ts';
import { isUnavailable } from './platform.ts';
import { SealedBlock, sealingKey } from './sealed.ts';
import { system } from './system.ts';

/** Options of every protected memory. */
export interface MemoryOptions {
  /** Make a secret even when a protection is refused. `secret.protections` says what it got. */
  readonly bestEffort?: boolean | undefined;
}

/** Options of `guardedMemory`. */
export interface GuardedOptions extends MemoryOptions {
  /** Make reading loans read-only, so that a write through one stops the process. */
  readonly trapWrites?: boolean | undefined;
}

/** Returns `allocate` if it can work here. With `bestEffort`, `lesser` stands in whenever it cannot. */
function orElse(bestEffort: boolean, allocate: Allocator, lesser: Allocator): Allocator {
  try {
    system();
  } catch (error) {
    if (bestEffort && isUnavailable(error)) return lesser;
    throw error;
  }
  if (!bestEffort) return allocate;
  return (capacity, owner) => {
    try {
      return allocate(capacity, owner);
    } catch (error) {
      if (isUnavailable(error)) return lesser(capacity, owner);
      throw error;
    }
  };
}

function lockedAllocator(bestEffort: boolean): Allocator {
  const allocate: Allocator = (capacity, owner) => new LockedBlock(capacity, owner, bestEffort);
  return orElse(bestEffort, allocate, allocatorOf(pinnedMemory()));
}

function bestEffortOf(options: MemoryOptions | undefined): boolean {
  return checkFlag(checkOptions(options, ['bestEffort']).bestEffort, 'bestEffort');
}

/**
 * Memory that is never swapped, is left out of core dumps and is wiped on fork. Small secrets share pages.
 * This call, and each that makes a secret in it, throws `protection-unavailable` unless `bestEffort` is set.
 * Windows may be unable to leave it out of dumps, which is no error: `secret.protections.noDump` tells.
 *
 * @example
 * ```ts
 * import { lockedMemory } from 'hardbytes/guarded';
 * import { Secret } from 'hardbytes/secret';
 *
 * const key = Secret.random(32, { memory: lockedMemory() });
 * console.log(key.protections.locked); // true
 * key.wipe();
 * ```
 */
export function lockedMemory(options?: MemoryOptions): Memory {
  return defineMemory('locked', lockedAllocator(bestEffortOf(options)));
}

/**
 * As `lockedMemory`, and each secret has pages of its own between guard pages, a canary, and no access while it
 * is not on loan (on Windows, no write access). A spoiled canary wipes the secret and throws `corrupted`.
 *
 * @example
 * ```ts
 * import { guardedMemory } from 'hardbytes/guarded';
 * import { Secret } from 'hardbytes/secret';
 *
 * const key = Secret.random(32, { memory: guardedMemory() });
 * console.log(key.protections.guarded); // true
 * key.wipe();
 * ```
 */
export function guardedMemory(options?: GuardedOptions): Memory {
  const given = checkOptions(options, ['bestEffort', 'trapWrites']);
  const bestEffort = checkFlag(given.bestEffort, 'bestEffort');
  const trapWrites = checkFlag(given.trapWrites, 'trapWrites');
  const allocate: Allocator = (capacity, owner) => new GuardedBlock(capacity, owner, bestEffort, trapWrites);
  return defineMemory('guarded', orElse(bestEffort, allocate, lockedAllocator(bestEffort)));
}

/** The sealing keys of this thread, by `bestEffort`, so that a strict secret never rests on a lesser key. */
const keys = /* @__PURE__ */ new Map<boolean, Cell>();

/**
 * As `lockedMemory`, and each secret is encrypted while it is not on loan, under a key in guarded memory.
 *
 * @example
 * ```ts
 * import { sealedMemory } from 'hardbytes/guarded';
 * import { Secret } from 'hardbytes/secret';
 *
 * const key = Secret.random(32, { memory: sealedMemory() });
 * console.log(key.protections.sealed); // true
 * key.wipe();
 * ```
 */
export function sealedMemory(options?: MemoryOptions): Memory {
  const bestEffort = bestEffortOf(options);
  const allocate = lockedAllocator(bestEffort);
  return defineMemory('sealed', (capacity, owner) => {
    let key = keys.get(bestEffort);
    if (key === undefined || key.wiped) {
      key = sealingKey(guardedMemory({ bestEffort }));
      keys.set(bestEffort, key);
    }
    return new SealedBlock(allocate(capacity, owner), key);
  });
}
