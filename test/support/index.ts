import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { HardbytesError } from '../../src/core/errors.ts';
import { setBackend } from '../../src/engine/backend.ts';
import { heap, SCRATCH_SIZE } from '../../src/engine/window.ts';

export { seededBytes } from '../../bench/random.ts';

const CLEAN = Buffer.alloc(SCRATCH_SIZE);

export const scratchIsClean = () => heap.length === 0 || CLEAN.equals(heap.subarray(0, SCRATCH_SIZE));

/** Runs the tests in `body` once for each back end, and checks after each that the window was wiped. */
export function onEveryBackend(name, body) {
  describe.each(['portable', 'simd', 'auto'])(`${name} [%s]`, (backend) => {
    beforeAll(() => setBackend(backend));
    afterAll(() => setBackend('auto'));
    afterEach(() => {
      if (!scratchIsClean()) throw new Error('the kernel window was not wiped');
    });
    body(backend);
  });
}

const vectorFolder = process.env.HARDBYTES_VECTORS;

/** A test that needs public vectors, and is reported as skipped without them. Read them inside its body. */
export const conformance = it.skipIf(!vectorFolder);
export const vectorText = (path) => readFileSync(join(vectorFolder, path), 'utf8');
export const vectors = (path) => JSON.parse(vectorText(path));

export const fromHex = (text) => new Uint8Array(Buffer.from(text, 'hex'));
export const toHex = (bytes) => Buffer.from(bytes).toString('hex');
export const ascii = (text) => new Uint8Array(Buffer.from(text, 'latin1'));

/** The `HardbytesError` that `fn` throws. Anything else, or no throw, fails the test. */
export function errorOf(fn) {
  try {
    fn();
  } catch (error) {
    if (error instanceof HardbytesError) return error;
    throw error;
  }
  throw new Error('expected a HardbytesError, but nothing was thrown');
}

/** Asserts the code of the error that `fn` throws and, if given, its position. */
export function expectError(fn, code, position) {
  const error = errorOf(fn);
  expect(error.code).toBe(code);
  if (position !== undefined) expect(error.position).toBe(position);
  return error;
}
