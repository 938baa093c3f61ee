import { invalidArgument } from '../core/arguments.ts';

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
