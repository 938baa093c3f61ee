// Loans to code outside the library, whose views are revoked when they end.

import { Opaque } from '../bytes/opaque.ts';
import { checkFunction, invalidArgument } from '../core/arguments.ts';
import type { Bytes } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import type { Cell } from './cell.ts';
import type { Access, Lease } from './memory.ts';

/** A loan that lasts until `release()` or the end of its `using` block. */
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

class OpenLoan extends Opaque implements Loan {
  readonly #cell: Cell;
  #lease: Lease | undefined;

  constructor(cell: Cell, access: Access) {
    super();
    this.#cell = cell;
    this.#lease = cell.startLease(access);
  }

  get view(): Bytes {
    if (this.#lease === undefined) throw new HardbytesError('wiped', 'this loan has ended: borrow again');
    this.#cell.checkLive();
    return this.#lease.view as Bytes;
  }

  release(): void {
    const lease = this.#lease;
    if (lease === undefined) return;
    this.#lease = undefined;
    open.delete(this);
    this.#cell.endLease(lease);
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
  const loan = new OpenLoan(cell, access);
  open.set(loan, secret);
  return loan;
}

function outlivesLoan(): HardbytesError {
  return invalidArgument('the view is revoked when the callback returns: use borrow() for work that awaits');
}

/** Refuses an async function before it starts, so that no half of it runs later on a revoked view. */
export function checkBorrower(fn: object, name: string): void {
  checkFunction(fn, name);
  if (Reflect.get(fn, Symbol.toStringTag) === 'AsyncFunction') throw outlivesLoan();
}

/** Lends a revocable view for the length of one synchronous call. */
export function lend<T>(cell: Cell, access: Access, fn: (view: Bytes) => T): T {
  const lease = cell.startLease(access);
  try {
    const result = fn(lease.view as Bytes);
    if (typeof (result as Partial<PromiseLike<unknown>> | null)?.then !== 'function') return result;
    // Nobody else will see this promise, and its rejection would stop the process.
    if (result instanceof Promise) result.catch(() => undefined);
    throw outlivesLoan();
  } finally {
    cell.endLease(lease);
  }
}
