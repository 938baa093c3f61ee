// Loans to code outside the library, whose views are revoked when they end.

import { Opaque } from '../bytes/opaque.ts';
import type { Bytes } from '../core/bytes.ts';
import { type Codec, isOwn } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import { Cleanup } from '../core/stack.ts';
import { checkFinished } from './callbacks.ts';
import type { Cell, Source } from './cell.ts';
import type { Access, Lease } from './memory.ts';

/** Access to the bytes of a secret, from `secret.borrow()` until `release()` or the end of a `using` block. */
export interface Loan extends Opaque {
  /** The secret's bytes. Throws `wiped` once the loan has ended or the secret is wiped. */
  readonly view: Bytes;
  /** Ends the loan and revokes its view. A second call does nothing. */
  release(): void;
}

/**
 * Open loans, each with its secret. A borrower may keep nothing but a subarray of the view, which tells the
 * collector nothing, so the only safe rule is that a secret lives for as long as a loan is open.
 */
const open = /* @__PURE__ */ new Map<Loan, object>();

/** Holds for a `release` from the depth of its `borrow`, as in a `using` block or a `finally`. */
const releasing = /* @__PURE__ */ new Cleanup();

class OpenLoan extends Opaque implements Loan {
  readonly #cell: Cell;
  #lease: Lease | undefined;

  constructor(secret: object, cell: Cell, access: Access) {
    super();
    this.#cell = cell;
    this.#lease = cell.startLease(access);
    open.set(this, secret);
  }

  get view(): Bytes {
    if (this.#lease?.ended !== false) throw new HardbytesError('wiped', 'this loan has ended: borrow again');
    this.#cell.checkLive();
    return this.#lease.view as Bytes;
  }

  release(): void {
    const lease = this.#lease;
    if (lease === undefined) return;
    try {
      this.#cell.endLease(lease);
    } finally {
      if (lease.ended) open.delete(this);
    }
    // Only now, so that a release which overflowed the stack can be made again.
    this.#lease = undefined;
    releasing.ran();
  }

  /** Where `Symbol.dispose` is absent, bundlers that lower `using` look for the registered symbol. */
  [Symbol.dispose ?? Symbol.for('Symbol.dispose')](): void {
    this.release();
  }

  override toString(): string {
    return 'Loan(hidden)';
  }
}

export function openLoan(secret: object, cell: Cell, access: Access): Loan {
  releasing.checkStack();
  return new OpenLoan(secret, cell, access);
}

/** Lends a revocable view for the length of one synchronous call. */
export function lend<T>(cell: Cell, access: Access, fn: (view: Bytes) => T): T;
export function lend<T>(cell: Source, access: 'read', fn: (view: Bytes) => T): T;
export function lend<T>(cell: Source, access: Access, fn: (view: Bytes) => T): T {
  return cell.lend(access as 'read', (view) => checkFinished(fn(view as Bytes)));
}

/** Shows the bytes to `fn`, which passes them to `codec`. Only a codec of the caller's own needs them on loan. */
export function showTo<T>(codec: Codec, cell: Cell, access: Access, fn: (view: Uint8Array) => T): T;
export function showTo<T>(codec: Codec, cell: Source, access: 'read', fn: (view: Uint8Array) => T): T;
export function showTo<T>(codec: Codec, cell: Source, access: Access, fn: (view: Uint8Array) => T): T {
  return isOwn(codec) ? cell.trust(access as 'read', fn) : lend(cell, access as 'read', fn);
}
