// Checks for arguments. No message repeats a value or an unknown name, since a slip can put a key anywhere.

import { HardbytesError } from './errors.ts';

const NO_OPTIONS: object = /* @__PURE__ */ Object.freeze({});

/** An `invalid-argument` error, for the caller to throw. */
export function invalidArgument(message: string): HardbytesError {
  return new HardbytesError('invalid-argument', message);
}

/** Returns `options`, or an empty object for `undefined`. Throws for a non-object or an unknown option. */
export function checkOptions<T extends object>(
  options: T | undefined,
  known: readonly (keyof T & string)[],
): Partial<T> {
  if (options === undefined) return NO_OPTIONS;
  if (
    typeof options !== 'object' ||
    options === null ||
    ArrayBuffer.isView(options) ||
    Array.isArray(options)
  ) {
    throw invalidArgument(`options must be an object, with any of: ${known.join(', ')}`);
  }
  for (const key in options) {
    if (!known.includes(key)) throw invalidArgument(`unknown option: this call takes ${known.join(', ')}`);
  }
  return options;
}

/** Returns `value` if it is a whole number from `min` to `max`. */
export function checkInteger(value: unknown, name: string, min = 0, max = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max) return value as number;
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  throw invalidArgument(`${name} must be a whole number ${range}`);
}

/** Reads a `limit` option: a whole number, `Infinity`, or `fallback` when it is absent. */
export function checkLimit(value: unknown, fallback: number): number {
  if (value === undefined) return fallback;
  return value === Number.POSITIVE_INFINITY ? value : checkInteger(value, 'limit');
}

/** Returns `value` if it is one of `choices`. */
export function checkChoice<const T extends string | number>(
  value: unknown,
  name: string,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  throw invalidArgument(`${name} must be one of: ${choices.join(', ')}`);
}

/** Reads a boolean option, which is `fallback` when it is absent. */
export function checkFlag(value: unknown, name: string, fallback = false): boolean {
  if (value === undefined) return fallback;
  if (typeof value === 'boolean') return value;
  throw invalidArgument(`${name} must be true or false`);
}

/** Returns `value` if it is a string. */
export function checkString(value: unknown, name: string): string {
  if (typeof value === 'string') return value;
  throw invalidArgument(`${name} must be a string`);
}

/** Throws unless `value` is a function. */
export function checkFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') throw invalidArgument(`${name} must be a function`);
}

/** Throws `output-too-small` unless `out` has room for `needed` bytes. */
export function checkRoom(out: Uint8Array, needed: number): void {
  if (out.length < needed) {
    throw new HardbytesError('output-too-small', `out holds ${out.length} bytes and needs ${needed}`);
  }
}
