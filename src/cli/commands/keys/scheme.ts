// What `sign` and `verify` share: the scheme that a key and the options choose, the message, and signature files.

import { statSync } from 'node:fs';
import { checkChoice, invalidArgument } from '../../../core/arguments.ts';
import { attempt } from '../../../core/attempt.ts';
import { HardbytesError } from '../../../core/errors.ts';
import { createHasher } from '../../../crypto/hashes/hash.ts';
import { digestLength } from '../../../crypto/hashes/names.ts';
import { contains } from '../../../crypto/key-files/pieces.ts';
import { publicState } from '../../../crypto/keys/public-key.ts';
import type { SignOptions } from '../../../crypto/keys/sign.ts';
import type { KeyType } from '../../../crypto/keys/types.ts';
import { quietly } from '../../../io/system-error.ts';
import { unquote } from '../../../reader/layout.ts';
import type { Arguments, Options } from '../../arguments.ts';
import { labelling } from '../../failure.ts';
import { hashNameOf, readingsOf } from '../../io/digests.ts';
import { pour, readWhole, tooLong } from '../../io/input.ts';
import { plainBody } from '../../io/page.ts';
import type { Session } from '../../session.ts';
import type { Key } from './key-file.ts';

/** Ed25519 reads a message twice, and the library takes one in a single piece. */
export const MAX_MESSAGE = 0x4000_0000;
/** The signature of the largest RSA key, in hex and UTF-16, is an eighth of this. */
const MAX_SIGNATURE_FILE = 0x1_0000;
const DIGEST_SIZE = 32;
export const RECOVERABLE_SIZE = 65;
/** What Ethereum adds to a recovery id. */
const ETHEREUM_OFFSET = 27;

/** Signature files of other programs, by how they start. */
const OTHER_SIGNATURES: readonly (readonly [start: string, program: string])[] = [
  ['BEGIN PGP ', 'gpg --verify'],
  ['BEGIN SSH SIGNATURE', 'ssh-keygen -Y verify'],
  ['untrusted comment:', 'minisign or signify'],
];

const HASHES = [
  'sha256',
  'sha384',
  'sha512',
  'sha224',
  'sha3-256',
  'sha3-384',
  'sha3-512',
  'sha1',
  'keccak256',
] as const;
type Hash = (typeof HASHES)[number];
export const FORMATS = ['der', 'raw', 'recoverable'] as const;
export const PADDINGS = ['pss', 'pkcs1'] as const;

export const DIGEST_OPTIONS: Options = {
  hash: { value: 'NAME', help: 'sha256 by default, and sha384 on p384' },
  prehashed: { help: 'for secp256k1: the file is a 32-byte digest' },
};

export const SCHEME_OPTIONS: Options = {
  ...DIGEST_OPTIONS,
  scheme: { value: 'NAME', help: 'for secp256k1: ecdsa or schnorr' },
  format: { value: 'NAME', help: 'for ECDSA: der, raw or recoverable' },
  padding: { value: 'NAME', help: 'for RSA: pss or pkcs1' },
};

/** The types of key that each option is for. */
const APPLIES: Readonly<Record<string, readonly KeyType[]>> = {
  hash: ['p256', 'p384', 'secp256k1', 'rsa'],
  prehashed: ['secp256k1'],
  scheme: ['secp256k1'],
  format: ['p256', 'p384', 'secp256k1'],
  'low-s': ['p256', 'p384', 'secp256k1'],
  padding: ['rsa'],
};

/** What the options and the key ask for. What is left out is the library's to choose, or for `verify` to find. */
export type Scheme = Pick<SignOptions, 'hash' | 'prehashed' | 'scheme' | 'format' | 'padding'>;

function hashOf(args: Arguments): Hash | undefined {
  const name = args.text('hash');
  if (name !== undefined && args.has('prehashed'))
    throw invalidArgument('--hash and --prehashed cannot be used together');
  const hash = name === undefined ? undefined : checkChoice(hashNameOf(name), '--hash', HASHES);
  if (hash === 'sha1' && !args.has('legacy'))
    throw invalidArgument('signatures with SHA-1 can be forged: pass --legacy for old ones');
  return hash;
}

/** The options by themselves, so that a bad one is refused before anyone has typed a key. */
export function askedScheme(args: Arguments): Scheme {
  return {
    hash: hashOf(args),
    scheme: args.choice('scheme', ['ecdsa', 'schnorr']),
    format: args.choice('format', FORMATS),
    padding: args.choice('padding', PADDINGS),
  };
}

/** The options of the library for `key`. Throws `invalid-argument` for one that is not for its type. */
export function schemeFor(args: Arguments, { publicKey, form }: Key): Scheme {
  const { type } = publicKey;
  const { hash, scheme, format, padding } = askedScheme(args);
  const stray = Object.keys(APPLIES).find((name) => args.has(name) && !APPLIES[name].includes(type));
  if (stray !== undefined)
    throw invalidArgument(`--${stray} is for ${APPLIES[stray].join(', ')}, and the key is of type ${type}`);
  if (type === 'secp256k1') {
    // Nostr has no other signatures.
    if ((scheme ?? (form === 'npub' ? 'schnorr' : 'ecdsa')) === 'ecdsa') return { prehashed: true, format };
    if (format !== undefined)
      throw invalidArgument('a Schnorr signature has one format: leave out --format, or pass --scheme ecdsa');
    return { scheme: 'schnorr' };
  }
  if (hash === 'keccak256' || format === 'recoverable') {
    throw invalidArgument(
      `${hash === 'keccak256' ? hash : format} is for secp256k1, and the key is of type ${type}`,
    );
  }
  if (type !== 'rsa') return { hash, format };
  const { pssOnly, pssHash, pkcs1Hash } = publicState(publicKey).algorithm;
  return { hash, padding: padding ?? (pssOnly || pssHash ? 'pss' : pkcs1Hash && 'pkcs1') };
}

async function readGivenDigest(session: Session): Promise<Uint8Array> {
  const file = await readWhole(session, { file: session.args.operands[0] }, MAX_SIGNATURE_FILE);
  if (file.length === DIGEST_SIZE && !isText(file)) return file;
  const digest = textReadings(session, file).find(({ length }) => length === DIGEST_SIZE);
  if (digest !== undefined) return digest;
  throw new HardbytesError(
    'invalid-length',
    `--prehashed needs a digest of ${DIGEST_SIZE} bytes, raw or in hex or base64`,
  );
}

/** The 32 bytes that secp256k1 signs for the input, which streams. */
export async function readDigest(session: Session, isSchnorr: boolean): Promise<Uint8Array> {
  const { args } = session;
  const name = hashOf(args) ?? 'sha256';
  if (args.has('prehashed')) return readGivenDigest(session);
  if (isSchnorr && digestLength(name) !== DIGEST_SIZE)
    throw invalidArgument(`Schnorr needs a --hash of ${DIGEST_SIZE} bytes`);
  const hasher = createHasher(name);
  await pour(
    session,
    { file: args.operands[0], silent: true },
    { write: (piece) => void hasher.update(piece), end() {} },
  );
  // SEC 1, section 4.1.3: ECDSA takes the leftmost bits of a digest, as a number.
  const digest = hasher.digest().subarray(0, DIGEST_SIZE);
  return Buffer.concat([new Uint8Array(DIGEST_SIZE - digest.length), digest]);
}

/** The size of a regular file, or else 0. Reading it gives the better error. */
function sizeOf(file: string | undefined): number {
  let size = 0;
  if (file !== undefined && file !== '-')
    quietly(() => {
      size = statSync(file).size;
    });
  return size;
}

/** What the library is to sign or verify: the whole input, or its digest on secp256k1. Throws `too-long`. */
export async function readMessage(session: Session, { publicKey }: Key, scheme: Scheme): Promise<Uint8Array> {
  if (publicKey.type === 'secp256k1') return readDigest(session, scheme.scheme === 'schnorr');
  const [file] = session.args.operands;
  const refusal = tooLong(MAX_MESSAGE, 'sign the list that hardbytes hash writes for it');
  const size = sizeOf(file);
  if (size > MAX_MESSAGE) throw refusal;
  let message = new Uint8Array(size);
  let length = 0;
  function write(piece: Uint8Array): void {
    const needed = length + piece.length;
    if (needed > MAX_MESSAGE) throw refusal;
    if (needed > message.length) {
      const larger = new Uint8Array(Math.min(MAX_MESSAGE, 2 * needed));
      larger.set(message);
      message = larger;
    }
    message.set(piece, length);
    length = needed;
  }
  await pour(session, { file, silent: true }, { write, end() {} });
  return message.subarray(0, length);
}

function isText(bytes: Uint8Array): boolean {
  return bytes.every((code) => code >= 0x20 && code < 0x7f);
}

function textReadings(session: Session, file: Uint8Array): Uint8Array[] {
  const plain = attempt(() => unquote(plainBody(session, file)));
  return plain.ok ? readingsOf(Buffer.from(plain.value).toString('latin1')) : [];
}

/** The bytes that a signature file may stand for: itself, and what it spells in hex or base64. All are public. */
export function readSignature(session: Session, path: string | undefined): Promise<Uint8Array[]> {
  return labelling('the signature', async () => {
    const file = await readWhole(session, { file: path }, MAX_SIGNATURE_FILE);
    const other = OTHER_SIGNATURES.find(([start]) => contains(file, start));
    if (other !== undefined)
      throw new HardbytesError('unsupported', `it is in the format of another tool: use ${other[1]}`);
    return [...textReadings(session, file), file];
  });
}

/** A recoverable signature with the id that the library takes, also if it has Ethereum's `v`. */
export function withRecoveryId(signature: Uint8Array): Uint8Array {
  const last = signature[RECOVERABLE_SIZE - 1];
  return signature.length === RECOVERABLE_SIZE && last >= ETHEREUM_OFFSET
    ? Uint8Array.of(...signature.subarray(0, -1), last - ETHEREUM_OFFSET)
    : signature;
}
