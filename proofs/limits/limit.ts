import type { ErrorCode } from '../../src/core/errors.ts';

/** One row of docs/limits.md. */
export interface Limit {
  /** The first cell of the row. */
  readonly name: string;
  readonly code: ErrorCode;
  /** Calls at the limit, or past it with the limit raised. Each must work. */
  readonly within?: readonly (() => unknown)[];
  /** Calls past the limit. Each must be refused with `code`. */
  readonly past: readonly (() => unknown)[];
  /** Its input takes long to make or to read, so only `npm run limits` tries it, and under the caps alone. */
  readonly costly?: boolean;
}

export const MIB = 0x10_0000;
export const NO_LIMIT = { limit: Number.POSITIVE_INFINITY };

/** Zeros that take no physical memory until they are written. */
export function zeros(length: number): Uint8Array {
  return new Uint8Array(length);
}
