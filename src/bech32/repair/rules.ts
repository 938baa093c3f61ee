// What repair needs to know of a format.

import type { Checksum } from '../checksum.ts';
import { siblingOf } from '../parameters.ts';
import type { Damage } from './linear.ts';
import { correctBySearch } from './search.ts';

/** What a checksum can correct at some length. */
export interface Code {
  readonly checksum: Checksum;
  /** Damage with 2·errors + erasures up to this is tried. */
  readonly capacity: number;
  /** The number of symbols, from the end, for which `capacity` holds. */
  readonly reach: number;
  /** Erasures alone are tried up to this count. Within a stretch of this length they always have one filling. */
  readonly run: number;
  /** Whether `capacity` is known to be less than the code's distance. */
  readonly proven: boolean;
  /** Corrects the erasures, `capacity` at most, and up to `maxErrors` errors. */
  correct(damage: Damage, maxErrors: number): boolean;
}

export interface RepairRules {
  /** In lower case; `undefined` to take it from the text. */
  readonly prefix: string | undefined;
  /** The characters in the original, where the caller knows. */
  readonly length?: number | undefined;
  /** The code of a data part of `length` symbols, checksum included, or `undefined` for an invalid length. */
  codeFor(length: number): Code | undefined;
  /** Whether a data part with a valid checksum also keeps the format's other rules. */
  accepts?(symbols: Uint8Array): boolean;
}

/** BIP 173 proves distance 5 up to here. */
const SHORT_REACH = 89;
/** Up to the order of its roots, three consecutive ones prove distance 4. */
const LONG_REACH = 1023;

/** The rules of bech32, bech32m and a user's own checksum. */
export function searchRules(checksum: Checksum, prefix: string | undefined, length?: number): RepairRules {
  const proven = siblingOf(checksum) !== undefined;
  const tier = (reach: number, most: number): Code => {
    // Two check symbols always stay unspent, to tell a repair from a chance match.
    const capacity = Math.max(0, Math.min(most, checksum.length - 2));
    return { checksum, capacity, reach, run: capacity, proven, correct: correctBySearch };
  };
  const tiers = [tier(SHORT_REACH, 4), tier(LONG_REACH, 3)];
  return {
    prefix,
    length,
    codeFor: (count) => (count < checksum.length ? undefined : tiers.find(({ reach }) => count <= reach)),
  };
}
