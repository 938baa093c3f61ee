// What a secret needs from the place where it lives. hardbytes/guarded adds more places through `defineMemory`.
// An `Allocator` is the answer on `memory/1` (see core/copies.ts), so it and the types that it names may only grow.

import { invalidArgument } from '../core/arguments.ts';
import { SharedStates } from '../core/copies.ts';
import type { Access } from '../core/revoke.ts';
import type { Cleanup } from '../core/stack.ts';

/** The protections that the system granted to one secret. docs/secrets.md says what each means on each system. */
export interface Protections {
  /** It is never written to swap. */
  readonly locked: boolean;
  /** It is left out of core dumps. */
  readonly noDump: boolean;
  /** A forked child does not inherit it. */
  readonly wipeOnFork: boolean;
  /**
   * It has pages of its own between guard pages, with a canary, and no access while it is not on loan (on Windows, no
   * write access).
   */
  readonly guarded: boolean;
  /** A write through a reading loan stops the process. */
  readonly trapWrites: boolean;
  /**
   * It is encrypted while not on loan. `locked`, `noDump` and `wipeOnFork` are then true only if they hold for the
   * sealing key too.
   */
  readonly sealed: boolean;
  /** A lent view has length 0 once its loan ends. Where this is false, it keeps its length and holds zeros. */
  readonly revocable: boolean;
}

declare const BRAND: unique symbol;

/** A place for secrets, from `pinnedMemory()` or `hardbytes/guarded`. One value serves any number of secrets. */
export interface Memory {
  /** Which memory was asked for. `secret.protections` says what a secret got. */
  readonly name: 'pinned' | 'locked' | 'guarded' | 'sealed';
  /** @hidden */
  readonly [BRAND]: true;
}

export type { Access };

/**
 * How a loan ended. `transferred`: the borrower moved the view's buffer out of reach. `disturbed`: something was
 * written through a reading view while another showed the same bytes.
 */
export type Outcome = 'revoked' | 'transferred' | 'disturbed';

export const MISUSES: Readonly<Record<Exclude<Outcome, 'revoked'>, string>> = {
  transferred:
    'the buffer of a lent view was transferred, so the secret was wiped: transfer the result of expose()',
  disturbed:
    'a reading view was written to while the secret was in other use, and the write is undone when its loan ends: change a copy from expose(), or use edit()',
};

/** A view for code outside the library. Its `.buffer` holds exactly its bytes. */
export interface Lease {
  readonly view: Uint8Array;
  /** Set by the cell, once it has stopped counting this loan. */
  ended: boolean;
  /** Takes the view back, and undoes any write through a reading view. It is called again only if it threw. */
  revoke(): Outcome;
}

/**
 * The storage of one secret. It starts zeroed and open, and is protected in full from its first `close`. An `open` or
 * `close` that throws leaves the bytes intact, unless its code is `corrupted`.
 */
export interface Block {
  readonly capacity: number;
  readonly protections: Protections;
  /** Where `close` has work to do, what makes sure of the stack for it. */
  readonly closing?: Cleanup;
  /** Gives access to the whole capacity, until `close`. Opening an open block may widen its access. */
  open(access: Access): Uint8Array;
  /** Lends the first `length` bytes of an open block, having made sure of the stack to revoke them. */
  lease(length: number, access: Access): Lease;
  close(): void;
  /** Zeroes the block, open or closed. If it throws, nothing has changed. */
  zero(): void;
  /** Zeroes the block and gives it back. It is not used again. */
  free(): void;
}

/** Whoever must be told when a block is about to go away with its thread. */
export interface Owner {
  wipe(): void;
}

export type Allocator = (capacity: number, owner: Owner) => Block;

export const NO_PROTECTIONS: Protections = {
  locked: false,
  noDump: false,
  wipeOnFork: false,
  guarded: false,
  trapWrites: false,
  sealed: false,
  revocable: false,
};

const allocators = /* @__PURE__ */ new SharedStates<Allocator>({
  topic: 'memory/1',
  answer: (allocate) => allocate,
  adopt: (allocate) => allocate as Allocator,
});

export function defineMemory(name: Memory['name'], allocate: Allocator): Memory {
  const memory = { name };
  allocators.set(memory, allocate);
  return Object.freeze(memory) as Memory;
}

/** The allocator behind a `memory` option, of any copy of the library. Throws `invalid-argument`. */
export function allocatorOf(memory: unknown): Allocator {
  const allocate = allocators.get(memory);
  if (allocate !== undefined) return allocate;
  const isOlder = Object.isFrozen(memory) && typeof (memory as Memory | undefined)?.name === 'string';
  throw invalidArgument(
    isOlder
      ? 'memory comes from an older copy of hardbytes: upgrade that copy, or make the memory with this one'
      : 'memory must be the result of a call such as lockedMemory() from hardbytes/guarded',
  );
}
