// The rules that a set of codex32 shares must keep. An error's position is the share's place in the list.

import { withArena } from '../bech32/arena.ts';
import { rewording } from '../bech32/rewording.ts';
import { equals } from '../bytes/compare.ts';
import { HardbytesError } from '../core/errors.ts';
import { interpolate } from './shamir.ts';
import { INDEX_AT, readShare, SECRET_INDEX, type Share, thresholdOf, withText } from './share.ts';

/** One for each symbol that an index can be. */
export const MAX_SHARES = 32;

function brokenRule(at: number, rule: string): HardbytesError {
  return new HardbytesError('invalid-shares', `shares[${at}] ${rule}`, at);
}

function checkBelongs(shares: readonly Uint8Array[], at: number): void {
  const [first] = shares;
  const share = shares[at];
  const mend = 'than shares[0]: they are from different backups';
  if (!equals(share.subarray(1, INDEX_AT), first.subarray(1, INDEX_AT)))
    throw brokenRule(at, `has another id ${mend}`);
  if (share[0] !== first[0]) throw brokenRule(at, `has another threshold ${mend}`);
  if (share.length !== first.length) throw brokenRule(at, `has another length ${mend}`);
  const twin = shares.findIndex((other) => other[INDEX_AT] === share[INDEX_AT]);
  if (twin < at) throw brokenRule(at, `has the same index as shares[${twin}]: give each share once`);
}

/** Reads `given` into the arena, and checks that they are distinct shares of one backup. */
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

/** The share at `index`, in the arena. Every share past the threshold must agree with those before it. */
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
    if (!withArena(() => equals(interpolate(quorum, shares[at][INDEX_AT]), shares[at]))) {
      throw brokenRule(
        at,
        `does not agree with the first ${threshold}: it, or one of them, is from another split`,
      );
    }
  }
  return interpolate(quorum, index);
}
