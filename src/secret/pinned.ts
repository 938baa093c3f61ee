// The default memory: an ArrayBuffer of the secret's own, which the collector never moves.

import { allocatePinned } from '../core/allocate.ts';
import type { Bytes } from '../core/bytes.ts';
import { type Detach, findDetach } from '../core/revoke.ts';
import {
  type Access,
  type Block,
  defineMemory,
  type Lease,
  type Memory,
  NO_PROTECTIONS,
  type Protections,
} from './memory.ts';

/**
 * A pinned copy, since one ArrayBuffer cannot be revoked while another keeps its memory. The copy is zeroed
 * before it is detached, so it is harmless on an engine that cannot detach, or that copies in doing so.
 */
class PinnedLease implements Lease {
  readonly view: Bytes;
  /** Keeps the memory of a revoked view allocated until its loan ends, for a native call that still uses it. */
  remains: unknown;
  readonly #buffer: ArrayBuffer;
  readonly #own: Bytes;
  readonly #home: Uint8Array;
  readonly #access: Access;
  readonly #detach: Detach | undefined;

  constructor(home: Uint8Array, access: Access, detach: Detach | undefined) {
    this.#own = allocatePinned(home.length);
    this.#own.set(home);
    this.#buffer = this.#own.buffer;
    // The borrower gets a view of its own, so that nothing that it does to that object can stop the wipe.
    this.view = new Uint8Array(this.#buffer);
    this.#home = home;
    this.#access = access;
    this.#detach = detach;
  }

  revoke(): boolean {
    if (this.#home.length === 0) return true;
    if (this.#own.length === 0) return false;
    if (this.#access === 'write') this.#home.set(this.#own);
    this.#own.fill(0);
    try {
      this.remains = this.#detach?.(this.#buffer);
    } catch {
      // A native call can forbid detaching a buffer. The view then stays, and holds zeros.
    }
    return true;
  }
}

class PinnedBlock implements Block {
  readonly capacity: number;
  readonly protections: Protections;
  readonly #bytes: Bytes;
  readonly #detach: Detach | undefined;

  constructor(capacity: number, protections: Protections, detach: Detach | undefined) {
    this.capacity = capacity;
    this.protections = protections;
    this.#bytes = allocatePinned(capacity);
    this.#detach = detach;
  }

  open(): Uint8Array {
    return this.#bytes;
  }

  lease(length: number, access: Access): Lease {
    return new PinnedLease(this.#bytes.subarray(0, length), access, this.#detach);
  }

  close(): void {}

  free(): void {
    this.#bytes.fill(0);
  }
}

let pinned: Memory | undefined;

/** The default memory, on every runtime: never moved or pooled, so that a wipe reaches the only copy. */
export function pinnedMemory(): Memory {
  if (pinned === undefined) {
    const detach = findDetach();
    const protections = Object.freeze({ ...NO_PROTECTIONS, revocable: detach !== undefined });
    pinned = defineMemory('pinned', (capacity) => new PinnedBlock(capacity, protections, detach));
  }
  return pinned;
}
