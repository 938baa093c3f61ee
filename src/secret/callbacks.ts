// What a caller's function may be, and may return. A result that the library would drop is an error.

import { checkFunction, invalidArgument } from '../core/arguments.ts';
import type { HardbytesError } from '../core/errors.ts';
import { warnOnce } from '../core/warn.ts';

/** A key of this many bytes is all zero by chance once in 2^64 times. */
const NEVER_ZERO_FROM = 8;

function tagOf(fn: object): unknown {
  return (fn as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
}

export function isGeneratorFunction(fn: object): boolean {
  const tag = tagOf(fn);
  return tag === 'GeneratorFunction' || tag === 'AsyncGeneratorFunction';
}

export function isThenable(value: unknown): boolean {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

function outlivesLoan(): HardbytesError {
  return invalidArgument(
    'the view is revoked when the callback returns: use borrow() for work that awaits or yields',
  );
}

/** Refuses an async or generator function before it starts, so that no part of it runs later on a revoked view. */
export function checkBorrower(fn: object, name: string): void {
  checkFunction(fn, name);
  if (tagOf(fn) === 'AsyncFunction' || isGeneratorFunction(fn)) throw outlivesLoan();
}

/** Returns `result` unless it is a promise, whose work would go on after the view is revoked. */
export function checkFinished<T>(result: T): T {
  if (!isThenable(result)) return result;
  // Nobody else will see this promise, and its rejection would stop the process.
  if (Object.prototype.toString.call(result) === '[object Promise]') {
    (result as Promise<unknown>).catch(() => undefined);
  }
  throw outlivesLoan();
}

function isAllZero(bytes: Uint8Array): boolean {
  let bits = 0;
  for (let i = 0; i < bytes.length; i++) bits |= bytes[i];
  return bits === 0;
}

/** Whether `result` is something that a function which wrote into `view` gives back in passing. */
function isIncidental(result: unknown, view: Uint8Array): boolean {
  if (result === undefined || result === null || typeof result === 'boolean') return true;
  if (typeof result === 'number') return Number.isInteger(result);
  return (ArrayBuffer.isView(result) ? result.buffer : result) === view.buffer;
}

/** Whether `result` reads as the count of a short write, as `readSync` gives at the end of a file. */
function isShortCount(result: unknown, view: Uint8Array): boolean {
  if (typeof result !== 'number' || result < 0 || result >= view.length) return false;
  // `view[0] = 9` gives a number too, and leaves nothing near that place.
  return isAllZero(view.subarray(result)) && (result === 0 || !isAllZero(view.subarray(result >> 1, result)));
}

/** Judges what a `fill` or `generator` did with `view`. One that returns its key and writes nothing leaves zeros. */
export function checkFilled(
  name: 'fill' | 'generator',
  fill: (view: never) => unknown,
  view: Uint8Array,
  result: unknown,
): void {
  if (view.length === 0) return;
  if (!isIncidental(result, view) && isAllZero(view)) {
    throw invalidArgument(
      `${name} must write into the view that it is given, not return a value: Secret.take makes a secret of other bytes`,
    );
  }
  // `() => {}` takes no view, and `fill(0)` returns it: both ask for zeros. A count of 0 is a short write.
  const meansZeros = name === 'fill' && (result === view || result === 0 || (fill.length === 0 && !result));
  if (!meansZeros && view.length >= NEVER_ZERO_FROM && isAllZero(view)) {
    warnOnce(
      'HARDBYTES_ZERO_KEY',
      name === 'generator'
        ? 'a generator left its view all zeros, so the secret is not random'
        : 'a fill left its view all zeros: write into that very view, as with view.set(bytes), or use Secret.take',
    );
  } else if (isShortCount(result, view)) {
    warnOnce(
      'HARDBYTES_SHORT_FILL',
      `a ${name} returned a count below the length of its view, so the secret ends in zeros: fill it all, or truncate`,
    );
  }
}
