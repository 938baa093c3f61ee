// Keys in DER: PKCS #8 (RFC 5958), SubjectPublicKeyInfo (RFC 5280), SEC 1 (RFC 5915) and PKCS #1 (RFC 8017).
// They are read and written here because OpenSSL's own coders free copies of a private key unwiped.

import { equals } from '../../bytes/compare.ts';
import {
  type Algorithm,
  algorithmOf,
  EC_PREFIX_LENGTH,
  identify,
  identifyCurve,
  invalidKey,
  type ParsedKey,
  rawLength,
} from '../keys/algorithms.ts';
import {
  BIT_STRING,
  bitString,
  DerReader,
  field,
  INTEGER,
  integer,
  malformed,
  OCTET_STRING,
  only,
  openSequence,
  SEQUENCE,
  wholeBytes,
} from './der.ts';
import { join, type Pieces, type Scratch, widened } from './pieces.ts';

/** The tags [0] and [1] around a field, and [1] in place of a bit string's own. */
const FIRST_OPTION = 0xa0;
const SECOND_OPTION = 0xa1;
const PUBLIC_KEY = 0x81;

function version(number: 0 | 1): Pieces {
  return integer(Uint8Array.of(number));
}

/** The numbers of a PKCS #1 key: `n` and `e`, or the version, `n`, `e`, `d`, `p`, `q`, `dp`, `dq` and `qi`. */
export function readRsa(der: Uint8Array, count: 2 | 9): Uint8Array[] {
  const reader = openSequence(der);
  const numbers = Array.from({ length: count }, () => reader.unsigned());
  if (count === 9 && numbers[0].length > 0) throw invalidKey('an RSA key must have exactly two primes');
  reader.end();
  return numbers;
}

export function writeRsa(numbers: Pieces): Pieces {
  return field(SEQUENCE, ...numbers.flatMap(integer));
}

function readSec1(der: Uint8Array, outer: Algorithm | undefined, scratch: Scratch): ParsedKey {
  const reader = openSequence(der);
  if (!equals(reader.unsigned(), Uint8Array.of(1))) throw malformed();
  const scalar = reader.read(OCTET_STRING);
  const name = reader.optional(FIRST_OPTION);
  const point = reader.optional(SECOND_OPTION);
  reader.end();
  const algorithm = name === undefined ? outer : identifyCurve(name);
  if (algorithm === undefined || algorithm.type !== (outer ?? algorithm).type) throw malformed();
  if (scalar.length > rawLength(algorithm)) throw malformed();
  // Old writers dropped leading zeros.
  const bytes = join(widened(scalar, rawLength(algorithm)), scratch);
  return { algorithm, bytes, claimed: point ? [wholeBytes(only(point, BIT_STRING))] : [] };
}

/** Reads PKCS #8, SEC 1 or PKCS #1, which differ in their second field. */
export function readPrivateDer(der: Uint8Array, scratch: Scratch): ParsedKey {
  const reader = openSequence(der);
  const number = reader.unsigned();
  if (number.length > 1) throw malformed();
  if (reader.next === OCTET_STRING) return readSec1(der, undefined, scratch);
  if (reader.next === INTEGER) return { algorithm: algorithmOf('rsa'), bytes: der };
  if (number[0] > 1) throw malformed();
  const algorithm = identify(reader.read(SEQUENCE));
  const inner = reader.read(OCTET_STRING);
  reader.optional(FIRST_OPTION);
  const point = reader.optional(PUBLIC_KEY);
  reader.end();
  // RFC 5958, section 2: only version 2, which is written as 1, has a public key.
  if (point && number.length === 0) throw malformed();
  const claimed = point ? [wholeBytes(point)] : [];
  if (algorithm.curve !== undefined) {
    const key = readSec1(inner, algorithm, scratch);
    return { ...key, claimed: claimed.concat(key.claimed ?? []) };
  }
  return { algorithm, bytes: algorithm.type === 'rsa' ? inner : only(inner, OCTET_STRING), claimed };
}

/** Reads the contents of a SubjectPublicKeyInfo. */
export function readSpki(contents: Uint8Array): ParsedKey {
  const reader = new DerReader(contents);
  const identifier = reader.read(SEQUENCE);
  const bytes = wholeBytes(reader.read(BIT_STRING));
  reader.end();
  return { algorithm: identify(identifier), bytes };
}

/** Reads SubjectPublicKeyInfo or PKCS #1. */
export function readPublicDer(der: Uint8Array): ParsedKey {
  const contents = only(der, SEQUENCE);
  return contents[0] === INTEGER ? { algorithm: algorithmOf('rsa'), bytes: der } : readSpki(contents);
}

/** SEC 1. The curve is named inside only where no PKCS #8 around it does so. */
export function writeSec1(scalar: Uint8Array, point: Uint8Array, named?: Algorithm): Pieces {
  const name = named === undefined ? [] : field(FIRST_OPTION, named.identifier.subarray(EC_PREFIX_LENGTH));
  const publicKey = field(SECOND_OPTION, ...bitString(point));
  return field(SEQUENCE, ...version(1), ...field(OCTET_STRING, scalar), ...name, ...publicKey);
}

/** PKCS #8. Only the curves of ECDSA write their `point`. */
export function writePkcs8(
  { type, curve, identifier }: Algorithm,
  bytes: Uint8Array,
  point: Uint8Array,
): Pieces {
  const inner = curve ? writeSec1(bytes, point) : type === 'rsa' ? [bytes] : field(OCTET_STRING, bytes);
  return field(SEQUENCE, ...version(0), ...field(SEQUENCE, identifier), ...field(OCTET_STRING, ...inner));
}

export function writeSpki({ identifier }: Algorithm, bytes: Uint8Array): Pieces {
  return field(SEQUENCE, ...field(SEQUENCE, identifier), ...bitString(bytes));
}
