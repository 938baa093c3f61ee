// These tests use the built package, since a worker loads its module from disk.

import { HardbytesError, setBackend } from 'hardbytes';
import { afterAll, beforeAll, describe } from 'vitest';
import { seededBytes } from '../../bench/random.ts';

/** The length from which workers are used. */
export const MiB = 0x10_0000;

export const shared = (length, offset = 0) => new Uint8Array(new SharedArrayBuffer(offset + length), offset);

export function sharedBytes(length, seed = 1, offset = 0) {
  const bytes = shared(length, offset);
  bytes.set(seededBytes(length, seed));
  return bytes;
}

export const same = (a, b) => Buffer.compare(a, b) === 0;

/** What a call gave, or the `HardbytesError` that it threw, in a form that compares. */
export async function outcome(call) {
  try {
    return await call();
  } catch (error) {
    if (!(error instanceof HardbytesError)) throw error;
    return { code: error.code, position: error.position, message: error.message };
  }
}

/** As `onEveryBackend`, for the built package. */
export function onEveryBuiltBackend(name, body) {
  describe.each(['portable', 'simd', 'auto'])(`${name} [%s]`, (backend) => {
    beforeAll(() => setBackend(backend));
    afterAll(() => setBackend('auto'));
    body(backend);
  });
}
