// Detaches an ArrayBuffer, so that every view of it has length 0.

import { passes } from '../engine/buffer.ts';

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
  return ways.find((detach) =>
    passes(() => {
      const buffer = sample();
      detach(buffer);
      return buffer.byteLength === 0;
    }),
  );
}

/** How this engine detaches an ordinary buffer, if it can. */
export function findDetach(): Detach | undefined {
  return firstThatDetaches([byTransfer, byClone], () => new ArrayBuffer(1));
}
