// The checksums of this folder's formats.

import type { Checksum } from './checksum.ts';

const GENERATOR: readonly bigint[] = [0x3b6a57b2n, 0x26508e6dn, 0x1ea119fan, 0x3d4233ddn, 0x2a1462b3n];

/** BIP 173. */
export const BECH32: Checksum = { name: 'bech32', length: 6, generator: GENERATOR, target: 1n };

/** BIP 350. */
export const BECH32M: Checksum = { name: 'bech32m', length: 6, generator: GENERATOR, target: 0x2bc830a3n };

/** CashAddr and Kaspa. */
export const CASHADDR: Checksum = {
  name: 'CashAddr',
  length: 8,
  generator: [0x98f2bc8e61n, 0x79b76d99e2n, 0xf33e5fb3c4n, 0xae2eabe2a8n, 0x1e4f43e470n],
  target: 1n,
  lowPrefix: true,
};

/** BOLT 12. */
export const NO_CHECKSUM: Checksum = { name: 'none', length: 0, generator: [0n, 0n, 0n, 0n, 0n], target: 0n };

/** The longest string that BIP 173 allows. */
export const DEFAULT_LIMIT = 90;

/** The checksum that `checksum` is mistaken for, if there is one. */
export function siblingOf(checksum: Checksum): Checksum | undefined {
  if (checksum === BECH32) return BECH32M;
  return checksum === BECH32M ? BECH32 : undefined;
}
