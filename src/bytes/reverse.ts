// Changes of byte order. Unlike the methods of `Uint8Array` and `Buffer`, they leave their input as it is.

import type { Bytes, BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { apartFrom, copy, type OutOptions, secondAt, unary } from './operands.ts';
import { transform, transformInStep } from './transform.ts';

/** The bytes from last to first, in a new array or `out`. */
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

/** Reverses the bytes of each 16-bit word, into a new array or `out`. Throws `invalid-length` for a part of a word. */
export function swap16<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return swap(bytes, 2, options);
}

/** Reverses the bytes of each 32-bit word, into a new array or `out`. Throws `invalid-length` for a part of a word. */
export function swap32<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return swap(bytes, 4, options);
}

/** Reverses the bytes of each 64-bit word, into a new array or `out`. Throws `invalid-length` for a part of a word. */
export function swap64<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return swap(bytes, 8, options);
}
