// Operations on large arrays of shared memory, split among worker threads.

import { xor } from '../bytes/bitwise.ts';
import { equals } from '../bytes/compare.ts';
import { outputFor } from '../bytes/operands.ts';
import { MAX_BYTES } from '../core/allocate.ts';
import { checkOptions } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import { runOnThreads, THREADS_FROM } from './pool.ts';
import { asShared, checkApart } from './shared.ts';

function allocateShared(length: number): Uint8Array {
  try {
    if (length <= MAX_BYTES) return new Uint8Array(new SharedArrayBuffer(length));
  } catch {
    // Out of memory, which has the same fix.
  }
  throw new HardbytesError(
    'too-long',
    `the result is over the limit of ${MAX_BYTES} bytes, or of memory: pass out`,
  );
}

/**
 * Runs `xor` on worker threads, and resolves to `out` or to a new shared array. All the arrays must view shared memory
 * and have one length. `out` may be exactly the bytes of an operand, but may not overlap one otherwise. Rejects with
 * `invalid-length`, `invalid-argument`, `unsupported` if a worker cannot start, or `cancelled`, with `out` zeroed, if
 * one dies.
 *
 * @example
 * ```ts
 * import { xorAsync } from 'hardbytes/parallel';
 *
 * const shared = (length: number) => new Uint8Array(new SharedArrayBuffer(length));
 * const data = shared(4_000_000).fill(0x0f);
 * const mask = shared(4_000_000).fill(0xff);
 *
 * await xorAsync(data, mask, { out: data });
 * data[0]; // 0xf0
 * ```
 */
export async function xorAsync<Out extends Uint8Array = Uint8Array>(
  a: Uint8Array,
  b: Uint8Array,
  options?: { readonly out?: Out | undefined },
): Promise<NoInfer<Out>> {
  const { out } = checkOptions(options, ['out']);
  const [x, y] = [asShared(a, 'a'), asShared(b, 'b')];
  if (x.length !== y.length) {
    throw new HardbytesError(
      'invalid-length',
      `the operands hold ${x.length} and ${y.length} bytes: make them equal`,
    );
  }
  const target = out === undefined ? allocateShared(x.length) : outputFor(asShared(out, 'out'), x.length);
  // At one offset, a byte is read and written by the same thread.
  if (x.byteOffset !== target.byteOffset) checkApart(x, 'a', target);
  if (y.byteOffset !== target.byteOffset) checkApart(y, 'b', target);

  if (x.length < THREADS_FROM) xor(x, y, { out: target });
  else await runOnThreads({ kind: 'xor', a: x, b: y, out: target }, target);
  return (out ?? target) as Out;
}

/**
 * Runs `equals` on worker threads, for views of shared memory. It reads every byte, wherever they differ, and unequal
 * lengths give `false`. Rejects with `invalid-argument`, `unsupported` if a worker cannot start, or `cancelled` if one
 * dies.
 *
 * @example
 * ```ts
 * import { equalsAsync } from 'hardbytes/parallel';
 *
 * const shared = (length: number) => new Uint8Array(new SharedArrayBuffer(length));
 * await equalsAsync(shared(4_000_000), shared(4_000_000)); // true
 * ```
 */
export async function equalsAsync(a: Uint8Array, b: Uint8Array): Promise<boolean> {
  const [x, y] = [asShared(a, 'a'), asShared(b, 'b')];
  if (x.length !== y.length || x.length < THREADS_FROM) return equals(x, y);
  return (await runOnThreads({ kind: 'equals', a: x, b: y })) === 1;
}
