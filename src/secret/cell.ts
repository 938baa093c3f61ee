// The state behind a `Secret`: its block, and who has it on loan. It never refers to its `Secret`, so that it can
// be wiped after that is collected.
//
// Any call here may throw, so a loan is counted and uncounted by assignments in one frame (see `core/stack.ts`).

import { MAX_BYTES } from '../core/allocate.ts';
import { type Remains, UNWATCHED, unwatch } from '../core/collect.ts';
import { HardbytesError } from '../core/errors.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { auditHooks, tell } from './audit.ts';
import {
  type Access,
  allocatorOf,
  type Block,
  type Lease,
  type Memory,
  MISUSES,
  type Outcome,
} from './memory.ts';

/** What a kind demands of its secrets. */
export interface Rules {
  readonly name: string | undefined;
  readonly length: number | undefined;
  readonly text: boolean;
  readonly cloneable: boolean;
  readonly serializable: boolean;
}

export const PLAIN: Rules = {
  name: undefined,
  length: undefined,
  text: false,
  cloneable: true,
  serializable: true,
};

/** A secret as an argument: a cell, or a stand-in for one of another copy of the library. It is only read or wiped. */
export interface Source {
  readonly memory: Memory;
  readonly rules: Rules;
  readonly length: number;
  readonly wiped: boolean;
  checkLive(): this;
  checkFree(access: Access): void;
  report(access: 'read', operation: string): this;
  trust<T>(access: 'read', fn: (view: Uint8Array) => T): T;
  lend<T>(access: 'read', fn: (view: Uint8Array) => T): T;
  wipe(): void;
}

function wipedError(): HardbytesError {
  return new HardbytesError('wiped', 'this secret was wiped: use it before wipe(), or clone it first');
}

function checkCapacity(capacity: number): number {
  if (capacity <= MAX_BYTES) return capacity;
  throw new HardbytesError('too-long', `a secret holds at most ${MAX_BYTES} bytes: work in parts`);
}

export class Cell implements Source, Remains {
  readonly memory: Memory;
  rules: Rules = PLAIN;
  /** The bytes in use. The rest of the block is always zero. */
  length: number;
  wiped = false;
  block: Block;
  place: number = UNWATCHED;
  #loans = 0;
  #writing = false;
  /** The views that outside code holds, in no order. */
  readonly #leases: Lease[] = [];
  /** While it is first filled, the block stays open from one loan to the next. */
  #filling = false;
  #freed = false;

  constructor(length: number, memory: Memory) {
    this.block = allocatorOf(memory)(checkCapacity(length), this);
    this.memory = memory;
    this.length = length;
  }

  checkLive(): this {
    if (this.wiped) throw wipedError();
    return this;
  }

  /** Throws unless a loan with this access can start now. */
  checkFree(access: Access): void {
    this.checkLive();
    if (this.#writing || (access === 'write' && this.#loans > 0)) {
      const use = this.#writing ? 'writing' : 'reading';
      throw new HardbytesError('borrowed', `this secret is on loan for ${use}: end that loan first`);
    }
  }

  /** Tells the audit hook of a loan that is about to start. */
  report(access: Access, operation: string): this {
    const hooks = auditHooks();
    if (hooks !== undefined) {
      this.checkFree(access);
      tell(hooks, { kind: this.rules.name, length: this.length, operation });
    }
    return this;
  }

  /** Runs `fill`, which gives a new cell its bytes, and then protects them. Any throw wipes the cell. */
  initialize(fill: () => void): this {
    let open: Uint8Array | undefined;
    try {
      open = this.block.open('write');
      this.#filling = true;
      fill();
      this.#filling = false;
      this.#settle();
      return this;
    } catch (error) {
      if (!this.wiped) open?.fill(0);
      this.wiped = true;
      this.#settle();
      throw error;
    }
  }

  /** Lends the bytes to the library's own code, which keeps no view and never touches `.buffer`. */
  trust<T>(access: Access, fn: (view: Uint8Array) => T): T {
    this.block.closing?.checkStack();
    return this.trustUnchecked(access, fn);
  }

  /** As `trust`, for cleanup, whose stack was made sure of when the work began. */
  trustUnchecked<T>(access: Access, fn: (view: Uint8Array) => T): T {
    const bytes = this.#open(access);
    this.#loans++;
    this.#writing = access === 'write';
    try {
      const result = fn(bytes.length === this.length ? bytes : bytes.subarray(0, this.length));
      // After a wipe from within, the result was made from zeros.
      this.checkLive();
      return result;
    } finally {
      this.#loans--;
      this.#writing = false;
      this.#settle();
    }
  }

  /** Lends a revocable view to outside code for the length of a call. */
  lend<T>(access: Access, fn: (view: Uint8Array) => T): T {
    const lease = this.startLease(access);
    try {
      return fn(lease.view);
    } finally {
      this.#loans--;
      this.#writing = false;
      this.#revoke(lease);
    }
  }

  /** Starts a loan to outside code, which `endLease` must end. */
  startLease(access: Access): Lease {
    this.block.closing?.checkStack();
    this.#open(access);
    let lease: Lease;
    try {
      lease = this.block.lease(this.length, access);
    } catch (error) {
      this.#settle();
      throw error;
    }
    this.#leases[this.#leases.length] = lease;
    this.#loans++;
    this.#writing = access === 'write';
    return lease;
  }

  endLease(lease: Lease): void {
    if (!lease.ended) {
      lease.ended = true;
      this.#loans--;
      this.#writing = false;
    }
    this.#revoke(lease);
  }

  /** Makes room for `needed` bytes. It at least doubles, so that appending is linear, and wipes the old block. */
  reserve(needed: number): void {
    this.checkFree('write');
    if (needed <= this.block.capacity) return;
    const capacity = Math.max(checkCapacity(needed), Math.min(2 * this.block.capacity, MAX_BYTES));
    checkStack(COLD_STACK);
    let spare = allocatorOf(this.memory)(capacity, this);
    try {
      this.trust('read', (view) => spare.open('write').set(view));
      spare.close();
      const old = this.block;
      this.block = spare;
      spare = old;
    } finally {
      spare.free();
    }
  }

  /** Zeroes the bytes now. Under a loan the block is given back only when that ends, so nothing can dangle. */
  wipe(): void {
    if (this.wiped) return;
    if (this.#leases.length > 0) {
      checkStack(COLD_STACK);
      this.#revokeAll();
    }
    this.block.zero();
    this.wiped = true;
    this.#settle();
    unwatch(this);
  }

  #open(access: Access): Uint8Array {
    this.checkFree(access);
    if (this.#loans === 0 && this.#leases.length > 0) this.#revokeAll();
    return this.block.open(access);
  }

  /** Revokes the view of a loan that is no longer counted. */
  #revoke(lease: Lease): void {
    const leases = this.#leases;
    const last = leases.length - 1;
    const index = last >= 0 && leases[last] === lease ? last : leases.indexOf(lease);
    let outcome: Outcome = 'revoked';
    if (index >= 0) {
      outcome = lease.revoke();
      leases[index] = leases[last];
      leases.pop();
    }
    if (outcome === 'transferred') this.wipe();
    this.#settle();
    if (outcome !== 'revoked') throw new HardbytesError('not-allowed', MISUSES[outcome]);
  }

  /** For a wipe, and for a view whose own revoking threw: no page is closed or reused under a live view. */
  #revokeAll(): void {
    while (this.#leases.length > 0) {
      this.#leases[this.#leases.length - 1].revoke();
      this.#leases.pop();
    }
  }

  /** Once no loan is open, protects the block again, or gives it back if it was wiped. */
  #settle(): void {
    if (this.#loans > 0 || this.#freed) return;
    if (this.#leases.length > 0) this.#revokeAll();
    try {
      if (!this.wiped && !this.#filling) this.block.close();
    } catch (error) {
      // Only a damaged key is destroyed. After any other failure the end of the next loan tries again.
      if ((error as Partial<HardbytesError>).code === 'corrupted') this.wiped = true;
      throw error;
    } finally {
      if (this.wiped) {
        this.#freed = true;
        this.block.free();
      }
    }
  }
}
