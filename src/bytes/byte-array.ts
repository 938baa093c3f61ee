// `ByteArray`: the ways to make one and to read it out. Its storage is in byte-store.ts, and its arithmetic in byte-math.ts.

import { binary } from '../codecs/formats/binary.ts';
import { hex } from '../codecs/formats/hex.ts';
import { allocatePinned } from '../core/allocate.ts';
import { checkInteger, checkOptions, checkString } from '../core/arguments.ts';
import { asBytes, asText, type Bytes, type BytesLike, VIEW } from '../core/bytes.ts';
import { type Codec, checkCodec, type EncodedText, isOwn } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import { type Access, lendCopy } from '../core/revoke.ts';
import { type TextOptions, utf8 } from '../text/utf8.ts';
import { type BigIntOptions, type EndianOptions, fromBigIntWith, toBigInt } from './bigint.ts';
import { ByteMath } from './byte-math.ts';
import { build } from './byte-store.ts';
import { compare, endsWith, equals, startsWith } from './compare.ts';
import { concatWith, listOf, type Parts } from './concat.ts';
import { fillRandom } from './fill.ts';
import { digitBits, readLiteral, withoutSeparators } from './literal.ts';
import { checkRange, copy, isLeft, type Make, type RangeOptions, type SideOptions } from './operands.ts';
import { chunksWith, indexOf, lastIndexOf, type PieceOptions, splitWith } from './search.ts';

/** Which part of a source to copy, and how to pad it. `side` is where bytes are added or dropped. */
export interface PartOptions extends RangeOptions, SideOptions {
  /** The length to pad or cut to. */
  readonly length?: number | undefined;
  /** The byte to pad with. The default is 0. */
  readonly fill?: number | undefined;
}

function copyNumbers(
  target: Uint8Array,
  at: number,
  source: readonly unknown[],
  start: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) {
    const value = source[start + i];
    if (typeof value !== 'number' || (value & 0xff) !== value) {
      throw new HardbytesError(
        'invalid-argument',
        'each byte must be a whole number from 0 to 255',
        start + i,
      );
    }
    target[at + i] = value;
  }
}

/** Copies a part of `source` into zeroed bytes from `make`. */
function copyPart(make: Make, source: BytesLike | readonly number[], options?: PartOptions): void {
  const {
    start,
    end,
    length,
    side,
    fill = 0,
  } = checkOptions(options, ['start', 'end', 'length', 'side', 'fill']);
  const left = isLeft(side);
  checkInteger(fill, 'fill', 0, 0xff);
  const items = Array.isArray(source) ? source : asBytes(source, 'source');
  const [from, to] = checkRange(start, end, items.length);
  const width = length === undefined ? to - from : checkInteger(length, 'length');
  const count = Math.min(width, to - from);
  const target = make(width);
  if (width > count) target.fill(fill);
  const [at, first] = left ? [width - count, to - count] : [0, from];
  if (Array.isArray(items)) copyNumbers(target, at, items, first, count);
  else copy(target, at, items, first, count);
}

function cut(bytes: Uint8Array, start: number, end: number): ByteArray {
  return ByteArray.from(bytes, { start, end });
}

/** A codec of the caller's own gets a copy that is revoked afterwards, so that it keeps no way into the storage. */
function showTo<T>(codec: Codec, bytes: Uint8Array, access: Access, use: (view: Uint8Array) => T): T {
  return isOwn(codec) ? use(bytes) : lendCopy(bytes, access, use);
}

/**
 * A growable array of bytes, whose storage the garbage collector never moves. It wipes the bytes that it drops or
 * moves, and prints only its length. Every function of this library accepts one. It is not a `Uint8Array`, so give
 * other APIs `view()` or `toBytes()`.
 *
 * The operations of `hardbytes/bytes` are its methods too, with the same options except `out`. A plain name returns a
 * new `ByteArray`, and a name that ends in `InPlace` changes this one and returns it. After `wipe()` or the end of a
 * `using` block, any use of the contents throws `wiped`.
 *
 * @example
 * ```ts
 * import { ByteArray } from 'hardbytes';
 *
 * using message = ByteArray.fromHex('0102').append(3).resize(4, { side: 'left' });
 * console.log(message); // ByteArray(4 bytes)
 * console.log(message.toHex()); // 00010203
 *
 * using masked = message.xor(0xff);
 * masked.reverseInPlace();
 * console.log(masked.toHex()); // fcfdfeff
 * ```
 */
export class ByteArray extends ByteMath {
  /**
   * Copies bytes, or a list of numbers from 0 to 255. `start` and `end` choose a part. `length` pads it with `fill` (0
   * by default) or cuts it, at the end or with `side: 'left'` at the start. Throws `invalid-argument` or
   * `out-of-range`.
   *
   * @example
   * ```ts
   * import { ByteArray } from 'hardbytes';
   *
   * console.log(ByteArray.from([1, 2, 3], { start: 1 }).toHex()); // 0203
   * console.log(ByteArray.from([1, 2, 3], { length: 5, side: 'left' }).toHex()); // 0000010203
   * ```
   */
  static from(source: BytesLike | readonly number[], options?: PartOptions): ByteArray {
    return build(ByteArray, (make) => copyPart(make, source, options));
  }

  /**
   * Makes an array of these numbers, each from 0 to 255. Throws `invalid-argument` with the position of any other.
   *
   * @example
   * ```ts
   * import { ByteArray } from 'hardbytes';
   *
   * console.log(ByteArray.of(1, 2, 255).toHex()); // 0102ff
   * ```
   */
  static of(...bytes: number[]): ByteArray {
    return ByteArray.from(bytes);
  }

  /**
   * Decodes `text` straight into the storage of a new array. Throws what the codec throws.
   *
   * @example
   * ```ts
   * import { base64, ByteArray } from 'hardbytes';
   *
   * console.log(ByteArray.decode(base64, 'AQID').toHex()); // 010203
   * ```
   */
  static decode(codec: Codec, text: EncodedText): ByteArray {
    checkCodec(codec);
    const source = typeof text === 'string' ? text : asBytes(text, 'text');
    const array = ByteArray.zeros(codec.maxDecodedLength(source.length));
    try {
      const count = showTo(codec, array[VIEW](), 'write', (out) => codec.decodeInto(source, out));
      return array.truncate(checkInteger(count, 'the count that the codec wrote', 0, array.length));
    } catch (error) {
      array.wipe();
      throw error;
    }
  }

  /**
   * Reads pairs of hex digits. A prefix, a separator or an odd digit is an error.
   *
   * @example
   * ```ts
   * import { ByteArray } from 'hardbytes';
   *
   * console.log(ByteArray.fromHex('c0ffee').get(1)); // 255
   * ```
   */
  static fromHex(text: EncodedText): ByteArray {
    return ByteArray.decode(hex, text);
  }

  /** Reads eight binary digits for each byte, with an optional `_` between any two. */
  static fromBinary(text: EncodedText): ByteArray {
    return withoutSeparators(asText(text), (digits) => ByteArray.decode(binary, digits));
  }

  /**
   * Copies `text` as UTF-8. Throws `invalid-character` for a lone surrogate, unless `lossy` is set.
   *
   * @example
   * ```ts
   * import { ByteArray } from 'hardbytes';
   *
   * console.log(ByteArray.fromText('né').toHex()); // 6ec3a9
   * ```
   */
  static fromText(text: string, options?: TextOptions): ByteArray {
    return build(ByteArray, (make) => utf8.toBytesInto(text, make(utf8.byteLength(text, options)), options));
  }

  /**
   * Reads a number that starts with `0x`, `0b` or `0o`, in either case, and takes any other text as UTF-8. A `_` may
   * stand before any digit, and leading zeros count toward the width. It guesses, so keep it for literals in your own
   * code. Throws `invalid-character` for a bad digit after a prefix.
   *
   * @example
   * ```ts
   * import { ByteArray } from 'hardbytes';
   *
   * console.log(ByteArray.parse('0x_dead_beef').toHex()); // deadbeef
   * console.log(ByteArray.parse('0x001').toHex()); // 0001
   * console.log(ByteArray.parse('0o377').toHex()); // ff
   * console.log(ByteArray.parse('ff').toHex()); // 6666
   * ```
   */
  static parse(text: string): ByteArray {
    const bits = digitBits(checkString(text, 'text'));
    return bits === 0 ? ByteArray.fromText(text) : build(ByteArray, (make) => readLiteral(make, text, bits));
  }

  /**
   * Writes `value` as the function `fromBigInt` does. Throws `out-of-range` if it is negative or does not fit.
   *
   * @example
   * ```ts
   * import { ByteArray } from 'hardbytes';
   *
   * console.log(ByteArray.fromBigInt(258n, { length: 4 }).toHex()); // 00000102
   * ```
   */
  static fromBigInt(value: bigint, options?: BigIntOptions): ByteArray {
    return build(ByteArray, (make) => fromBigIntWith(make, value, options));
  }

  /**
   * Makes an array of `length` bytes from `crypto.getRandomValues`.
   *
   * @example
   * ```ts
   * import { ByteArray } from 'hardbytes';
   *
   * using nonce = ByteArray.random(12);
   * console.log(nonce); // ByteArray(12 bytes)
   * ```
   */
  static random(length: number): ByteArray {
    return build(ByteArray, (make) => fillRandom(make(length)));
  }

  /**
   * Makes an array of `length` zeros.
   *
   * @example
   * ```ts
   * import { ByteArray } from 'hardbytes';
   *
   * console.log(ByteArray.zeros(3).set(1, 0xff).toHex()); // 00ff00
   * ```
   */
  static zeros(length: number): ByteArray {
    return build(ByteArray, (make) => make(length));
  }

  /** Makes an array of `length` copies of `byte`. */
  static filled(length: number, byte: number): ByteArray {
    checkInteger(byte, 'byte', 0, 0xff);
    return build(ByteArray, (make) => make(length).fill(byte));
  }

  /** Copies the parts, given one by one or as a list, end to end. */
  static concat(...parts: Parts): ByteArray {
    return build(ByteArray, (make) => concatWith(make, parts));
  }

  /** A copy with its own storage. */
  clone(): ByteArray {
    return ByteArray.from(this);
  }

  /** A copy of the bytes from `start` to `end`. Throws `out-of-range`. */
  slice(start?: number, end?: number): ByteArray {
    return ByteArray.from(this, { start, end });
  }

  /** A copy of this array followed by the parts. `append` is the form in place. */
  concat(...parts: Parts): ByteArray {
    return ByteArray.concat([this, ...listOf(parts)]);
  }

  /** Copies of the pieces between each `separator`, empty ones too. */
  split(separator: BytesLike, options?: PieceOptions): ByteArray[] {
    return splitWith(cut, this, separator, options);
  }

  /** Copies of each `size` bytes in turn. The last may be shorter. */
  chunks(size: number, options?: PieceOptions): ByteArray[] {
    return chunksWith(cut, this, size, options);
  }

  /** Whether `other` holds the same bytes, in time that depends on the lengths alone. */
  equals(other: BytesLike): boolean {
    return equals(this, other);
  }

  /** -1, 0 or 1 as this sorts before, with or after `other`, in time that depends on the lengths alone. */
  compare(other: BytesLike): -1 | 0 | 1 {
    return compare(this, other);
  }

  /** Whether it starts with `prefix`, in time that depends on the lengths alone. */
  startsWith(prefix: BytesLike): boolean {
    return startsWith(this, prefix);
  }

  /** Whether it ends with `suffix`, in time that depends on the lengths alone. */
  endsWith(suffix: BytesLike): boolean {
    return endsWith(this, suffix);
  }

  /** The index of the first match of `needle`, or -1. Its time depends on the contents. */
  indexOf(needle: BytesLike | number, options?: RangeOptions): number {
    return indexOf(this, needle, options);
  }

  /** The index of the last match of `needle`, or -1. Its time depends on the contents. */
  lastIndexOf(needle: BytesLike | number, options?: RangeOptions): number {
    return lastIndexOf(this, needle, options);
  }

  /** Copies the bytes into a `Uint8Array` that the garbage collector never moves. Wiping that copy is up to you. */
  toBytes(): Bytes {
    return concatWith(allocatePinned, [this]);
  }

  /** The bytes as the text of `codec`. A string cannot be wiped. */
  encode(codec: Codec): string {
    const text = showTo(checkCodec(codec), this[VIEW](), 'read', (bytes) => codec.encode(bytes));
    return checkString(text, 'the text that the codec wrote');
  }

  /** The bytes as lower-case hex. A string cannot be wiped. */
  toHex(): string {
    return hex.encode(this);
  }

  /** The bytes as an unsigned number, which cannot be wiped. */
  toBigInt(options?: EndianOptions): bigint {
    return toBigInt(this, options);
  }

  /** Up to 8 bytes as an unsigned number. Throws `too-long` for more, even if they start with zeros. */
  toUint64(options?: EndianOptions): bigint {
    if (this.length > 8) {
      throw new HardbytesError(
        'too-long',
        'a 64-bit number has at most 8 bytes: use slice first, or toBigInt',
      );
    }
    return toBigInt(this, options);
  }
}
