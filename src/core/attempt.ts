import { HardbytesError } from './errors.ts';

/** What {@link attempt} returns. Test `ok`, then read `value` or `error`. */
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

/** A function that always throws gives a failed result. */
export function attempt(fn: () => never): Result<never>;
/** For an asynchronous `fn`, returns a promise of the result. */
export function attempt<T>(fn: () => Promise<T>): Promise<Result<T>>;
/**
 * Runs `fn` and returns `{ ok: true, value }`, or `{ ok: false, error }` if it throws a `HardbytesError`. Any other
 * error is rethrown.
 *
 * @example
 * ```ts
 * import { attempt, hex } from 'hardbytes';
 *
 * const result = attempt(() => hex.decode('c0zz11'));
 * if (result.ok) console.log(result.value);
 * else console.log(result.error.code, result.error.position); // invalid-character 2
 * ```
 */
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
