// Seeds to codex32 strings.

import { symbolOf } from '../bech32/alphabet.ts';
import { arenaBytes, withArena } from '../bech32/arena.ts';
import { arenaSymbols } from '../bech32/write.ts';
import { fillRandom } from '../bytes/random.ts';
import { invalidArgument } from '../core/arguments.ts';
import type { BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { checkSerializable, withBytes } from '../secret/lend.ts';
import { findCell } from '../secret/registry.ts';
import type { Secret } from '../secret/secret.ts';
import { interpolate } from './shamir.ts';
import { HEADER_LENGTH, INDEX_AT, type Output, SECRET_INDEX, thresholdOf, writeShare } from './share.ts';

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

/** The header and payload of the unsplit secret, in the arena. */
export function secretShare(
  seed: Secret | BytesLike,
  threshold: number,
  id: unknown,
  operation: string,
): Uint8Array {
  const header = [symbolOf(0x30 + threshold), ...checkSymbolText(id, 'id', 4), SECRET_INDEX];
  if (findCell(seed) !== undefined) checkSerializable(seed as Secret, 'seed');
  return withBytes(seed, 'seed', operation, (bytes) => {
    if (SEED_SIZES.includes(bytes.length)) return arenaSymbols(bytes, header);
    throw new HardbytesError('invalid-length', `seed must have one of ${SEED_SIZES.join(', ')} bytes`);
  });
}

function randomShare(secret: Uint8Array, index: number): Uint8Array {
  const share = arenaBytes(secret.length);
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
    for (const index of indexes) shares.push(withArena(() => writeShare(interpolate(points, index), output)));
    return shares;
  } catch (error) {
    for (const share of shares) share.wipe();
    throw error;
  }
}
