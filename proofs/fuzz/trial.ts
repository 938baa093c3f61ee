// What a target hands to the judge, and the words in which it states its own invariants.

import { isDeepStrictEqual } from 'node:util';
import { HardbytesError } from '../../src/core/errors.ts';
import type { Random } from './random.ts';

/** One input to one parser. */
export interface Trial<Value = unknown> {
  /** The data given. It must stay as it is, and out of every error. */
  readonly inputs: readonly unknown[];
  /** What else a reader of the report needs, such as the options. */
  readonly setting?: unknown;
  /** The input is undamaged, so it must be accepted. */
  readonly sound?: boolean;
  /** Parses the input. It runs once on each back end, and its result is compared deeply. */
  run(): Value | Promise<Value>;
  /** Checks what was accepted, as by encoding it again. Any throw is a find. */
  accepted?(value: Value): void;
  /** Checks a refusal. Any throw is a find. */
  refused?(error: HardbytesError): void;
}

/** Makes a trial from `random` alone, so that its name repeats it. */
export type Target = (random: Random) => Trial;

/** Ties the result of `run` to the argument of `accepted`. */
export function trial<Value>(fields: Trial<Value>): Trial {
  return fields;
}

/** A broken invariant. */
export class Violation extends Error {}

export function ensure(holds: boolean, invariant: string): void {
  if (!holds) throw new Violation(invariant);
}

export function ensureSame(actual: unknown, expected: unknown, invariant: string): void {
  const bothBytes = actual instanceof Uint8Array && expected instanceof Uint8Array;
  ensure(bothBytes ? Buffer.compare(actual, expected) === 0 : isDeepStrictEqual(actual, expected), invariant);
}

export const ENCODES_BACK = 'what is accepted encodes back to the same input';

/** The result of `fn`, or the code and position of its refusal. */
export function verdict(fn: () => unknown): unknown {
  try {
    return fn();
  } catch (error) {
    if (error instanceof HardbytesError) return errorOf(error);
    throw error;
  }
}

export function errorOf({ code, position }: HardbytesError): object {
  return { code, position };
}

/** The two checks of a trial whose result or error must be that of `other`. */
export function agreesWith(other: () => unknown, invariant: string): Pick<Trial, 'accepted' | 'refused'> {
  return {
    accepted: (value) => ensureSame(value, verdict(other), invariant),
    refused: (error) => ensureSame(errorOf(error), verdict(other), invariant),
  };
}

/** The bytes of a secret, which is then wiped. */
export function drain(secret: { expose(): Uint8Array; wipe(): void }): Uint8Array {
  const bytes = secret.expose();
  secret.wipe();
  return bytes;
}
