import { invalidArgument } from '../core/arguments.ts';

/** Returns `value` if it is an object, whose `fields` the caller goes on to check. */
export function checkFields<T extends object>(value: T, name: string, fields: string): T {
  if (typeof value === 'object' && value !== null) return value;
  throw invalidArgument(`${name} must be an object with ${fields}`);
}
