// Extended public keys (BIP 32). A card leaves out the depth and child number, which its path gives.
//
//   xpub   | version 4 | depth 1 | parent 4 | child 4 | chain code 32 | point 33 |
//   card   | version 4 |           parent 4 |           chain code 32 | point 33 |

import { rewording } from '../../bech32/common/errors.ts';
import { toBigInt } from '../../bytes/bigint.ts';
import { equals } from '../../bytes/compare.ts';
import { base58check } from '../../codecs/formats/base58check.ts';
import { checkString } from '../../core/arguments.ts';
import { HardbytesError } from '../../core/errors.ts';

export const COMPACT_SIZE = 73;
const XPUB_SIZE = 78;
const POINT_SIZE = 33;
/** `xpub` and `tpub`. */
const VERSIONS: readonly bigint[] = [0x0488b21en, 0x043587cfn];
/** The prime of secp256k1's field. */
const P = 0xffffffff_ffffffff_ffffffff_ffffffff_ffffffff_ffffffff_fffffffe_fffffc2fn;

/** Whether x³ + 7 is a square, by Euler's criterion. The point is public, so BigInt's timing does no harm. */
function isOnCurve(point: Uint8Array): boolean {
  const x = toBigInt(point.subarray(1));
  if ((point[0] !== 2 && point[0] !== 3) || x >= P) return false;
  let power = 1n;
  for (let base = (x ** 3n + 7n) % P, exponent = P >> 1n; exponent > 0n; exponent >>= 1n) {
    if (exponent & 1n) power = (power * base) % P;
    base = (base * base) % P;
  }
  return power === 1n;
}

function checkCompact(compact: Uint8Array): Uint8Array {
  if (!VERSIONS.includes(toBigInt(compact.subarray(0, 4)))) {
    throw new HardbytesError(
      'wrong-version',
      'the key must be an xpub or a tpub: a card holds no other kind, and no private key',
    );
  }
  if (!isOnCurve(compact.subarray(-POINT_SIZE))) {
    throw new HardbytesError('invalid-key', 'the public key is not a compressed point on secp256k1');
  }
  return compact;
}

function expand(compact: Uint8Array, path: readonly number[]): Uint8Array {
  const child = [24, 16, 8, 0].map((shift) => (path[path.length - 1] ?? 0) >>> shift);
  return Uint8Array.of(
    ...compact.subarray(0, 4),
    path.length,
    ...compact.subarray(4, 8),
    ...child,
    ...compact.subarray(8),
  );
}

/** The form that a card holds. Throws `invalid-key` if `xpub` does not lie at the end of `path`. */
export function compactXpub(xpub: unknown, path: readonly number[]): Uint8Array {
  const text = checkString(xpub, 'xpub');
  const bytes = rewording('xpub: ', () => base58check.decode(text));
  if (bytes.length !== XPUB_SIZE)
    throw new HardbytesError('invalid-length', `xpub must hold ${XPUB_SIZE} bytes`);
  const compact = checkCompact(
    Uint8Array.of(...bytes.subarray(0, 4), ...bytes.subarray(5, 9), ...bytes.subarray(13)),
  );
  if (!equals(expand(compact, path), bytes)) {
    throw new HardbytesError(
      'invalid-key',
      'the depth or child number of xpub disagrees with path: give the path that derives it',
    );
  }
  return compact;
}

export function expandXpub(compact: Uint8Array, path: readonly number[]): string {
  return base58check.encode(expand(checkCompact(compact), path));
}
