// Views for code outside the library. Each has an ArrayBuffer of its own, which is zeroed and detached afterwards, so
// that a view which was kept has length 0 and never shows another secret.

import { allocatePinned } from './allocate.ts';
import type { Bytes } from './bytes.ts';
import { HardbytesError } from './errors.ts';
import { checkStack, rethrowOverflow, WARM_STACK } from './stack.ts';

export type Access = 'read' | 'write';

/** Detaches `buffer`, and returns whatever owns its memory now. */
export type Detach = (buffer: ArrayBuffer) => unknown;

/** ES2024: Node 21, Bun, Deno, current browsers. */
export function byTransfer(buffer: ArrayBuffer): unknown {
  return (buffer as ArrayBuffer & { transfer(): ArrayBuffer }).transfer();
}

/** Node 20 and older browsers. */
function byClone(buffer: ArrayBuffer): unknown {
  return structuredClone(buffer, { transfer: [buffer] });
}

/** The first of `ways` that really detaches a buffer from `sample`. Polyfills copy it and say nothing. */
export function firstThatDetaches(ways: readonly Detach[], sample: () => ArrayBuffer): Detach | undefined {
  return ways.find((detach) => {
    const buffer = sample();
    try {
      detach(buffer);
    } catch (error) {
      rethrowOverflow(error);
    }
    return buffer.byteLength === 0;
  });
}

let found: { readonly detach: Detach | undefined } | undefined;

/** How this engine detaches an ordinary buffer, if it can. */
export function findDetach(): Detach | undefined {
  found ??= { detach: firstThatDetaches([byTransfer, byClone], () => new ArrayBuffer(1)) };
  return found.detach;
}

/**
 * Lends a copy of `bytes` to `fn`, and revokes it when that ends. With `write`, the copy goes back into `bytes` if `fn`
 * returns. A result that may be a view of the copy must be read inside `fn`. Throws `not-allowed` if `fn` transferred
 * the copy's buffer.
 */
export function lendCopy<T>(bytes: Uint8Array, access: Access, fn: (view: Bytes) => T): T {
  const detach = findDetach();
  checkStack(WARM_STACK);
  const { length } = bytes;
  const copy = allocatePinned(length);
  const { buffer } = copy;
  try {
    copy.set(bytes);
    // The borrower gets a view of its own, so that nothing that it does to that object can stop the wipe.
    const result = fn(new Uint8Array(buffer));
    if (copy.length < length) {
      throw new HardbytesError('not-allowed', 'the buffer of a lent view was transferred: transfer a copy');
    }
    if (access === 'write' && length > 0) bytes.set(copy);
    return result;
  } finally {
    if (copy.length > 0) copy.fill(0);
    try {
      detach?.(buffer);
    } catch {
      // A native call can forbid detaching a buffer. The view then stays, and holds zeros.
    }
  }
}
