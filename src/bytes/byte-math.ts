import { checkOptions } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike, VIEW } from '../core/bytes.ts';
import {
  extractBits,
  extractedLength,
  getBit,
  leadingZeros,
  popCount,
  setBit,
  trailingZeros,
} from './bits.ts';
import { type AlignOptions, and, nand, negate, not, or, xor } from './bitwise.ts';
import { ByteStore, build } from './byte-store.ts';
import type { SideOptions } from './operands.ts';
import { reverse, swap16, swap32, swap64 } from './reverse.ts';
import { rotateLeft, rotateRight, shiftLeft, shiftRight } from './shift.ts';

/**
 * The part of `ByteArray` that offers the operations on bits as methods. Each throws what its function throws. A plain
 * name gives a new array in pinned storage; a name that ends in `InPlace` changes this array and returns it.
 */
export abstract class ByteMath extends ByteStore {
  /** `this ^ other`, in a new array. */
  xor(other: BytesLike | number, options?: AlignOptions): this {
    return this.#combined(xor, other, options);
  }

  /** Becomes `this ^ other`. It grows to the length of a longer, aligned operand. */
  xorInPlace(other: BytesLike | number, options?: AlignOptions): this {
    return this.#combine(xor, other, options);
  }

  /** `this & other`, in a new array. */
  and(other: BytesLike | number, options?: AlignOptions): this {
    return this.#combined(and, other, options);
  }

  /** Becomes `this & other`. It grows to the length of a longer, aligned operand. */
  andInPlace(other: BytesLike | number, options?: AlignOptions): this {
    return this.#combine(and, other, options);
  }

  /** `this | other`, in a new array. */
  or(other: BytesLike | number, options?: AlignOptions): this {
    return this.#combined(or, other, options);
  }

  /** Becomes `this | other`. It grows to the length of a longer, aligned operand. */
  orInPlace(other: BytesLike | number, options?: AlignOptions): this {
    return this.#combine(or, other, options);
  }

  /** `~(this & other)`, in a new array. */
  nand(other: BytesLike | number, options?: AlignOptions): this {
    return this.#combined(nand, other, options);
  }

  /** Becomes `~(this & other)`. It grows to the length of a longer, aligned operand. */
  nandInPlace(other: BytesLike | number, options?: AlignOptions): this {
    return this.#combine(nand, other, options);
  }

  /** Every bit flipped, in a new array. */
  not(): this {
    return this.#derived(this.length, (out) => not(this, { out }));
  }

  /** Flips every bit. */
  notInPlace(): this {
    return not(this, { out: this });
  }

  /** The two's complement, in a new array. */
  negate(): this {
    return this.#derived(this.length, (out) => negate(this, { out }));
  }

  /** Becomes its two's complement. */
  negateInPlace(): this {
    return negate(this, { out: this });
  }

  /** Shifted toward the first byte, in a new array. */
  shiftLeft(bits: number): this {
    return this.#derived(this.length, (out) => shiftLeft(this, bits, { out }));
  }

  /** Shifts toward the first byte. */
  shiftLeftInPlace(bits: number): this {
    return shiftLeft(this, bits, { out: this });
  }

  /** Shifted toward the last byte, in a new array. */
  shiftRight(bits: number): this {
    return this.#derived(this.length, (out) => shiftRight(this, bits, { out }));
  }

  /** Shifts toward the last byte. */
  shiftRightInPlace(bits: number): this {
    return shiftRight(this, bits, { out: this });
  }

  /** Rotated toward the first byte, in a new array. */
  rotateLeft(bits: number): this {
    return this.#derived(this.length, (out) => rotateLeft(this, bits, { out }));
  }

  /** Rotates toward the first byte. */
  rotateLeftInPlace(bits: number): this {
    return rotateLeft(this, bits, { out: this });
  }

  /** Rotated toward the last byte, in a new array. */
  rotateRight(bits: number): this {
    return this.#derived(this.length, (out) => rotateRight(this, bits, { out }));
  }

  /** Rotates toward the last byte. */
  rotateRightInPlace(bits: number): this {
    return rotateRight(this, bits, { out: this });
  }

  /** The bytes from last to first, in a new array. */
  reverse(): this {
    return this.#derived(this.length, (out) => reverse(this, { out }));
  }

  /** Reverses the bytes. */
  reverseInPlace(): this {
    return reverse(this, { out: this });
  }

  /** Each 16-bit word reversed, in a new array. */
  swap16(): this {
    return this.#derived(this.length, (out) => swap16(this, { out }));
  }

  /** Reverses each 16-bit word. */
  swap16InPlace(): this {
    return swap16(this, { out: this });
  }

  /** Each 32-bit word reversed, in a new array. */
  swap32(): this {
    return this.#derived(this.length, (out) => swap32(this, { out }));
  }

  /** Reverses each 32-bit word. */
  swap32InPlace(): this {
    return swap32(this, { out: this });
  }

  /** Each 64-bit word reversed, in a new array. */
  swap64(): this {
    return this.#derived(this.length, (out) => swap64(this, { out }));
  }

  /** Reverses each 64-bit word. */
  swap64InPlace(): this {
    return swap64(this, { out: this });
  }

  /** Bit `index`, counted from the least significant or from `side`. */
  getBit(index: number, options?: SideOptions): 0 | 1 {
    return getBit(this, index, options);
  }

  /** Sets bit `index` to 0 or 1, in place. */
  setBit(index: number, bit: number, options?: SideOptions): this {
    setBit(this, index, bit, options);
    return this;
  }

  /** `count` bits from bit `start` on, as a number in a new array. */
  extractBits(start: number, count: number, options?: SideOptions): this {
    const { side } = checkOptions(options, ['side']);
    const length = extractedLength(this[VIEW](), start, count);
    return this.#derived(length, (out) => extractBits(this, start, count, { side, out }));
  }

  /** The number of bits that are 1. */
  popCount(): number {
    return popCount(this);
  }

  /** The number of 0 bits before the first 1. */
  leadingZeros(): number {
    return leadingZeros(this);
  }

  /** The number of 0 bits after the last 1. */
  trailingZeros(): number {
    return trailingZeros(this);
  }

  #derived(length: number, write: (out: Bytes) => unknown): this {
    return build(this.constructor as new () => this, (make) => write(make(length)));
  }

  #lengthWith(other: BytesLike | number): number {
    return Math.max(this.length, typeof other === 'number' ? 0 : asBytes(other, 'other').length);
  }

  #combined(operation: typeof xor, other: BytesLike | number, options?: AlignOptions): this {
    const { align } = checkOptions(options, ['align']);
    return this.#derived(this.#lengthWith(other), (out) => operation(this, other, { align, out }));
  }

  #combine(operation: typeof xor, other: BytesLike | number, options?: AlignOptions): this {
    const { align } = checkOptions(options, ['align']);
    if (this.#lengthWith(other) === this.length) return operation(this, other, { align, out: this });
    const result = this.#combined(operation, other, { align });
    try {
      return this.resize(result.length).set(0, result);
    } finally {
      result.wipe();
    }
  }
}
