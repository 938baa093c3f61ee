import { invalidArgument } from '../../core/arguments.ts';

/** The hashes of one fixed length, on which HMAC, HKDF and PBKDF2 are defined. */
export type FixedHashName =
  | 'sha1'
  | `sha${224 | 256 | 384 | 512}`
  | `sha512-${224 | 256}`
  | `sha3-${224 | 256 | 384 | 512}`
  | 'keccak256'
  | 'ripemd160'
  | 'blake2b512'
  | 'blake2s256';

/** Every name that `hash` takes. The three beyond `FixedHashName` give output of any length. */
export type HashName = FixedHashName | 'blake3' | 'shake128' | 'shake256';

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

/** The length that `table` gives for `name`, if it has one. */
export function lengthIn(table: HashLengths<string>, name: unknown): number | undefined {
  return typeof name === 'string' && Object.hasOwn(table, name) ? table[name] : undefined;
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
