// What `hardbytes inspect` says of a key file. Nothing in a description is private.

import { base64nopad } from '../../codecs/formats/base64.ts';
import { allocatePinned } from '../../core/allocate.ts';
import { attempt } from '../../core/attempt.ts';
import type { HardbytesError } from '../../core/errors.ts';
import { utf8 } from '../../text/utf8.ts';
import { utf16be } from '../../text/utf16.ts';
import { hash } from '../hashes/hash.ts';
import { type ParsedKey, rawLength } from '../keys/algorithms.ts';
import { checkRsaPair } from '../keys/openssl-key.ts';
import { makePrivateKey } from '../keys/private-key.ts';
import { makePublicKey, publicState } from '../keys/public-key.ts';
import type { KeyType, PublicKey } from '../keys/types.ts';
import { checkPublic, modulusBits } from '../keys/validate.ts';
import { type Certificate, showName, showValidity } from './certificate.ts';
import type { Entry, Half, StoredKey } from './entry.ts';
import { FOREIGN } from './foreign.ts';
import { writeSshPublic } from './openssh.ts';
import { join, type Scratch, withAllocator } from './pieces.ts';
import { findEntries } from './unwrap.ts';

export interface CertificateDescription {
  readonly subject: string;
  readonly issuer: string;
  /** As in ISO 8601. */
  readonly notBefore: string | undefined;
  readonly notAfter: string | undefined;
}

/** One item of a key file. What could not be learned is left out. */
export interface KeyDescription {
  readonly format: Entry['format'];
  /** Such as `PKCS #8`, `JWK`, `OpenSSH` or `certificate`; or what is not read, such as `a PuTTY key`. */
  container?: string;
  half?: Half | undefined;
  encrypted?: boolean;
  kid?: string;
  type?: KeyType;
  bits?: number;
  publicKey?: PublicKey;
  /** As `ssh-keygen -l` prints it, for the types that OpenSSH has. */
  sshFingerprint?: string;
  /** Neither its signature nor its dates are checked. */
  certificate?: CertificateDescription;
  /** Why import would refuse it. An encrypted key has none for being encrypted. */
  problem?: HardbytesError;
}

const UNPRINTABLE = '[\\p{C}\\p{Zl}\\p{Zp}]';

/** Text from a file, with nothing that could steer a terminal. */
function shown(bytes: Uint8Array, wide = false): string {
  // Hermes refuses a whole bundle that has this as a literal.
  const unprintable = new RegExp(UNPRINTABLE, 'gu');
  return (wide ? utf16be : utf8).fromBytes(bytes, { lossy: true }).replace(unprintable, '?');
}

function describeCertificate({ subject, issuer, validity }: Certificate): CertificateDescription {
  const [notBefore, notAfter] = showValidity(validity);
  return { subject: showName(subject, shown), issuer: showName(issuer, shown), notBefore, notAfter };
}

function checked({ algorithm, bytes }: ParsedKey): PublicKey {
  return makePublicKey(algorithm, checkPublic(algorithm, bytes, true));
}

function publicKeyOf(stored: StoredKey, scratch: Scratch): PublicKey | undefined {
  if (stored.encrypted) return stored.readPublic && checked(stored.readPublic());
  const parsed = stored.read();
  if (stored.half === 'public') return checked(parsed);
  const key = makePrivateKey(parsed, undefined, undefined, true);
  key.wipe();
  if (key.type === 'rsa') checkRsaPair(parsed.bytes, scratch);
  return key.publicKey;
}

function fillIn(description: KeyDescription, stored: StoredKey, scratch: Scratch): void {
  description.container = stored.container;
  description.half = stored.half;
  description.encrypted = stored.encrypted ?? false;
  if (stored.certificate) description.certificate = describeCertificate(stored.certificate);
  const publicKey = publicKeyOf(stored, scratch);
  if (publicKey === undefined) return;
  const state = publicState(publicKey);
  description.publicKey = publicKey;
  description.type = publicKey.type;
  description.bits = publicKey.type === 'rsa' ? modulusBits(state.bytes) : 8 * rawLength(state.algorithm);
  const blob = writeSshPublic(state);
  if (blob)
    description.sshFingerprint = `SHA256:${base64nopad.encode(hash('sha256', join(blob, allocatePinned)))}`;
}

function describeEntry(entry: Entry, scratch: Scratch): KeyDescription {
  const description: KeyDescription = { format: entry.format, half: entry.half };
  if (entry.foreign) description.container = entry.foreign.name;
  if (entry.kid) description.kid = shown(entry.kid);
  const result = attempt(() => fillIn(description, entry.open(), scratch));
  if (!result.ok) description.problem = result.error;
  return description;
}

/** Whether an entry shows that its file is a key file, as bare bytes and a guess from the look of text do not. */
function isCertain(entry: Entry): boolean {
  const { format, foreign } = entry;
  if (foreign === FOREIGN.json || foreign === FOREIGN.numbers || entry.damaged) return false;
  if (foreign) return format !== undefined || foreign === FOREIGN.putty || foreign === FOREIGN.keystore;
  return format !== 'raw' || entry.open().half !== undefined;
}

/** Describes each item of a key file, or none if `bytes` are no key file. Throws `too-long` past 1 MiB. */
export function describeKeyFile(bytes: Uint8Array): KeyDescription[] {
  return withAllocator((scratch) =>
    findEntries(bytes, undefined, scratch)
      .filter(isCertain)
      .map((entry) => describeEntry(entry, scratch)),
  );
}
