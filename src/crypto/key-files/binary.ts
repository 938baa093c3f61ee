// Tells the binary forms of a key apart: the structures of DER, OpenSSH's, and bare bytes.

import { attempt } from '../../core/attempt.ts';
import { detailedError } from '../../core/errors.ts';
import { equalTo, lessThan, select, within } from '../../core/masks.ts';
import { algorithmOf, type ParsedKey } from '../keys/algorithms.ts';
import type { KeyType } from '../keys/types.ts';
import { readSigned } from './certificate.ts';
import { DerReader, INTEGER, malformed, OBJECT_IDENTIFIER, OCTET_STRING, only, SEQUENCE } from './der.ts';
import { type Entry, type Foreign, foreignEntry, notRead, type StoredKey } from './entry.ts';
import { FOREIGN } from './foreign.ts';
import { readPrivateDer, readPublicDer, readSpki } from './key-der.ts';
import { openSsh, sshHalf } from './openssh.ts';
import { type Scratch, standsAt } from './pieces.ts';

/** Seeds and scalars, points in both forms, and an Ed25519 seed with its public key. */
const BARE_LENGTHS: readonly number[] = [32, 33, 48, 49, 64, 65, 97];

/** The structure of one sequence of DER, which its first fields give away. */
function classify(der: Uint8Array, scratch: Scratch): StoredKey | Foreign {
  const contents = only(der, SEQUENCE);
  const reader = new DerReader(contents);
  const privateKey = (container: string, encrypted = false): StoredKey => ({
    container,
    half: 'private',
    encrypted,
    der,
    read: () => readPrivateDer(der, scratch),
  });
  const publicKey = (container: string): StoredKey => ({
    container,
    half: 'public',
    read: () => readPublicDer(der),
  });
  if (reader.optional(OBJECT_IDENTIFIER)) return FOREIGN.pkcs7;
  if (reader.optional(SEQUENCE)) {
    if (reader.next === OCTET_STRING) return privateKey('PKCS #8', true);
    if (reader.next !== SEQUENCE) return publicKey('SubjectPublicKeyInfo');
    const certificate = readSigned(contents);
    if (typeof certificate === 'string') return FOREIGN[certificate];
    return { container: 'certificate', half: 'public', certificate, read: () => readSpki(certificate.spki) };
  }
  const version = reader.unsigned();
  if (version.length > 1) return publicKey('PKCS #1');
  if (reader.next === OCTET_STRING) return privateKey('SEC 1');
  if (reader.next !== INTEGER) return version[0] === 3 ? FOREIGN.pkcs12 : privateKey('PKCS #8');
  let numbers = 0;
  while (reader.optional(INTEGER)) numbers++;
  return numbers === 5 && reader.next === undefined ? FOREIGN.dsa : privateKey('PKCS #1');
}

/** Opens the contents of a PEM block. */
export function openBinary(bytes: Uint8Array, scratch: Scratch): StoredKey {
  const found = sshHalf(bytes) ? openSsh(bytes, scratch) : classify(bytes, scratch);
  if ('advice' in found) throw notRead(found);
  return found;
}

/** Sequences end to end, as in a chain of certificates, and at most a line end after them. */
function readSequences(bytes: Uint8Array, scratch: Scratch): Entry[] {
  const entries: Entry[] = [];
  const reader = new DerReader(bytes);
  do {
    const found = classify(reader.whole(SEQUENCE), scratch);
    entries.push(
      'advice' in found ? foreignEntry(found, 'der') : { format: 'der', half: found.half, open: () => found },
    );
  } while (reader.next === SEQUENCE);
  if (reader.rest.length > 2 || reader.rest.some((byte) => byte !== 0x0a && byte !== 0x0d)) throw malformed();
  return entries;
}

/** The entries of DER or of OpenSSH's binary form, or none if `bytes` are neither. */
export function findBinary(bytes: Uint8Array, scratch: Scratch): Entry[] {
  const half = sshHalf(bytes);
  if (half !== undefined) return [{ format: 'openssh', half, open: () => openSsh(bytes, scratch) }];
  if (bytes[0] !== SEQUENCE) return [];
  const result = attempt(() => readSequences(bytes, scratch));
  return result.ok ? result.value : [];
}

/** Whether `bytes` have the shape of UTF-8 with no control character. It does not branch on them. */
export function isPrintable(bytes: Uint8Array): boolean {
  let sound = -1;
  let owed = 0;
  for (const byte of bytes) {
    const follows = lessThan(0, owed);
    const starts = within(byte, 0x20, 0x7e) | within(byte, 0x09, 0x0d) | within(byte, 0xc2, 0xf4);
    sound &= select(follows, equalTo(byte >> 6, 0b10), starts);
    owed = select(follows, owed - 1, -(lessThan(0xbf, byte) + lessThan(0xdf, byte) + lessThan(0xef, byte)));
  }
  return sound !== 0;
}

/** Whether `bytes` are ASCII in UTF-16, or in a code page with at most two other letters. It does not branch on them. */
function isOtherText(bytes: Uint8Array): boolean {
  let others = 0;
  // For even places and for odd ones, whether all are printable, and whether all are zero. The first two may be a mark.
  const printable = [-1, -1];
  const zero = [-1, -1];
  for (let at = 0; at < bytes.length; at++) {
    const ascii = within(bytes[at], 0x20, 0x7e) | within(bytes[at], 0x09, 0x0d);
    others += 1 + ascii;
    printable[at & 1] &= ascii | lessThan(at, 2);
    zero[at & 1] &= equalTo(bytes[at], 0) | lessThan(at, 2);
  }
  return (lessThan(others, 3) | (printable[0] & zero[1]) | (zero[0] & printable[1])) !== 0;
}

/** Whether `bytes` start as a key in DER does, even one that is cut short. */
function startsAsDer(bytes: Uint8Array): boolean {
  if (bytes[0] !== SEQUENCE) return false;
  const at = 2 + (bytes[1] === 0x81 || bytes[1] === 0x82 ? bytes[1] & 3 : 0);
  const versions = ['\x02\x01\x00\x30', '\x02\x01\x01\x30', '\x02\x01\x01\x04', '\x02\x01\x00\x02'];
  if (versions.some((start) => standsAt(bytes, at, start))) return true;
  const arcs = ['\x2a\x86', '\x2b\x65'];
  const isIdentifier = bytes[at] === SEQUENCE && bytes[at + 2] === OBJECT_IDENTIFIER;
  return isIdentifier && arcs.some((arc) => standsAt(bytes, at + 4, arc));
}

/**
 * Whether `bytes` can only be a bare key. A path, a password or a piece of DER may have the length of one, and would
 * make a valid key that nobody meant. Fewer than one random key in 2^32 looks like those, and needs `format`.
 */
export function isBare(bytes: Uint8Array): boolean {
  return (
    BARE_LENGTHS.includes(bytes.length) &&
    !isPrintable(bytes) &&
    !isOtherText(bytes) &&
    !startsAsDer(bytes) &&
    !sshHalf(bytes)
  );
}

/** Bare bytes as a key of `type`. 64 bytes of Ed25519 are the seed and then the public key, as NaCl keeps them. */
export function bareEntry(bytes: Uint8Array, type: KeyType | undefined, mayBePair = true): Entry {
  const isPair = mayBePair && type === 'ed25519' && bytes.length === 64;
  function read(): ParsedKey {
    if (type === undefined) {
      throw detailedError('invalid-argument', {
        problem: `these are ${bytes.length} bare bytes, which do not say what key they are`,
        advice: { about: 'type', text: "pass type, such as { type: 'ed25519' }" },
      });
    }
    // RSA has no bare form.
    if (type === 'rsa') throw malformed();
    const algorithm = algorithmOf(type);
    return isPair
      ? { algorithm, bytes: bytes.subarray(0, 32), claimed: [bytes.subarray(32)] }
      : { algorithm, bytes };
  }
  const container = isPair ? 'seed and public key' : 'bare bytes';
  return { format: 'raw', open: () => ({ container, half: isPair ? 'private' : undefined, read }) };
}
