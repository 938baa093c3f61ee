// Splitting a seed into shares and combining them: Shamir's scheme over GF(32), as BIP 93 has it. At each position, the
// symbols of the shares lie on one polynomial. An error about a set has the share's place in the list as its position.

import { symbolOf } from '../../bech32/common/alphabet.ts';
import { invert, multiply } from '../../bech32/common/checksum.ts';
import { rewording } from '../../bech32/common/errors.ts';
import { scratchSymbols } from '../../bech32/common/write.ts';
import { equals } from '../../bytes/compare.ts';
import { fillRandom } from '../../bytes/fill.ts';
import { invalidArgument } from '../../core/arguments.ts';
import type { BytesLike } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { scratchBytes, withScratchScope } from '../../core/scratch.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import { findCell } from '../../secret/registry.ts';
import type { Secret } from '../../secret/secret.ts';
import { checkSerializable, withBytes } from '../../secret/trusted.ts';
import {
  HEADER_LENGTH,
  INDEX_AT,
  type Output,
  readShare,
  SECRET_INDEX,
  type Share,
  thresholdOf,
  withText,
  writeShare,
} from './share.ts';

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
 * The share at `index`, in scratch, from shares of one length with distinct indexes. The header needs no care:
 * the threshold and id are constant polynomials, and the index is the identity.
 */
export function interpolate(shares: readonly Uint8Array[], index: number): Uint8Array {
  const result = scratchBytes(shares[0].length);
  for (const share of shares) {
    const weight = weightOf(share, shares, index);
    for (let i = 0; i < result.length; i++) result[i] ^= multiply(share[i], weight);
  }
  return result;
}

/** One for each symbol that an index can be. */
export const MAX_SHARES = 32;

function brokenRule(at: number, rule: string): HardbytesError {
  return new HardbytesError('invalid-shares', `shares[${at}] ${rule}`, at);
}

function checkBelongs(shares: readonly Uint8Array[], at: number): void {
  const [first] = shares;
  const share = shares[at];
  const advice = 'than shares[0]: they are from different backups';
  if (!equals(share.subarray(1, INDEX_AT), first.subarray(1, INDEX_AT)))
    throw brokenRule(at, `has another id ${advice}`);
  if (share[0] !== first[0]) throw brokenRule(at, `has another threshold ${advice}`);
  if (share.length !== first.length) throw brokenRule(at, `has another length ${advice}`);
  const twin = shares.findIndex((other) => other[INDEX_AT] === share[INDEX_AT]);
  if (twin < at) throw brokenRule(at, `has the same index as shares[${twin}]: give each share once`);
}

/** Reads `given` into scratch, and checks that they are distinct shares of one backup. */
export function readShares(given: readonly Share[], operation: string): Uint8Array[] {
  if (given.length === 0) throw new HardbytesError('invalid-shares', 'too few shares: none was given');
  if (given.length > MAX_SHARES)
    throw new HardbytesError('invalid-shares', `a backup has at most ${MAX_SHARES} strings: give each once`);
  const shares = Array.from(given, (share, at) =>
    withText(share, `shares[${at}]`, operation, (text) => rewording(`shares[${at}]`, () => readShare(text))),
  );
  for (let at = 1; at < shares.length; at++) checkBelongs(shares, at);
  return shares;
}

/** The share at `index`, in scratch. Every share past the threshold must agree with those before it. */
export function recover(shares: readonly Uint8Array[], index: number): Uint8Array {
  const [first] = shares;
  if (shares.length === 1 && first[INDEX_AT] === SECRET_INDEX && index === SECRET_INDEX) return first;
  const threshold = thresholdOf(first);
  if (threshold === 0) throw brokenRule(0, 'has threshold 0, so it has no other shares: split its seed');
  if (shares.length < threshold) {
    throw new HardbytesError(
      'invalid-shares',
      `too few shares: the threshold needs ${threshold - shares.length} more`,
    );
  }
  const quorum = shares.slice(0, threshold);
  for (let at = threshold; at < shares.length; at++) {
    if (!withScratchScope(() => equals(interpolate(quorum, shares[at][INDEX_AT]), shares[at]))) {
      throw brokenRule(
        at,
        `does not agree with the first ${threshold}: it, or one of them, is from another split`,
      );
    }
  }
  return interpolate(quorum, index);
}

/**
 * The sizes that BIP 93 allows since its 2026 revision, and so the only ones for a new backup. One that exists may have
 * any from 16 to 64: it is read, and `derive` and `repair` write its strings, or a lost share could not be replaced.
 */
const SEED_SIZES: readonly number[] = [16, 20, 24, 28, 32, 64];

/** Share indexes in BIP 93's order: letters and then digits, without `s`. */
export const INDEXES = 'acdefghjklmnpqrtuvwxyz023456789';

/** The symbols of the option called `name`, a string of `length` characters in either case. */
export function checkSymbolText(value: unknown, name: string, length: number): number[] {
  if (typeof value === 'string' && value.length === length) {
    const symbols = Array.from({ length }, (_, i) => symbolOf(value.charCodeAt(i)));
    if (!symbols.includes(-1)) return symbols;
  }
  const count = length === 1 ? 'one character' : `${length} characters`;
  throw invalidArgument(
    `${name} must be ${count} of the bech32 alphabet, which is the digits and letters but 1, b, i and o`,
  );
}

/** The header and payload of the unsplit secret, in scratch. */
export function secretShare(
  seed: Secret | BytesLike,
  threshold: number,
  id: unknown,
  operation: string,
): Uint8Array {
  const header = [symbolOf(0x30 + threshold), ...checkSymbolText(id, 'id', 4), SECRET_INDEX];
  if (findCell(seed) !== undefined) checkSerializable(seed as Secret, 'seed');
  return withBytes(seed, 'seed', operation, (bytes) => {
    if (SEED_SIZES.includes(bytes.length)) return scratchSymbols(bytes, header);
    throw new HardbytesError(
      'invalid-length',
      `seed must have one of ${SEED_SIZES.join(', ')} bytes: decode it first, or for words use bip39Seed`,
    );
  });
}

function randomShare(secret: Uint8Array, index: number): Uint8Array {
  const share = scratchBytes(secret.length);
  fillRandom(share);
  for (let i = 0; i < share.length; i++) share[i] = i < HEADER_LENGTH ? secret[i] : share[i] & 31;
  share[INDEX_AT] = index;
  return share;
}

/** `count` shares of `secret`. All but one of a threshold are random, and with the secret they fix the rest. */
export function splitShare(secret: Uint8Array, count: number, output: Output): Secret[] {
  const indexes = Array.from({ length: count }, (_, i) => symbolOf(INDEXES.charCodeAt(i)));
  const points = [
    secret,
    ...indexes.slice(0, thresholdOf(secret) - 1).map((index) => randomShare(secret, index)),
  ];
  checkStack(COLD_STACK);
  const shares: Secret[] = [];
  try {
    for (const index of indexes)
      shares.push(withScratchScope(() => writeShare(interpolate(points, index), output)));
    return shares;
  } catch (error) {
    for (const share of shares) share.wipe();
    throw error;
  }
}
