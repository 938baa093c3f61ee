// The small interface behind which each operating system stands.

import { HardbytesError } from '../core/errors.ts';
import type { Access } from '../secret/memory.ts';

/** Binds a function of one shared library by its C prototype. */
export type Bind = <Result = number>(prototype: string) => (...args: unknown[]) => Result;

/** The protections that a system grants to pages. */
export type Grant = 'locked' | 'noDump' | 'wipeOnFork';

export const GRANTS: readonly Grant[] = ['locked', 'noDump', 'wipeOnFork'];

/** `idle` is the least access that keeps pages locked: none at all, except on Windows. */
export type PageAccess = Access | 'idle';

export interface Platform {
  readonly pageSize: number;
  /**
   * The protections without which strict memory is refused, each with what a user can do about it. The lack of any
   * other is only reported.
   */
  readonly required: Readonly<Partial<Record<Grant, string>>>;
  /** Zeroed private pages with no access, or `undefined`. */
  map(size: number): bigint | undefined;
  protect(address: bigint, size: number, access: PageAccess): boolean;
  /** Asks for every protection on writable pages, and says which hold. `guarded` pages will be idle at times. */
  secure(address: bigint, size: number, guarded: boolean): Record<Grant, boolean>;
  /** Gives back all that `map` gave. `secured` is the address that `secure` was given. */
  unmap(address: bigint, size: number, secured: bigint): void;
}

export function unavailable(cause: string, advice: string): HardbytesError {
  return new HardbytesError(
    'protection-unavailable',
    `${cause}: ${advice}, or pass { bestEffort: true } and read secret.protections`,
  );
}

export function isUnavailable(error: unknown): boolean {
  return error instanceof HardbytesError && error.code === 'protection-unavailable';
}
