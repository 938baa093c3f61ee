// Regrouping of bits, most significant first. The loops depend on lengths alone.

import { allocate } from '../../core/allocate.ts';
import { checkFlag, checkInteger, checkOptions, invalidArgument } from '../../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike, isBytesLike } from '../../core/bytes.ts';
import { type Advice, detailedError, HardbytesError } from '../../core/errors.ts';
import type { Parts } from './read.ts';

/** Whole numbers below 32, one an element. */
export type Symbols = BytesLike | readonly number[];

/** The symbols that `byteCount` bytes fill. */
export function symbolCount(byteCount: number): number {
  return Math.ceil((byteCount * 8) / 5);
}

/** The whole bytes in `count` symbols. */
export function byteCount(count: number): number {
  return Math.floor((count * 5) / 8);
}

/**
 * Fills `count` places of `out` with the bits of `values` in groups of `to`. It adds zeros, or drops what
 * is left, to fit.
 */
export function regroup(
  values: Uint8Array,
  from: number,
  to: number,
  out: Uint8Array,
  count = out.length,
): Uint8Array {
  let pending = 0;
  let bits = 0;
  let next = 0;
  for (let i = 0; i < count; i++) {
    for (; bits < to; bits += from)
      pending = ((pending << from) | (next < values.length ? values[next++] : 0)) & 0xffff;
    bits -= to;
    out[i] = (pending >> bits) & ((1 << to) - 1);
  }
  return out;
}

/**
 * Throws unless the bits that do not fill a group of `to` are zero and fewer than `from`. `offset` places
 * the error.
 */
export function checkPadding(
  values: Uint8Array,
  from: number,
  to: number,
  offset = 0,
  advice?: Advice,
): void {
  const spare = (values.length * from) % to;
  const last = values.length - 1;
  if (spare >= from) {
    const problem = 'the data ends in a whole group of padding';
    throw detailedError('invalid-padding', { problem, advice }, offset + last);
  }
  if (spare > 0 && (values[last] & ((1 << spare) - 1)) !== 0) {
    throw detailedError(
      'invalid-padding',
      { problem: 'the padding bits are not zero', advice },
      offset + last,
    );
  }
}

/** The length of `symbols`, so that too many can be refused before any is read. {@link asGroups} refuses a wrong type. */
export function countOf(symbols: unknown): number {
  if (Array.isArray(symbols)) return symbols.length;
  return isBytesLike(symbols) ? asBytes(symbols, 'symbols').length : 0;
}

/** Views or copies the argument called `name`, whose elements must fit `bits` bits. Throws `out-of-range`. */
export function asGroups(value: unknown, name: string, bits = 5): Uint8Array {
  if (!Array.isArray(value) && !isBytesLike(value)) {
    throw invalidArgument(`${name} must be a Uint8Array or an array of numbers`);
  }
  const values: ArrayLike<number> = Array.isArray(value) ? value : asBytes(value, name);
  const { length } = values;
  // An array may answer differently each time, so each element is read once.
  const copy = Array.isArray(values) ? allocate(length) : undefined;
  const bound = 1 << bits;
  for (let i = 0; i < length; i++) {
    const group = values[i];
    if (!Number.isInteger(group) || group < 0 || group >= bound) {
      throw new HardbytesError('out-of-range', `${name} must hold whole numbers from 0 to ${bound - 1}`, i);
    }
    if (copy !== undefined) copy[i] = group;
  }
  return copy ?? (values as Uint8Array);
}

/** Options of {@link regroupBits}. */
export interface RegroupOptions {
  /** The bits in each value given, 1 to 8. */
  readonly from: number;
  /** The bits in each value returned, 1 to 8. */
  readonly to: number;
  /** Fill a last partial group with zeros. Otherwise it is dropped, and must be such padding. Default: `from > to`. */
  readonly padding?: boolean;
}

/**
 * Copies `values` into groups of another width, most significant bit first. Throws `out-of-range` or
 * `invalid-padding`.
 *
 * @example
 * ```ts
 * import { regroupBits } from 'hardbytes/bech32';
 *
 * regroupBits([0xab], { from: 8, to: 4 }); // 10, 11
 * ```
 */
export function regroupBits(values: BytesLike | readonly number[], options: RegroupOptions): Bytes {
  const given = checkOptions(options, ['from', 'to', 'padding']);
  const from = checkInteger(given.from, 'from', 1, 8);
  const to = checkInteger(given.to, 'to', 1, 8);
  const padding = checkFlag(given.padding, 'padding', from > to);
  const groups = asGroups(values, 'values', from);
  if (!padding) checkPadding(groups, from, to);
  const out = allocate((padding ? Math.ceil : Math.floor)((groups.length * from) / to));
  regroup(groups, from, to, out);
  return out;
}

/**
 * Copies `bytes` into 5-bit symbols, and pads the last with zeros.
 *
 * @example
 * ```ts
 * import { bytesToSymbols } from 'hardbytes/bech32';
 *
 * bytesToSymbols(Uint8Array.of(0xff)); // 31, 28
 * ```
 */
export function bytesToSymbols(bytes: BytesLike): Bytes {
  const source = asBytes(bytes, 'bytes');
  return regroup(source, 8, 5, allocate(symbolCount(source.length))) as Bytes;
}

/** The bytes of valid `symbols`, in a new array. `offset` and `advice` go into an `invalid-padding` error. */
export function packSymbols(symbols: Uint8Array, offset = 0, advice?: Advice): Bytes {
  checkPadding(symbols, 5, 8, offset, advice);
  return regroup(symbols, 5, 8, allocate(byteCount(symbols.length))) as Bytes;
}

/**
 * Copies 5-bit symbols into bytes. Throws `out-of-range`, or `invalid-padding` unless what is left over is up to four
 * zero bits.
 *
 * @example
 * ```ts
 * import { symbolsToBytes } from 'hardbytes/bech32';
 *
 * symbolsToBytes([31, 28]); // 255
 * ```
 */
export function symbolsToBytes(symbols: Symbols): Bytes {
  return packSymbols(asGroups(symbols, 'symbols'));
}

/** A decoded string. */
export interface Bech32Bytes {
  /** In lower case. */
  readonly prefix: string;
  readonly bytes: Bytes;
}

/** A decoded string, as 5-bit symbols without the checksum. */
export interface Bech32Symbols {
  /** In lower case. */
  readonly prefix: string;
  readonly symbols: Bytes;
}

/** The advice for data that is not whole bytes. */
export const NOT_BYTES: Advice = {
  about: 'decodeSymbols',
  text: 'read an address with segwit.decode, and other data with decodeSymbols',
};

export function toBytes({ prefix, start, symbols }: Parts): Bech32Bytes {
  return { prefix, bytes: packSymbols(symbols, start, NOT_BYTES) };
}

export function toSymbols({ prefix, symbols }: Parts): Bech32Symbols {
  const copy = allocate(symbols.length);
  copy.set(symbols);
  return { prefix, symbols: copy };
}
