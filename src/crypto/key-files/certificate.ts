// The public key and the names of an X.509 certificate (RFC 5280, section 4.1). Nothing here checks a signature, a
// date or a use: to read a certificate's key is not to trust it.

import { hex } from '../../codecs/formats/hex.ts';
import { BIT_STRING, DerReader, INTEGER, OBJECT_IDENTIFIER, SEQUENCE } from './der.ts';

const UTC_TIME = 0x17;
const GENERALIZED_TIME = 0x18;
const BMP_STRING = 0x1e;
const SET = 0x31;
const VERSION = 0xa0;

/** The contents of a certificate's fields. */
export interface Certificate {
  readonly issuer: Uint8Array;
  readonly validity: Uint8Array;
  readonly subject: Uint8Array;
  readonly spki: Uint8Array;
}

/** Reads the contents of a signed structure. Requests (RFC 2986) and revocation lists are signed in the same way. */
export function readSigned(contents: Uint8Array): Certificate | 'request' | 'revocations' {
  const outer = new DerReader(contents);
  const body = new DerReader(outer.read(SEQUENCE));
  outer.read(SEQUENCE);
  outer.read(BIT_STRING);
  outer.end();
  body.optional(VERSION);
  body.optional(INTEGER);
  body.read(SEQUENCE);
  const issuer = body.read(SEQUENCE);
  if (body.next === UTC_TIME || body.next === GENERALIZED_TIME) return 'revocations';
  if (body.next !== SEQUENCE) return 'request';
  return { issuer, validity: body.read(SEQUENCE), subject: body.read(SEQUENCE), spki: body.read(SEQUENCE) };
}

/**
 * The certificate for whose sake the others are there, in any order, or `undefined` if they are no single chain.
 * They are linked by their names alone.
 */
export function leafOf(certificates: readonly Certificate[]): Certificate | undefined {
  const links = certificates.map((certificate) => ({
    certificate,
    subject: hex.encode(certificate.subject),
    issuer: hex.encode(certificate.issuer),
  }));
  const issuersOf = new Map<string, Set<string>>();
  for (const { subject, issuer } of links) {
    issuersOf.set(subject, (issuersOf.get(subject) ?? new Set<string>()).add(issuer));
  }
  const issuers = new Set(links.filter((link) => link.issuer !== link.subject).map((link) => link.issuer));
  const leaves = links.filter(({ subject }) => !issuers.has(subject));
  if (leaves.length !== 1) return undefined;
  // A set's iterator visits what is added on the way.
  const reached = new Set([leaves[0].subject]);
  for (const name of reached) for (const issuer of issuersOf.get(name) ?? []) reached.add(issuer);
  return links.every(({ subject }) => reached.has(subject)) ? leaves[0].certificate : undefined;
}

/** RFC 4514, section 3. */
const ATTRIBUTES: Readonly<Record<string, string>> = {
  '550403': 'CN',
  '550406': 'C',
  '550407': 'L',
  '550408': 'ST',
  '55040a': 'O',
  '55040b': 'OU',
  '0992268993f22c640119': 'DC',
};

/** The common attributes of a name, such as `O=Example, CN=example.test`. */
export function showName(name: Uint8Array, decode: (bytes: Uint8Array, wide: boolean) => string): string {
  const parts: string[] = [];
  for (const names = new DerReader(name); names.next !== undefined; ) {
    for (const set = new DerReader(names.read(SET)); set.next !== undefined; ) {
      const pair = new DerReader(set.read(SEQUENCE));
      const label = ATTRIBUTES[hex.encode(pair.read(OBJECT_IDENTIFIER))];
      const tag = pair.next;
      if (label && tag !== undefined) parts.push(`${label}=${decode(pair.read(tag), tag === BMP_STRING)}`);
    }
  }
  return parts.join(', ');
}

/** The first and last moment of validity, as in ISO 8601. Section 4.1.2.5 puts two-digit years from 1950 to 2049. */
export function showValidity(validity: Uint8Array): [string | undefined, string | undefined] {
  const reader = new DerReader(validity);
  const next = (): string | undefined => {
    const short = reader.optional(UTC_TIME);
    const digits = String.fromCharCode(...(short ?? reader.read(GENERALIZED_TIME)).subarray(0, 16));
    const whole = short ? (digits < '50' ? '20' : '19') + digits : digits;
    return /^\d{14}Z$/.test(whole) ? whole.replace(/(....)(..)(..)(..)(..)/, '$1-$2-$3T$4:$5:') : undefined;
  };
  return [next(), next()];
}
