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
  /**
   * Makes a secret even when a protection is refused, at worst in pinned memory. `secret.protections` says what it
   * got.
   */
  readonly bestEffort?: boolean | undefined;
}

/** Options of `guardedMemory`. */
export interface GuardedOptions extends MemoryOptions {
  /**
   * Makes reading loans read-only, so that they need no backup. A write through one stops the process with a
   * segmentation fault.
   */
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
 * Memory that is never swapped, is left out of core dumps, and is not inherited by a forked child. Windows may be
 * unable to leave it out of dumps, which is no error: check `secret.protections.noDump`.
 *
 * Secrets of up to 2,048 bytes share pages, in slots of 32, 48, 64, 128, 256, 512, 1,024 or 2,048 bytes. So 10,000
 * keys of 32 bytes lock 316 KiB, and a limit of 64 KiB holds 2,048 of them. Larger secrets get whole pages. The backup
 * for a reading loan takes as much again. A page is unmapped when its last secret is wiped, but each thread keeps one
 * empty page, and the zeroed slot of its last short backup.
 *
 * @example
 * ```ts
 * import { lockedMemory } from 'hardbytes/guarded';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32, { memory: lockedMemory() });
 * console.log(key.protections.locked); // true
 * ```
 */
export function lockedMemory(options?: MemoryOptions): Memory {
  return defineMemory('locked', lockedAllocator(bestEffortOf(options)));
}

/**
 * Locked memory in which each secret has pages of its own, which cannot be accessed while it is not on loan. On
 * Windows they can still be read. The layout is `guard page | zeros, 16-byte canary, secret | guard page`.
 *
 * Native code that runs past the end of the storage crashes at once. The storage can be longer than the secret after
 * `decode`, `append` or `truncate`. The canary is checked when the last loan ends: if it was overwritten, the secret
 * is wiped and the call throws `corrupted`. A secret of up to half a page keeps the backup for a reading loan among
 * its own zeros.
 *
 * Without `trapWrites`, no call of this library and no JavaScript access to a view can crash the process, because a
 * view is revoked before its pages are closed.
 *
 * @example
 * ```ts
 * import { guardedMemory } from 'hardbytes/guarded';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32, { memory: guardedMemory() });
 * console.log(key.protections.guarded); // true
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
 * Locked memory in which each secret is encrypted while it is not on loan, under a key that takes one page of guarded
 * memory. This hides an idle secret from a stray read or a partial leak of memory. It is not authenticated, and it
 * does not stop a debugger, which can read the key too.
 *
 * The bytes are decrypted in place for a loan and encrypted afresh after the last one, in time proportional to their
 * length. The keystream is HMAC-SHA-512 in counter mode (PBKDF2 with one round, from `node:crypto`), under a random
 * key for each thread and a counter that never repeats. The plaintext never enters a buffer of Node's or OpenSSL's.
 * The keystream passes through an unlocked one, which is zeroed at once. AES-CTR is not used because Node leaves an
 * unwiped copy of a cipher's output in the heap.
 *
 * @example
 * ```ts
 * import { sealedMemory } from 'hardbytes/guarded';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32, { memory: sealedMemory() });
 * console.log(key.protections.sealed); // true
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
