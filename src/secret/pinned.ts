// The default memory: an ArrayBuffer of the secret's own, which the collector never moves.

import { allocatePinned } from '../core/allocate.ts';
import type { Bytes } from '../core/bytes.ts';
import { byTransfer, type Detach, findDetach } from '../core/revoke.ts';
import { Cleanup } from '../core/stack.ts';
import {
  type Access,
  type Block,
  defineMemory,
  type Lease,
  type Memory,
  NO_PROTECTIONS,
  type Outcome,
  type Protections,
} from './memory.ts';

/** Bytes of stack for a few of our own frames, and for those with `structuredClone` under them. */
const OWN_STACK = 0x400;
const CLONE_STACK = 0x800;

/** A secret up to this long keeps the memory of one loan for the next, which saves most of the cost of a loan. */
const MAX_SPARE = 0x1000;

/** What all pinned blocks share. */
interface Engine {
  readonly protections: Protections;
  readonly detach: Detach | undefined;
  readonly revoking: Cleanup;
}

let engine: Engine | undefined;

/** Waits for the first loan, since on Node 20 the probe loads all that `structuredClone` needs. */
function probeEngine(): Engine {
  const detach = findDetach();
  engine = {
    protections: Object.freeze({ ...NO_PROTECTIONS, revocable: detach !== undefined }),
    detach,
    revoking: new Cleanup(detach === byTransfer ? OWN_STACK : CLONE_STACK),
  };
  return engine;
}

/**
 * A pinned copy, since one ArrayBuffer cannot be revoked while another keeps its memory. The copy is zeroed
 * before it is detached, so it is harmless on an engine that cannot detach, or that copies in doing so.
 */
class PinnedLease implements Lease {
  readonly view: Bytes;
  ended = false;
  /** Keeps the memory of a revoked view allocated until its loan ends, for a native call that still uses it. */
  remains: ArrayBuffer | undefined;
  readonly #buffer: ArrayBuffer;
  readonly #own: Bytes;
  readonly #length: number;
  readonly #block: PinnedBlock;
  readonly #engine: Engine;
  /** Where the copy has yet to be written back. */
  #home: Uint8Array | undefined;

  constructor(block: PinnedBlock, bytes: Uint8Array, access: Access, engine: Engine) {
    engine.revoking.checkStack();
    const { length } = bytes;
    const { spare } = block;
    block.spare = undefined;
    this.#length = length;
    this.#buffer = spare?.byteLength === length ? spare : allocatePinned(length).buffer;
    this.#own = new Uint8Array(this.#buffer);
    // The borrower gets a view of its own, so that nothing that it does to that object can stop the wipe.
    this.view = new Uint8Array(this.#buffer);
    this.#home = access === 'write' ? bytes : undefined;
    this.#block = block;
    this.#engine = engine;
    this.#own.set(bytes);
  }

  revoke(): Outcome {
    if (this.#length === 0) return 'revoked';
    if (this.#own.length === 0) return this.remains === undefined ? 'transferred' : 'revoked';
    this.#home?.set(this.#own);
    this.#home = undefined;
    this.#own.fill(0);
    try {
      this.remains = this.#engine.detach?.(this.#buffer) as ArrayBuffer | undefined;
    } catch {
      // A native call can forbid detaching a buffer. The view then stays, and holds zeros.
    }
    if (this.#length <= MAX_SPARE && this.#own.length === 0) this.#block.spare = this.remains;
    this.#engine.revoking.ran();
    return 'revoked';
  }
}

class PinnedBlock implements Block {
  readonly capacity: number;
  /** The zeroed memory of the last loan, in a buffer that no borrower has seen. It never serves another secret. */
  spare: ArrayBuffer | undefined;
  readonly #bytes: Bytes;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.#bytes = allocatePinned(capacity);
  }

  get protections(): Protections {
    return (engine ?? probeEngine()).protections;
  }

  open(): Uint8Array {
    return this.#bytes;
  }

  lease(length: number, access: Access): Lease {
    const bytes = length === this.capacity ? this.#bytes : this.#bytes.subarray(0, length);
    return new PinnedLease(this, bytes, access, engine ?? probeEngine());
  }

  close(): void {}

  zero(): void {
    this.#bytes.fill(0);
  }

  free(): void {
    this.#bytes.fill(0);
  }
}

let pinned: Memory | undefined;

/**
 * The default memory, which every runtime has. Each secret gets an `ArrayBuffer` of its own, which is never pooled and
 * which the garbage collector never moves, so a wipe reaches the only copy.
 *
 * @example
 * ```ts
 * import { pinnedMemory, Secret } from 'hardbytes';
 *
 * using key = Secret.random(32, { memory: pinnedMemory() });
 * console.log(key.protections.locked); // false
 * ```
 */
export function pinnedMemory(): Memory {
  pinned ??= defineMemory('pinned', (capacity) => new PinnedBlock(capacity));
  return pinned;
}
