// The hashes by name, and the length of each.

import { checkFlag, invalidArgument } from '../../core/arguments.ts';
import { legacyNeeded } from '../inputs.ts';
import { either } from '../openssl.ts';
import { nodeCrypto } from '../runtime.ts';

/**
 * The hashes of fixed length, which HMAC, HKDF and PBKDF2 also take. `keccak256` is Ethereum's hash, and differs from
 * `sha3-256`. `sha1`, whose collisions can be found, and `ripemd160` are for formats that require them.
 */
export type FixedHashName =
  | 'sha1'
  | `sha${224 | 256 | 384 | 512}`
  | `sha512-${224 | 256}`
  | `sha3-${224 | 256 | 384 | 512}`
  | 'keccak256'
  | 'ripemd160'
  | 'blake2b512'
  | 'blake2s256';

/**
 * Every name that {@link hash} takes. `blake3`, `shake128` and `shake256` give output of any length: 256, 256 and 512
 * bits by default. BLAKE3 and Keccak-256 always run in JavaScript, and are slower than the others.
 */
export type HashName = FixedHashName | 'blake3' | 'shake128' | 'shake256';

/**
 * Hashes for old data, which are `invalid-argument` without `{ legacy: true }`. `md5` works everywhere, `md5-sha1` and
 * `sm3` need OpenSSL, and the rest need `node --openssl-legacy-provider`. Any other hash of fixed length in Node's
 * `getHashes()` works too, with a cast.
 */
export type LegacyHashName = 'md4' | 'md5' | 'md5-sha1' | 'mdc2' | 'sm3' | 'whirlpool';

/** Digest lengths in bytes, by name. */
export type HashLengths<Name extends string> = Readonly<Record<Name, number>>;

export const FIXED_HASHES: HashLengths<FixedHashName> = {
  sha1: 20,
  sha224: 28,
  sha256: 32,
  sha384: 48,
  sha512: 64,
  'sha512-224': 28,
  'sha512-256': 32,
  'sha3-224': 28,
  'sha3-256': 32,
  'sha3-384': 48,
  'sha3-512': 64,
  keccak256: 32,
  ripemd160: 20,
  blake2b512: 64,
  blake2s256: 32,
};

/** The default lengths, at which collisions cost as much as the function's security level. */
export const EXTENDABLE_HASHES: HashLengths<Exclude<HashName, FixedHashName>> = {
  blake3: 32,
  shake128: 32,
  shake256: 64,
};

/** The usual hashes for old data. Their names get the same error on every runtime, whether or not it has them. */
export const LEGACY_HASHES: HashLengths<LegacyHashName> = {
  md4: 16,
  md5: 16,
  'md5-sha1': 36,
  mdc2: 16,
  sm3: 32,
  whirlpool: 64,
};

/** The length that `table` gives for `name`, if it has one. */
export function lengthIn(table: HashLengths<string>, name: unknown): number | undefined {
  return typeof name === 'string' && typeof table[name] === 'number' ? table[name] : undefined;
}

/** The error for a name that is in none of `tables`. */
export function unknownHash(...tables: HashLengths<string>[]): Error {
  return invalidArgument(`the hash must be one of: ${tables.flatMap(Object.keys).join(', ')}`);
}

/** The digest length of a fixed hash, in bytes. Throws `invalid-argument` for any other name. */
export function digestLength(name: FixedHashName): number {
  const length = lengthIn(FIXED_HASHES, name);
  if (length === undefined) throw unknownHash(FIXED_HASHES);
  return length;
}

/** Whether this runtime lists a hash of fixed length called `name`. */
function isListed(name: string): boolean {
  return !/shake|kmac|null/i.test(name) && (nodeCrypto()?.getHashes().includes(name) ?? false);
}

/**
 * As {@link digestLength}, for a call with the option `legacy`, which admits any other hash of fixed length that the
 * runtime lists. `others` are the call's further names, for the error.
 */
export function checkHash(name: string, legacy: unknown, ...others: HashLengths<string>[]): number {
  const allowed = checkFlag(legacy, 'legacy');
  const length = lengthIn(FIXED_HASHES, name);
  if (length !== undefined) return length;
  if (typeof name !== 'string' || !(lengthIn(LEGACY_HASHES, name) || (allowed && isListed(name)))) {
    throw unknownHash(FIXED_HASHES, ...others);
  }
  if (!allowed) throw legacyNeeded(name);
  if (name === 'md5') return LEGACY_HASHES.md5;
  const advice = /^(md4|mdc2|whirlpool)$/.test(name)
    ? 'use Node, started with --openssl-legacy-provider'
    : undefined;
  return either(name, (crypto) => crypto.createHash(name).digest().length, undefined, advice);
}

/** Whether noble is asked for `name` at once. No OpenSSL knows these names. */
export function isPortableOnly(name: string): boolean {
  return name === 'keccak256' || name === 'blake3';
}
