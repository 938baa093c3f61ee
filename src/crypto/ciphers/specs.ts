// The ciphers by name, and the lengths that each one takes.

import { checkChoice, invalidArgument } from '../../core/arguments.ts';

type Aes<Mode extends string> = `aes-${128 | 192 | 256}-${Mode}`;

/** Ciphers that authenticate: they take `aad`, and give and need a tag. */
export type AeadCipherName = Aes<'gcm'> | 'chacha20-poly1305';

/** Ciphers that work on whole blocks and pad. They do not authenticate. */
export type BlockCipherName = Aes<'cbc'>;

/** Ciphers that keep the length of the message. They do not authenticate. */
export type StreamCipherName = Aes<'ctr' | 'ofb' | 'cfb' | 'cfb8'>;

/** 3DES and Blowfish in one of `Mode`. They need `{ legacy: true }`. */
export type LegacyCipherName<Mode extends string = 'cbc' | 'cfb' | 'ofb' | 'ecb'> =
  `${'des-ede3' | 'bf'}-${Mode}`;

/** Every name that `cipher` takes. They are OpenSSL's. */
export type CipherName = AeadCipherName | BlockCipherName | StreamCipherName | LegacyCipherName;

type Range = readonly [min: number, max: number];

export interface CipherSpec {
  readonly name: CipherName;
  readonly key: Range;
  readonly iv: Range;
  /** The length to make an IV. */
  readonly ivLength: number;
  /** 1 for a mode that does not pad. */
  readonly blockSize: number;
  readonly aead: boolean;
  /** Whether it XORs the data with a stream that depends on the key and IV alone. */
  readonly keystream: boolean;
  readonly legacy: boolean;
}

export const FULL_TAG = 16;

/** NIST SP 800-38D, section 5.2.1.2. */
const TAG_LENGTHS: readonly number[] = [4, 8, 12, 13, 14, 15, 16];

/** OpenSSL 3 keeps a GCM IV in 128 bytes. */
const GCM_IV: Range = [1, 128];

function define(name: string, key: Range, block: number): [string, CipherSpec] {
  const mode = name.slice(name.lastIndexOf('-') + 1);
  const aead = mode === 'gcm' || mode === 'poly1305';
  const ivLength = aead ? 12 : mode === 'ecb' ? 0 : block;
  const iv: Range = mode === 'gcm' ? GCM_IV : [ivLength, ivLength];
  const blockSize = mode === 'cbc' || mode === 'ecb' ? block : 1;
  const keystream = aead || mode === 'ctr' || mode === 'ofb';
  return [
    name,
    { name: name as CipherName, key, iv, ivLength, blockSize, aead, keystream, legacy: block === 8 },
  ];
}

function defineAll(): Map<unknown, CipherSpec> {
  const aes = ['gcm', 'cbc', 'ctr', 'ofb', 'cfb', 'cfb8'].flatMap((mode) =>
    [16, 24, 32].map((length) => define(`aes-${length * 8}-${mode}`, [length, length], 16)),
  );
  const legacy = ['cbc', 'cfb', 'ofb', 'ecb'].flatMap((mode) => [
    define(`des-ede3-${mode}`, [24, 24], 8),
    define(`bf-${mode}`, [4, 56], 8),
  ]);
  return new Map([...aes, define('chacha20-poly1305', [32, 32], 64), ...legacy]);
}

let specs: Map<unknown, CipherSpec> | undefined;

/** Throws `invalid-argument` for a name that is not a cipher's. */
export function cipherSpec(name: string): CipherSpec {
  specs ??= defineAll();
  const spec = specs.get(name);
  if (spec === undefined) throw invalidArgument(`the cipher must be one of: ${[...specs.keys()].join(', ')}`);
  return spec;
}

/** Reads the `tagLength` option of a cipher that authenticates. */
export function checkTagLength(tagLength: unknown): number {
  return tagLength === undefined ? FULL_TAG : checkChoice(tagLength, 'tagLength', TAG_LENGTHS);
}
