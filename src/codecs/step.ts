// The steps of a chain. The library's own work on its scratch directly; any other gets copies that are revoked
// afterwards, and what it returns is checked.

import { checkRoom, invalidArgument } from '../core/arguments.ts';
import { lendCopy } from '../core/revoke.ts';
import { withScratch } from '../core/scratch.ts';
import { partsOf } from './family.ts';

/**
 * A reversible step from bytes to bytes, such as a `checksum`. Every codec is one too. Its methods are synchronous,
 * and the arrays that they get are revoked when they return.
 */
export interface Step {
  /** Writes to the start of `out`, which has room for `maxEncodedLength`, and returns the count. */
  encodeInto(bytes: Uint8Array, out: Uint8Array): number;
  /** Undoes `encodeInto`, or throws a `HardbytesError`. `out` has room for `maxDecodedLength`. */
  decodeInto(bytes: Uint8Array, out: Uint8Array): number;
  maxEncodedLength(byteCount: number): number;
  maxDecodedLength(byteCount: number): number;
}

const ownSteps: WeakSet<Step> = /* @__PURE__ */ new WeakSet();

/** Freezes a step of the library's and marks it as trusted. It must show its arguments to no caller's function. */
export function ownStep<Own extends Step>(step: Own): Own {
  ownSteps.add(Object.freeze(step));
  return step;
}

/** Throws for a promise from the caller's function called `name`. */
export function checkSynchronous<T>(result: T, name: string): T {
  if (typeof (result as Partial<PromiseLike<unknown>> | null | undefined)?.then !== 'function') return result;
  // It goes on with revoked views and will likely reject, which would end the process over an error already thrown.
  Promise.resolve(result).catch(() => {});
  throw invalidArgument(`${name} returned a promise: it must be synchronous`);
}

/** `step`, in a form that is safe to call with scratch and whose numbers can be relied on. */
export function guarded(step: Step): Step {
  if (ownSteps.has(step) || partsOf.has(step)) return step;

  function roomFor(method: 'maxEncodedLength' | 'maxDecodedLength', count: number): number {
    const room = checkSynchronous(step[method](count), `${method} of a step`);
    // A bound such as 4n/3 need not be whole.
    if (Number.isFinite(room) && room >= 0) return Math.ceil(room);
    throw invalidArgument(`${method} of a step must return a finite number that is not negative`);
  }

  function convert(
    method: 'encodeInto' | 'decodeInto',
    input: Uint8Array,
    room: number,
    out: Uint8Array,
  ): number {
    const name = `${method} of a step`;
    return withScratch(room, (result) => {
      const count = lendCopy(input, 'read', (source) =>
        lendCopy(result, 'write', (target) => checkSynchronous(step[method](source, target), name)),
      );
      if (!Number.isInteger(count) || count < 0 || count > room) {
        throw invalidArgument(
          `${name} must write to out and return the count, a whole number from 0 to ${room}`,
        );
      }
      checkRoom(out, count);
      out.set(result.subarray(0, count));
      return count;
    });
  }

  return {
    encodeInto: (bytes, out) => convert('encodeInto', bytes, roomFor('maxEncodedLength', bytes.length), out),
    decodeInto: (bytes, out) => convert('decodeInto', bytes, roomFor('maxDecodedLength', bytes.length), out),
    maxEncodedLength: (byteCount) => roomFor('maxEncodedLength', byteCount),
    maxDecodedLength: (byteCount) => roomFor('maxDecodedLength', byteCount),
  };
}
