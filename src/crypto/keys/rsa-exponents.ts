// OpenSSH stores an RSA key without its two CRT exponents, which PKCS #1 needs. A BigInt cannot be wiped, so they are
// found by long division in scratch memory. The time depends only on the lengths.

import { select } from '../../core/masks.ts';
import type { Scratch } from './pieces.ts';

/** d mod (prime − 1), for big-endian numbers and an odd prime (RFC 8017, section 3.2). */
export function crtExponent(d: Uint8Array, prime: Uint8Array, scratch: Scratch): Uint8Array {
  // One byte more holds twice the remainder.
  const size = prime.length + 1;
  const [modulus, rest, reduced] = [scratch(size), scratch(size), scratch(size)];
  modulus.set(prime, 1);
  modulus[size - 1] &= 0xfe;
  for (let bit = 0; bit < 8 * d.length; bit++) {
    // Bring down the next bit, and subtract the modulus from a copy.
    let carry = (d[bit >> 3] >> (7 - (bit & 7))) & 1;
    let borrow = 0;
    for (let i = size - 1; i >= 0; i--) {
      const doubled = (rest[i] << 1) | carry;
      const difference = (doubled & 0xff) - modulus[i] + borrow;
      rest[i] = doubled;
      reduced[i] = difference;
      carry = doubled >> 8;
      borrow = difference >> 8;
    }
    // The last borrow is a full mask if the modulus did not fit.
    for (let i = 0; i < size; i++) rest[i] = select(borrow, rest[i], reduced[i]);
  }
  return rest;
}
