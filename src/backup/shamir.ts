// Shamir's scheme over GF(32), as BIP 93 has it: at each position, the symbols of the shares lie on one polynomial
// in the share index. Indexes are public; nothing branches on, or indexes by, a payload symbol.

import { arenaBytes } from '../bech32/arena.ts';
import { invert, multiply } from '../bech32/gf32.ts';
import { INDEX_AT } from './share.ts';

/** Lagrange's weight of `share` at `index`: the product of (index - other) / (own - other). */
function weightOf(share: Uint8Array, shares: readonly Uint8Array[], index: number): number {
  let above = 1;
  let below = 1;
  for (const other of shares) {
    if (other === share) continue;
    above = multiply(above, index ^ other[INDEX_AT]);
    below = multiply(below, share[INDEX_AT] ^ other[INDEX_AT]);
  }
  return multiply(above, invert(below));
}

/**
 * The share at `index`, in the arena, from shares of one length with distinct indexes. The header needs no care:
 * the threshold and id are constant polynomials, and the index is the identity.
 */
export function interpolate(shares: readonly Uint8Array[], index: number): Uint8Array {
  const result = arenaBytes(shares[0].length);
  for (const share of shares) {
    const weight = weightOf(share, shares, index);
    for (let i = 0; i < result.length; i++) result[i] ^= multiply(share[i], weight);
  }
  return result;
}
