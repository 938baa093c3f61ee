// Conversions to and from BigInt. They pass through hex, the one linear way in, and neither a BigInt nor that string
// can be wiped or is handled in constant time.

import { hex } from '../codecs/formats/hex.ts';
import { allocate } from '../core/allocate.ts';
import { checkChoice, checkInteger, checkOptions, invalidArgument } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { rethrowOverflow } from '../core/stack.ts';
import type { Make } from './operands.ts';
import { reverse } from './reverse.ts';

/** The option that names a byte order. */
export interface EndianOptions {
  /** Which end comes first. The default is `big`. */
  readonly endian?: 'big' | 'little' | undefined;
}

/** The options of a conversion from a BigInt. */
export interface BigIntOptions extends EndianOptions {
  /** The width in bytes. The default is the least that holds the value, and 1 for zero. */
  readonly length?: number | undefined;
}

/** V8's limit of 2^30 bits. Other engines may stop sooner. */
const MAX_BIGINT_BYTES = 0x800_0000;

function isLittle(endian: unknown): boolean {
  return endian !== undefined && checkChoice(endian, 'endian', ['big', 'little']) === 'little';
}

function tooLong(): HardbytesError {
  return new HardbytesError(
    'too-long',
    'the bytes are more than a BigInt of this engine holds: work in parts',
  );
}

function readBig(bytes: Uint8Array): bigint {
  const digits = hex.encode(bytes);
  try {
    return BigInt(`0x${digits || 0}`);
  } catch (error) {
    rethrowOverflow(error);
    // The engine's own error can quote the digits.
    throw tooLong();
  }
}

/**
 * Reads the bytes as an unsigned number: big-endian, or with `endian: 'little'` the other way. No bytes give `0n`. A
 * BigInt cannot be wiped, and nor can the hex string that it is made through. Throws `too-long` for more than a BigInt
 * holds.
 *
 * @example
 * ```ts
 * import { toBigInt } from 'hardbytes';
 *
 * const bytes = Uint8Array.of(1, 0);
 * console.log(toBigInt(bytes), toBigInt(bytes, { endian: 'little' })); // 256n 1n
 * ```
 */
export function toBigInt(bytes: BytesLike, options?: EndianOptions): bigint {
  const little = isLittle(checkOptions(options, ['endian']).endian);
  const view = asBytes(bytes, 'bytes');
  if (view.length > MAX_BIGINT_BYTES) throw tooLong();
  if (!little) return readBig(view);
  const reversed = reverse(view);
  try {
    return readBig(reversed);
  } finally {
    reversed.fill(0);
  }
}

/** {@link fromBigInt}, into zeroed bytes from `make`. */
export function fromBigIntWith(make: Make, value: bigint, options?: BigIntOptions): Bytes {
  const { length, endian } = checkOptions(options, ['length', 'endian']);
  const little = isLittle(endian);
  if (length !== undefined) checkInteger(length, 'length');
  if (typeof value !== 'bigint')
    throw invalidArgument('value must be a BigInt: convert a number with BigInt()');
  if (value < 0n) {
    throw new HardbytesError(
      'out-of-range',
      "value is negative: take its two's complement with BigInt.asUintN",
    );
  }
  const digits = value === 0n ? '' : value.toString(16);
  const needed = Math.ceil(digits.length / 2);
  const width = length ?? Math.max(1, needed);
  if (needed > width) throw new HardbytesError('out-of-range', 'value does not fit: raise length');
  const bytes = make(width);
  for (let i = 0; i < digits.length; i++) {
    const code = digits.charCodeAt(digits.length - 1 - i);
    // Letters have bit 6 set, and their low four bits are 9 short of their value.
    bytes[little ? i >> 1 : width - 1 - (i >> 1)] |= ((code & 15) + 9 * (code >> 6)) << (4 * (i & 1));
  }
  return bytes;
}

/**
 * Writes `value` into a new array: big-endian, or with `endian: 'little'` the other way. It is padded with zeros to
 * `length`, which by default is the fewest bytes that hold it, and at least one. Throws `out-of-range` if it is
 * negative or does not fit.
 *
 * @example
 * ```ts
 * import { fromBigInt, hex } from 'hardbytes';
 *
 * console.log(hex.encode(fromBigInt(258n))); // 0102
 * console.log(hex.encode(fromBigInt(258n, { length: 4, endian: 'little' }))); // 02010000
 * ```
 */
export function fromBigInt(value: bigint, options?: BigIntOptions): Bytes {
  return fromBigIntWith(allocate, value, options);
}
