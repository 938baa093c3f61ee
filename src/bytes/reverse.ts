// Changes of byte order. Unlike the methods of `Uint8Array` and `Buffer`, they leave their input as it is.

import type { Bytes, BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { apartFrom, copy, type OutOptions, secondAt, unary } from './operands.ts';
import { transform, transformInStep } from './transform.ts';

/**
 * Returns the bytes from last to first, in a new array or in `out`.
 *
 * @example
 * ```ts
 * import { hex, reverse } from 'hardbytes';
 *
 * console.log(hex.encode(reverse(hex.decode('010203')))); // 030201
 * ```
 */
export function reverse<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return unary(bytes, options, (given, target) =>
    apartFrom(target, given, false, (source) =>
      transform(target, ({ memory, kernel }, start, count) => {
        const second = secondAt(count);
        copy(memory, second, source, source.length - start - count, count);
        kernel.reverse(second, count);
      }),
    ),
  );
}

function swap<Out extends BytesLike>(bytes: BytesLike, width: number, options?: OutOptions<Out>): Out {
  return unary(bytes, options, (source, target) => {
    if (source.length % width !== 0) {
      throw new HardbytesError(
        'invalid-length',
        `the last word is cut short: give a multiple of ${width} bytes`,
      );
    }
    transformInStep(source, target, (kernel, count) => kernel.swap(count, width));
  });
}

/**
 * Reverses the bytes of each 16-bit word, into a new array or `out`. Throws `invalid-length` for a partial word.
 *
 * @example
 * ```ts
 * import { hex, swap16 } from 'hardbytes';
 *
 * console.log(hex.encode(swap16(hex.decode('0102030405060708')))); // 0201040306050807
 * ```
 */
export function swap16<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return swap(bytes, 2, options);
}

/**
 * Reverses the bytes of each 32-bit word, into a new array or `out`. Throws `invalid-length` for a partial word.
 *
 * @example
 * ```ts
 * import { hex, swap32 } from 'hardbytes';
 *
 * console.log(hex.encode(swap32(hex.decode('0102030405060708')))); // 0403020108070605
 * ```
 */
export function swap32<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return swap(bytes, 4, options);
}

/**
 * Reverses the bytes of each 64-bit word, into a new array or `out`. Throws `invalid-length` for a partial word.
 *
 * @example
 * ```ts
 * import { hex, swap64 } from 'hardbytes';
 *
 * console.log(hex.encode(swap64(hex.decode('0102030405060708')))); // 0807060504030201
 * ```
 */
export function swap64<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return swap(bytes, 8, options);
}
