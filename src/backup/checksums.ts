// The two BCH codes of BIP 93. Mnemonic Key cards use them too, with another start and other targets.

import type { Checksum } from '../bech32/common/checksum.ts';
import { correctByRoots, type Roots } from '../bech32/repair/bch.ts';
import type { Code } from '../bech32/repair/rules.ts';

/** The longest data part, checksum included, that takes the regular code. */
const MAX_REGULAR = 93;
/** The shortest that takes the long code: one symbol of data more, and two of checksum. */
const MIN_LONG = 96;

/** The regular and the long code of one format. */
export interface CodePair {
  readonly regular: Code;
  readonly long: Code;
}

function toCode(checksum: Checksum, roots: Roots, order: number): Code {
  return {
    checksum,
    capacity: 8,
    reach: order,
    run: checksum.length,
    proven: true,
    correct: (damage, maxErrors) => correctByRoots(damage, roots, maxErrors),
  };
}

export function createCodes(
  name: string,
  start: bigint,
  regularTarget: bigint,
  longTarget: bigint,
): CodePair {
  const regular = [
    0x19dc500ce73fde210n,
    0x1bfae00def77fe529n,
    0x1fbd920fffe7bee52n,
    0x1739640bdeee3fdadn,
    0x07729a039cfc75f5an,
  ];
  const long = [
    0x3d59d273535ea62d897n,
    0x7a9becb6361c6c51507n,
    0x543f9b7e6c38d8a2a0en,
    0x0c577eaeccf1990d13cn,
    0x1887f74f8dc71b10651n,
  ];
  return {
    // 8ζ has order 93.
    regular: toCode(
      { name, length: 13, generator: regular, start, target: regularTarget },
      { alpha: 8 << 5, first: 77 },
      MAX_REGULAR,
    ),
    // 25 + 6ζ has order 1023.
    long: toCode(
      { name, length: 15, generator: long, start, target: longTarget },
      { alpha: 25 | (6 << 5), first: 1019 },
      1023,
    ),
  };
}

/** The code of a data part of `length` symbols, checksum included. Lengths between the two have none. */
export function codeOfLength({ regular, long }: CodePair, length: number): Code | undefined {
  if (length <= MAX_REGULAR) return regular;
  return length >= MIN_LONG ? long : undefined;
}

/** The checksum to write after `count` symbols: the regular one where it fits. */
export function checksumAfter({ regular, long }: CodePair, count: number): Checksum {
  return (count + regular.checksum.length <= MAX_REGULAR ? regular : long).checksum;
}
