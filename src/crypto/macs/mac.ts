// What every MAC shares: truncation and verification.

import { equals } from '../../bytes/compare.ts';
import { checkInteger } from '../../core/arguments.ts';
import { asBytes, type BytesLike } from '../../core/bytes.ts';
import { scrubStack } from '../openssl.ts';

/** Options of the MAC calls. */
export interface MacOptions {
  /** Keeps this many leading bytes, at least 4. Verification returns `false` for a MAC of any other length. */
  readonly tagLength?: number | undefined;
}

/** Reads the `tagLength` option of a MAC that is `full` bytes long. */
export function macLength(tagLength: unknown, full: number): number {
  return tagLength === undefined ? full : checkInteger(tagLength, 'tagLength', 4, full);
}

/** Compares in constant time. The right MAC would let its finder forge the message, so it is wiped. */
export function matches(mac: BytesLike, compute: () => Uint8Array): boolean {
  const given = asBytes(mac, 'mac');
  const right = compute();
  try {
    if (equals(given, right)) return true;
  } finally {
    right.fill(0);
  }
  scrubStack();
  return false;
}
