// The long arithmetic behind base58 and every other radix that is no power of two: a kernel and its portable form. No
// branch or address in either depends on a digit.

import { allocatePinned } from '../../core/allocate.ts';
import { lessThan } from '../../core/masks.ts';
import { withScratch } from '../../core/scratch.ts';
import { bigNumberKernel } from '../../engine/generated/big-number.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { Route } from '../../engine/route.ts';
import { heap, portableMemory, reserveTable, SCRATCH_SIZE } from '../../engine/window.ts';
import { type Alphabet, charFor, holdAlphabet, makeAlphabet, valueFor } from '../alphabet.ts';

/** An alphabet read as the digits of a number. */
export interface Radix {
  readonly alphabet: Alphabet;
  readonly radix: number;
  readonly digitsAByte: number;
  readonly bytesADigit: number;
}

/** Lifts a length that rounding may have left a hair under its true value. */
const MARGIN = 1.000000000001;

export function makeRadix(spellings: readonly string[]): Radix {
  const radix = spellings[0].length;
  const bits = Math.log2(radix);
  return {
    alphabet: makeAlphabet(spellings),
    radix,
    digitsAByte: (8 / bits) * MARGIN,
    bytesADigit: (bits / 8) * MARGIN,
  };
}

/** Enough digits for any number of `byteCount` bytes. */
export function digitsFor({ digitsAByte }: Radix, byteCount: number): number {
  return Math.ceil(byteCount * digitsAByte);
}

/** Enough bytes for any number of `digitCount` digits. */
export function bytesFor({ bytesADigit }: Radix, digitCount: number): number {
  return Math.ceil(digitCount * bytesADigit);
}

/** Just under 1, so that a rounded quotient is never too large and no limb turns negative. */
const ROUND_DOWN = 0.999999999999;

/** How many digits of `radix` fit under `ceiling`. */
function digitsUnder(radix: number, ceiling: number): number {
  let digits = 0;
  for (let power = radix; power <= ceiling; power *= radix) digits++;
  return digits;
}

function power(radix: number, digits: number): number {
  let result = 1;
  for (let i = 0; i < digits; i++) result *= radix;
  return result;
}

/**
 * Horner's rule on loose limbs: each hands its quotient to its neighbour without waiting for that one's own.
 *
 * Writes the number whose digits in radix `from` are `source` as the digits of `target` in radix `to`, which must
 * be enough. Groups are at most 2^20 and limbs are over 2^22, so a limb stays under 4/3 of its base, itself at most
 * 2^29, and every product is exact. The steps depend on the lengths alone, and none divides a digit.
 */
function rebase(source: Uint8Array, from: number, target: Uint8Array, to: number): void {
  const groupDigits = digitsUnder(from, 2 ** 20);
  const limbDigits = digitsUnder(to, 2 ** 29);
  const scale = power(from, groupDigits);
  const base = power(to, limbDigits);
  const quotientScale = (scale / base) * ROUND_DOWN;
  const limbsADigit = Math.log(from) / Math.log(base);
  const limbCount = Math.ceil(target.length / limbDigits);

  withScratch(4 * limbCount, (scratch) => {
    const limbs = new DataView(scratch.buffer, scratch.byteOffset, scratch.length);
    for (let at = 0, end = ((source.length - 1) % groupDigits) + 1; at < source.length; end += groupDigits) {
      let below = 0;
      while (at < end) below = below * from + source[at++];
      const used = 4 * Math.min(limbCount, Math.ceil(at * limbsADigit) + 1);
      for (let place = 0; place < used; place += 4) {
        const limb = limbs.getInt32(place, true);
        const quotient = (limb * quotientScale) | 0;
        limbs.setInt32(place, limb * scale - quotient * base + below, true);
        below = quotient;
      }
    }

    const reciprocal = 1 / to;
    for (let at = target.length, place = 0, carry = 0; at > 0; place += 4) {
      const sum = limbs.getInt32(place, true) + carry;
      const full = ~lessThan(sum, base);
      carry = full & 1;
      for (let i = 0, limb = sum - (base & full); i < limbDigits && at > 0; i++) {
        // The half keeps the product clear of a whole number, where rounding could cross it.
        const quotient = ((limb + 0.5) * reciprocal) | 0;
        target[--at] = limb - quotient * to;
        limb = quotient;
      }
    }
  });
}

/** The arithmetic may touch this many bytes past its text. */
export const SLACK = 32;

/** The kernel's limbs take up to 3.6 bytes a byte, and must fit the last quarter of the scratch area. */
const KERNEL_MAX = 0x4000;

/** The kernel or its portable form. Text starts at offset 0 of its memory. */
export interface Arithmetic {
  /** At least `size` zeroed bytes. */
  memory(size: number): Uint8Array;
  /** Writes the bytes at `bytes` as exactly `charCount` characters at `text`. */
  encode(
    radix: Radix,
    memory: Uint8Array,
    bytes: number,
    byteCount: number,
    text: number,
    charCount: number,
  ): void;
  /** Turns the text into values in place, and tells whether every character was in the alphabet. */
  translate(radix: Radix, memory: Uint8Array, charCount: number): boolean;
  /** Writes the values at `text` as exactly `byteCount` bytes at `bytes`. */
  decode(
    radix: Radix,
    memory: Uint8Array,
    bytes: number,
    byteCount: number,
    text: number,
    charCount: number,
  ): void;
  wipe(memory: Uint8Array, size: number): void;
  /** How much of its memory to `fill` when `wipe` overflows the stack (core/stack.ts). */
  readonly extent: number;
}

const portable: Arithmetic = {
  memory: (size) => (size <= SCRATCH_SIZE ? portableMemory() : allocatePinned(size)),
  encode({ alphabet, radix }, memory, bytes, byteCount, text, charCount): void {
    const chars = memory.subarray(text, text + charCount);
    rebase(memory.subarray(bytes, bytes + byteCount), 256, chars, radix);
    for (let i = 0; i < charCount; i++) chars[i] = charFor(alphabet, chars[i]);
  },
  translate({ alphabet }, memory, charCount): boolean {
    let seen = 0;
    for (let i = 0; i < charCount; i++) {
      const value = valueFor(alphabet, memory[i]);
      seen |= value;
      memory[i] = value;
    }
    return seen >= 0;
  },
  decode({ radix }, memory, bytes, byteCount, text, charCount): void {
    rebase(memory.subarray(text, text + charCount), radix, memory.subarray(bytes, bytes + byteCount), 256);
  },
  wipe(memory, size): void {
    memory.fill(0, 0, size);
  },
  extent: Number.POSITIVE_INFINITY,
};

function loadArithmetic(): Arithmetic {
  const { encode, translate, rebase, tablesSize, wipe } = loadKernel(bigNumberKernel);
  const tables = reserveTable(tablesSize());
  return {
    memory: () => heap,
    encode: ({ alphabet, radix }, _memory, bytes, byteCount, text, charCount) =>
      encode(tables, holdAlphabet(alphabet), radix, bytes, byteCount, text, charCount),
    translate: ({ alphabet }, _memory, charCount) => translate(holdAlphabet(alphabet), 0, charCount) === 0,
    decode: ({ radix }, _memory, bytes, byteCount, text, charCount) =>
      rebase(tables, radix, text, charCount, 256, bytes, byteCount),
    wipe: (_memory, size) => wipe(size),
    extent: SCRATCH_SIZE,
  };
}

const kernels: Route<Arithmetic | false> = /* @__PURE__ */ new Route<Arithmetic | false>({
  portable: false,
  simd: loadArithmetic,
});

/** The kernel, if it is to run on numbers of up to `byteCount` bytes. The `work` of one grows with the square of that. */
export function kernelFor(
  byteCount: number,
  work: number = byteCount + ((byteCount * byteCount) >> 5),
): Arithmetic | false {
  return byteCount <= KERNEL_MAX && kernels.pick(work);
}

/** As {@link kernelFor}, or else the portable form. */
export function arithmeticFor(byteCount: number, work?: number): Arithmetic {
  return kernelFor(byteCount, work) || portable;
}
