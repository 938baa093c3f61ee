// The state behind a `Secret`: its block, and who has it on loan. It never refers to its `Secret`, so that it can
// be wiped after that is collected.

import { MAX_BYTES } from '../core/allocate.ts';
import { HardbytesError } from '../core/errors.ts';
import { auditHook } from './audit.ts';
import { type Access, allocatorOf, type Block, type Lease, type Memory } from './memory.ts';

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

function wipedError(): HardbytesError {
  return new HardbytesError('wiped', 'this secret was wiped: use it before wipe(), or clone it first');
}

function checkCapacity(capacity: number): number {
  if (capacity <= MAX_BYTES) return capacity;
  throw new HardbytesError('too-long', `a secret holds at most ${MAX_BYTES} bytes: work in parts`);
}

export class Cell {
  readonly memory: Memory;
  rules: Rules = PLAIN;
  /** The bytes in use. The rest of the block is always zero. */
  length: number;
  wiped = false;
  block: Block;
  #loans = 0;
  #writing = false;
  #leases: Set<Lease> | undefined;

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
    if (auditHook !== undefined) {
      this.checkFree(access);
      auditHook({ kind: this.rules.name, length: this.length, operation });
    }
    return this;
  }

  /** Starts a loan, which `leave` must end, and gives the whole block. */
  enter(access: Access): Uint8Array {
    this.checkFree(access);
    const bytes = this.block.open(access);
    this.#loans++;
    this.#writing = access === 'write';
    return bytes;
  }

  leave(): void {
    if (--this.#loans > 0) return;
    this.#writing = false;
    try {
      if (!this.wiped) this.block.close();
    } catch (error) {
      // A block that is damaged, or cannot be protected again, must not go on holding a key.
      this.wiped = true;
      throw error;
    } finally {
      if (this.wiped) this.block.free();
    }
  }

  /** Lends the bytes to the library's own code, which keeps no view and never touches `.buffer`. */
  trust<T>(access: Access, fn: (view: Uint8Array) => T): T {
    const bytes = this.enter(access);
    try {
      const result = fn(bytes.length === this.length ? bytes : bytes.subarray(0, this.length));
      // After a wipe from within, the result was made from zeros.
      this.checkLive();
      return result;
    } finally {
      this.leave();
    }
  }

  /** Starts a loan to outside code, which `endLease` must end. */
  startLease(access: Access): Lease {
    this.enter(access);
    try {
      const lease = this.block.lease(this.length, access);
      this.#leases ??= new Set();
      this.#leases.add(lease);
      return lease;
    } catch (error) {
      this.leave();
      throw error;
    }
  }

  endLease(lease: Lease): void {
    try {
      if (this.#leases?.delete(lease) && !lease.revoke()) {
        this.wipe();
        throw new HardbytesError(
          'not-allowed',
          'the buffer of a lent view was transferred, so the secret was wiped: transfer the result of expose()',
        );
      }
    } finally {
      this.leave();
    }
  }

  /** Makes room for `needed` bytes. It at least doubles, so that appending is linear, and wipes the old block. */
  reserve(needed: number): void {
    this.checkFree('write');
    if (needed <= this.block.capacity) return;
    const capacity = Math.max(checkCapacity(needed), Math.min(2 * this.block.capacity, MAX_BYTES));
    let spare = allocatorOf(this.memory)(capacity, this);
    try {
      this.trust('read', (view) => spare.open('write').set(view));
      spare.close();
      [this.block, spare] = [spare, this.block];
    } finally {
      spare.free();
    }
  }

  /** Zeroes the bytes now. Under a loan the block is given back only when that ends, so nothing can dangle. */
  wipe(): void {
    if (this.wiped) return;
    this.wiped = true;
    if (this.#loans === 0) {
      this.block.free();
      return;
    }
    for (const lease of this.#leases ?? []) lease.revoke();
    this.#leases = undefined;
    this.block.open('write').fill(0);
  }
}
