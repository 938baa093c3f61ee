// OpenSSH stores an RSA key without its two CRT exponents, which PKCS #1 needs. A BigInt cannot be wiped, so they are
// found by long division in scratch memory. The time depends only on the lengths.

import { equals } from '../../bytes/compare.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { select } from '../../core/masks.ts';
import { HASH, isBlank, isQuote } from '../../reader/characters.ts';
import { linesOf } from '../../reader/layout.ts';
import { utf8 } from '../../text/utf8.ts';
import { algorithmOf, invalidKey, type ParsedKey, rawLength, unknownType } from '../keys/algorithms.ts';
import type { KeyType } from '../keys/types.ts';
import { type Entry, foreignEntry, notRead, type StoredKey } from './entry.ts';
import { FOREIGN } from './foreign.ts';
import { readRsa, writeRsa } from './key-der.ts';
import {
  decodeBase64,
  isExactly,
  join,
  type Pieces,
  type Scratch,
  standsAt,
  trimmed,
  widened,
} from './pieces.ts';

/** d mod (prime − 1), for big-endian numbers and an odd prime (RFC 8017, section 3.2). */
export function crtExponent(d: Uint8Array, prime: Uint8Array, scratch: Scratch): Uint8Array {
  // One byte more holds twice the remainder.
  const size = prime.length + 1;
  const [modulus, rest, reduced] = [scratch(size), scratch(size), scratch(size)];
  modulus.set(prime, 1);
  modulus[size - 1] &= 0xfe;
  for (let bit = 0; bit < 8 * d.length; bit++) {
    // Bring down the next bit, and subtract the modulus from a copy.
    let carry = (d[bit >> 3] >> (7 - (bit & 7))) & 1;
    let borrow = 0;
    for (let i = size - 1; i >= 0; i--) {
      const doubled = (rest[i] << 1) | carry;
      const difference = (doubled & 0xff) - modulus[i] + borrow;
      rest[i] = doubled;
      reduced[i] = difference;
      carry = doubled >> 8;
      borrow = difference >> 8;
    }
    // The last borrow is a full mask if the modulus did not fit.
    for (let i = 0; i < size; i++) rest[i] = select(borrow, rest[i], reduced[i]);
  }
  return rest;
}

// OpenSSH's keys in binary: public ones (RFC 4253 section 6.6, RFC 5656 section 3.1, RFC 8709 section 4), and the
// private keys and certificates of its files PROTOCOL.key and PROTOCOL.certkeys.

const MAGIC = 'openssh-key-v1\0';
const CERTIFIED = '-cert-v01@openssh.com';

/** 16,384 bits. It bounds the time of the long division. */
const MAX_NUMBER = 2048;

const TYPES: readonly { type: KeyType; name: string; curve?: string }[] = [
  { type: 'ed25519', name: 'ssh-ed25519' },
  { type: 'p256', name: 'ecdsa-sha2-nistp256', curve: 'nistp256' },
  { type: 'p384', name: 'ecdsa-sha2-nistp384', curve: 'nistp384' },
  { type: 'rsa', name: 'ssh-rsa' },
];

function damagedSsh(): HardbytesError {
  return new HardbytesError('invalid-format', 'the OpenSSH key is damaged: check that the file is whole');
}

/** Reads the types of RFC 4251, section 5. */
class WireReader {
  rest: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.rest = bytes;
  }

  take(length: number): Uint8Array {
    if (length > this.rest.length) throw damagedSsh();
    const bytes = this.rest.subarray(0, length);
    this.rest = this.rest.subarray(length);
    return bytes;
  }

  uint32(): number {
    return this.take(4).reduce((sum, byte) => sum * 256 + byte, 0);
  }

  string(): Uint8Array {
    return this.take(this.uint32());
  }

  /** An mpint above zero, without its leading zeros. */
  number(): Uint8Array {
    const bytes = this.string();
    const digits = trimmed(bytes);
    if (bytes[0] >= 0x80 || digits.length === 0) throw damagedSsh();
    if (digits.length > MAX_NUMBER) throw invalidKey(`a number of the key has over ${8 * MAX_NUMBER} bits`);
    return digits;
  }

  end(): void {
    if (this.rest.length > 0) throw damagedSsh();
  }
}

/** Whether the name of a type of key, known or not, stands at `at`. */
function isSshName(bytes: Uint8Array, at: number): boolean {
  return ['ssh-', 'ecdsa-sha2-', 'sk-ssh-', 'sk-ecdsa-'].some((start) => standsAt(bytes, at, start));
}

function typeNamed(name: Uint8Array, suffix = ''): (typeof TYPES)[number] {
  const known = TYPES.find((each) => isExactly(name, each.name + suffix));
  if (known !== undefined) return known;
  if (standsAt(name, 0, 'sk-')) throw notRead(FOREIGN.securityKey);
  if (standsAt(name, 0, 'ssh-dss')) throw unknownType('DSA');
  throw unknownType(standsAt(name, 0, 'ecdsa-sha2-nistp521') ? 'P-521' : undefined);
}

function readPoint(reader: WireReader, curve: string | undefined): Uint8Array {
  if (curve !== undefined && !isExactly(reader.string(), curve)) throw damagedSsh();
  return reader.string();
}

function isCertificate(name: Uint8Array): boolean {
  return standsAt(name, name.length - CERTIFIED.length, CERTIFIED);
}

function readPublic(blob: Uint8Array, scratch: Scratch): ParsedKey {
  const reader = new WireReader(blob);
  const name = reader.string();
  const certified = isCertificate(name);
  const { type, curve } = typeNamed(name, certified ? CERTIFIED : '');
  // A certificate has a nonce before its key.
  if (certified) reader.string();
  const bytes =
    type === 'rsa'
      ? join(writeRsa([reader.number(), reader.number()].reverse()), scratch)
      : readPoint(reader, curve);
  if (certified) {
    // The serial and kind, the id and principals, the dates, and five strings of which the last is the signature.
    for (const size of [12, 0, 0, 16, 0, 0, 0, 0, 0]) reader.take(size || reader.uint32());
  }
  reader.end();
  return { algorithm: algorithmOf(type), bytes };
}

function readNumbers(reader: WireReader, scratch: Scratch): ParsedKey {
  const { type, curve } = typeNamed(reader.string());
  const algorithm = algorithmOf(type);
  if (type === 'rsa') {
    const [n, e, d, qi, p, q] = Array.from({ length: 6 }, () => reader.number());
    const [dp, dq] = [p, q].map((prime) => crtExponent(d, prime, scratch));
    return { algorithm, bytes: join(writeRsa([new Uint8Array(0), n, e, d, p, q, dp, dq, qi]), scratch) };
  }
  const point = readPoint(reader, curve);
  if (curve === undefined) {
    const pair = reader.string();
    if (pair.length !== 64) throw damagedSsh();
    return { algorithm, bytes: pair.subarray(0, 32), claimed: [point, pair.subarray(32)] };
  }
  const scalar = reader.number();
  if (scalar.length > rawLength(algorithm)) throw damagedSsh();
  return { algorithm, bytes: join(widened(scalar, rawLength(algorithm)), scratch), claimed: [point] };
}

function readPrivate(section: Uint8Array, shown: ParsedKey, scratch: Scratch): ParsedKey {
  const reader = new WireReader(section);
  if (!equals(reader.take(4), reader.take(4))) throw damagedSsh();
  const key = readNumbers(reader, scratch);
  // The comment, and then padding that counts from 1.
  reader.string();
  if (reader.rest.some((byte, index) => byte !== index + 1)) throw damagedSsh();
  if (key.algorithm.type !== shown.algorithm.type) throw damagedSsh();
  return { ...key, claimed: [shown.bytes, ...(key.claimed ?? [])] };
}

function openPrivate(bytes: Uint8Array, scratch: Scratch): StoredKey {
  const reader = new WireReader(bytes.subarray(MAGIC.length));
  const encrypted = !isExactly(reader.string(), 'none');
  // The name of the key derivation, and its options.
  reader.string();
  reader.string();
  if (reader.uint32() !== 1) {
    throw new HardbytesError('invalid-format', 'an OpenSSH file must hold exactly one key');
  }
  const [blob, section] = [reader.string(), reader.string()];
  // An authenticated cipher puts its tag here.
  if (!encrypted) reader.end();
  return {
    container: 'OpenSSH',
    half: 'private',
    encrypted,
    readPublic: () => readPublic(blob, scratch),
    read(): ParsedKey {
      const shown = readPublic(blob, scratch);
      if (encrypted) throw notRead(FOREIGN.encryptedSsh);
      return readPrivate(section, shown, scratch);
    },
  };
}

/** Which half `bytes` start as, if they are OpenSSH's. */
export function sshHalf(bytes: Uint8Array): 'private' | 'public' | undefined {
  if (standsAt(bytes, 0, MAGIC)) return 'private';
  return standsAt(bytes, 0, '\0\0\0') && isSshName(bytes, 4) ? 'public' : undefined;
}

/** Throws `invalid-format` unless `bytes` are OpenSSH's, and of the type `name` if a line gives one. */
export function openSsh(bytes: Uint8Array, scratch: Scratch, name?: Uint8Array): StoredKey {
  if (name === undefined && sshHalf(bytes) === 'private') return openPrivate(bytes, scratch);
  const own = new WireReader(bytes).string();
  if (name !== undefined && !equals(own, name)) throw damagedSsh();
  const container = isCertificate(own) ? 'OpenSSH certificate' : 'OpenSSH';
  return { container, half: 'public', read: () => readPublic(bytes, scratch) };
}

/** A checked public key as OpenSSH hashes it for a fingerprint, or `undefined` for a type that it lacks. */
export function writeSshPublic({ algorithm, bytes }: ParsedKey): Pieces | undefined {
  const known = TYPES.find(({ type }) => type === algorithm.type);
  if (known === undefined || algorithm.pssOnly) return undefined;
  const string = (body: Uint8Array, size = body.length): Pieces => [
    Uint8Array.of(0, 0, size >> 8, size),
    ...widened(body, size),
  ];
  const names = [known.name, ...(known.curve ? [known.curve] : [])];
  const numbers = (): Pieces =>
    readRsa(bytes, 2)
      .reverse()
      .flatMap((number) => string(number, number.length + (number[0] >> 7)));
  return [
    ...names.flatMap((name) => string(utf8.toBytes(name))),
    ...(known.type === 'rsa' ? numbers() : string(bytes)),
  ];
}

// OpenSSH's public keys as lines of text: a .pub file, authorized_keys and known_hosts (sshd(8)).

const EQUALS = 0x3d;

/** The words of a line. Quotes end a word too, and so does the sign of `NAME=` before the name of a type. */
function wordsOf(line: Uint8Array): Uint8Array[] {
  const words: Uint8Array[] = [];
  for (let start = 0, at = 0; at <= line.length; at++) {
    const ends = at === line.length || isBlank(line[at]) || isQuote(line[at]);
    if (!ends && !(line[at] === EQUALS && isSshName(line, at + 1))) continue;
    if (at > start) words.push(line.subarray(start, at));
    start = at + 1;
  }
  return words;
}

/**
 * Every name of a type with a key after it, outside comment lines. One that stands in an option or in a key's comment
 * counts too, so such a line has two keys and is refused, where another reader might see the other.
 */
export function findSshLines(text: Uint8Array, scratch: Scratch): Entry[] {
  const entries: Entry[] = [];
  for (const line of linesOf(text)) {
    if (line[0] === HASH) continue;
    const words = wordsOf(line);
    for (const [index, name] of words.entries()) {
      const digits = words[index + 1];
      if (digits === undefined || !isSshName(name, 0) || !standsAt(digits, 0, 'AAAA')) continue;
      const open = (): StoredKey => {
        const blob = attempt(() => decodeBase64(digits, scratch));
        if (!blob.ok) throw damagedSsh();
        return openSsh(blob.value, scratch, name);
      };
      const revoked = standsAt(words[0], 0, '@revoked');
      entries.push(
        revoked ? foreignEntry(FOREIGN.revoked, 'openssh') : { format: 'openssh', half: 'public', open },
      );
    }
  }
  return entries;
}
