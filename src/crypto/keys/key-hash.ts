import { checkChoice } from '../../core/arguments.ts';
import type { FixedHashName } from '../hash-names.ts';

/** The hashes of ECDSA, RSA-PSS and RSA-OAEP: SHA-1, SHA-2 and SHA-3. */
export type KeyHashName = Extract<FixedHashName, `sha${string}`>;

const NAMES: readonly KeyHashName[] = [
  'sha256',
  'sha384',
  'sha512',
  'sha224',
  'sha512-224',
  'sha512-256',
  'sha3-224',
  'sha3-256',
  'sha3-384',
  'sha3-512',
  'sha1',
];

/** Reads a `hash` option, which is `fallback` when it is absent. */
export function checkKeyHash(hash: unknown, fallback: KeyHashName): KeyHashName {
  return hash === undefined ? fallback : checkChoice(hash, 'hash', NAMES);
}
