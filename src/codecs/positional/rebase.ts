// The portable form of kernels/positional.ts: the same loose Horner's rule, in both directions.

import { lessThan } from '../../core/masks.ts';
import { withScratch } from '../../core/scratch.ts';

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
 * Writes the number whose digits in radix `from` are `source` as the digits of `target` in radix `to`, which must
 * be enough. Groups are at most 2^20 and limbs are over 2^22, so a limb stays under 4/3 of its base, itself at most
 * 2^29, and every product is exact. The steps depend on the lengths alone, and none divides a digit.
 */
export function rebase(source: Uint8Array, from: number, target: Uint8Array, to: number): void {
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
