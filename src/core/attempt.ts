import { HardbytesError } from './errors.ts';

/** The outcome of {@link attempt}. */
export type Result<T> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: HardbytesError };

/** Under Jest, the promises of Node's own modules belong to another realm. */
function isPromise<T>(value: T | Promise<T>): value is Promise<T> {
  return value instanceof Promise || Object.prototype.toString.call(value) === '[object Promise]';
}

function succeeded<T>(value: T): Result<T> {
  return { ok: true, value };
}

function failed(error: unknown): Result<never> {
  if (error instanceof HardbytesError) return { ok: false, error };
  throw error;
}

/**
 * Runs `fn` and turns a `HardbytesError` into a value. Any other error is thrown on.
 * When `fn` returns a promise, the result is a promise too.
 */
export function attempt(fn: () => never): Result<never>;
export function attempt<T>(fn: () => Promise<T>): Promise<Result<T>>;
export function attempt<T>(fn: () => T): Result<T>;
export function attempt<T>(fn: () => T | Promise<T>): Result<T> | Promise<Result<T>> {
  if (typeof fn !== 'function') {
    throw new HardbytesError('invalid-argument', 'attempt takes a function: write attempt(() => ...)');
  }
  try {
    const value = fn();
    return isPromise(value) ? value.then(succeeded, failed) : succeeded(value);
  } catch (error) {
    return failed(error);
  }
}
