// Shifts and rotations of a big-endian number. Time depends on the length and the count, and not on the bytes.

import { checkInteger } from '../core/arguments.ts';
import type { Bytes, BytesLike } from '../core/bytes.ts';
import { apartFrom, copyPadded, copyRepeated, type OutOptions, unary } from './operands.ts';
import { transform } from './transform.ts';

/** Fills `target` with the bits that start `offset` bits from the left end of `source`, as `extend` continues it. */
export function readBits(
  source: Uint8Array,
  offset: number,
  extend: typeof copyPadded,
  target: Uint8Array,
): void {
  const whole = Math.floor(offset / 8);
  const bits = offset - 8 * whole;
  apartFrom(target, source, false, (bytes) =>
    transform(target, ({ memory, kernel }, start, count) => {
      extend(memory, 0, bytes, start + whole, count + 1);
      if (bits !== 0) kernel.shift(count, bits);
    }),
  );
}

function shift<Out extends BytesLike>(bytes: BytesLike, leftward: number, options?: OutOptions<Out>): Out {
  return unary(bytes, options, (source, target) => {
    const width = 8 * source.length;
    readBits(source, Math.max(-width, Math.min(width, leftward)), copyPadded, target);
  });
}

function rotate<Out extends BytesLike>(bytes: BytesLike, leftward: number, options?: OutOptions<Out>): Out {
  return unary(bytes, options, (source, target) => {
    const width = 8 * source.length;
    if (width > 0) readBits(source, (leftward % width) + width, copyRepeated, target);
  });
}

/**
 * Shifts toward the first byte, into a new array or `out`. The width stays the same, and zeros are shifted in.
 *
 * @example
 * ```ts
 * import { hex, shiftLeft } from 'hardbytes';
 *
 * console.log(hex.encode(shiftLeft(hex.decode('1234'), 4))); // 2340
 * ```
 */
export function shiftLeft<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  bits: number,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return shift(bytes, checkInteger(bits, 'bits'), options);
}

/**
 * Shifts toward the last byte, into a new array or `out`. The width stays the same, and zeros are shifted in.
 *
 * @example
 * ```ts
 * import { hex, shiftRight } from 'hardbytes';
 *
 * console.log(hex.encode(shiftRight(hex.decode('1234'), 4))); // 0123
 * ```
 */
export function shiftRight<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  bits: number,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return shift(bytes, 0 - checkInteger(bits, 'bits'), options);
}

/**
 * Rotates toward the first byte, into a new array or `out`. `bits` may exceed the width.
 *
 * @example
 * ```ts
 * import { hex, rotateLeft } from 'hardbytes';
 *
 * console.log(hex.encode(rotateLeft(hex.decode('1234'), 4))); // 2341
 * ```
 */
export function rotateLeft<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  bits: number,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return rotate(bytes, checkInteger(bits, 'bits'), options);
}

/**
 * Rotates toward the last byte, into a new array or `out`. `bits` may exceed the width.
 *
 * @example
 * ```ts
 * import { hex, rotateRight } from 'hardbytes';
 *
 * console.log(hex.encode(rotateRight(hex.decode('1234'), 4))); // 4123
 * ```
 */
export function rotateRight<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  bits: number,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return rotate(bytes, 0 - checkInteger(bits, 'bits'), options);
}
