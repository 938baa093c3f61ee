// Checks for arguments. No message repeats a value or an unknown name, since a mistake can put a key anywhere.

import { HardbytesError } from './errors.ts';

/** An `invalid-argument` error, for the caller to throw. */
export function invalidArgument(message: string): HardbytesError {
  return new HardbytesError('invalid-argument', message);
}

/** The methods of iterables, promises and codecs. A `Secret` or a memory has a key that is no option. */
const MARKS_OF_VALUES: readonly (string | symbol)[] = [Symbol.iterator, 'then', 'encodeInto'];

/**
 * Whether an object that is not plain was meant as options. A value in their place, such as an `ArrayBuffer` that was
 * meant as `aad`, has no keys of its own, and would pass for no options at all.
 */
function isOptionsInstance(value: object, known: readonly string[]): boolean {
  if (MARKS_OF_VALUES.some((mark) => typeof Reflect.get(value, mark) === 'function')) return false;
  return Object.prototype.toString.call(value) === '[object Object]' || known.some((name) => name in value);
}

/** Returns `options`, or an empty object for `undefined`. Throws for anything but options, and for an unknown option. */
export function checkOptions<T extends object>(
  options: T | undefined,
  known: readonly (keyof T & string)[],
): Partial<T> {
  if (options === undefined) return {};
  let sound =
    typeof options === 'object' &&
    options !== null &&
    ((options.constructor === Object && !(Symbol.iterator in options)) || isOptionsInstance(options, known));
  if (sound) {
    for (const key in options) {
      // A loop is inlined, and `includes` is not.
      let at = 0;
      while (at < known.length && known[at] !== key) at++;
      sound &&= at < known.length;
    }
  }
  if (sound) return options;
  throw invalidArgument(`unknown option: use an object with any of ${known.join(', ')}`);
}

/** Whether the second and third arguments of a call are those that `forEach` and `map` pass to their callback. */
export function isIteration(second: unknown, third: unknown): boolean {
  if (typeof third !== 'object' || third === null) return false;
  // The key of a `Map` or a `Set` may be an object.
  return typeof second !== 'object' || typeof (third as Partial<Set<unknown>>).has === 'function';
}

/** Returns `value` if it is a whole number from `min` to `max`. */
export function checkInteger(value: unknown, name: string, min = 0, max = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max) return value as number;
  throw invalidArgument(`${name} must be a whole number from ${min} to ${max}`);
}

/** Reads a `limit` option: a whole number, `Infinity`, or `fallback` when it is absent. */
export function checkLimit(value: unknown, fallback: number): number {
  if (value === undefined) return fallback;
  return value === Number.POSITIVE_INFINITY ? value : checkInteger(value, 'limit');
}

/** Returns `value` if it is one of `choices`. */
export function checkChoice<const T extends string | number | boolean>(
  value: unknown,
  name: string,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  throw invalidArgument(`${name} must be one of ${JSON.stringify(choices)}`);
}

/** Reads a boolean option, which is `fallback` when it is absent. */
export function checkFlag(value: unknown, name: string, fallback = false): boolean {
  return value === undefined ? fallback : checkChoice(value, name, [true, false]);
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
    throw new HardbytesError('output-too-small', `out must hold ${needed} bytes`);
  }
}

/** Returns `value` if it is an object, whose `fields` the caller goes on to check. */
export function checkFields<T extends object>(value: T, name: string, fields: string): T {
  if (typeof value === 'object' && value !== null) return value;
  throw invalidArgument(`${name} must be an object with ${fields}`);
}

/**
 * The items of a caller's array, each read once and by index, so that what is checked is what is used. It stops one
 * past `most`, which is enough to refuse it.
 */
export function itemsOf<T>(list: readonly T[], most: number): T[] {
  return Array.from({ length: Math.min(list.length, most + 1) }, (_, at) => list[at]);
}
