// PEM (RFC 7468) and its cousin for SSH (RFC 4716), from bytes to bytes. Blocks are found by their dashes, which base64
// never holds, and not by their lines, which seldom survive a variable or a form.

import { base64 } from '../../codecs/formats/base64.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { BACKSLASH, DASH, DOUBLE_QUOTE, isBlank, isQuote, SPACE } from '../../reader/characters.ts';
import { utf8 } from '../../text/utf8.ts';
import { openBinary } from './binary.ts';
import { DerReader, SEQUENCE } from './der.ts';
import { type Entry, type Foreign, foreignEntry, type Half, notRead, type StoredKey } from './entry.ts';
import { FOREIGN } from './foreign.ts';
import { decodeBase64, type Pieces, type Scratch, standsAt } from './pieces.ts';

const LINE = 64;
const COLON = 0x3a;

const STANDARD_LABELS: Readonly<Record<string, Half>> = {
  'PRIVATE KEY': 'private',
  'EC PRIVATE KEY': 'private',
  'RSA PRIVATE KEY': 'private',
  'ENCRYPTED PRIVATE KEY': 'private',
  'PUBLIC KEY': 'public',
  'RSA PUBLIC KEY': 'public',
};

const LABELS: Readonly<Record<string, Half | Foreign>> = {
  ...STANDARD_LABELS,
  'OPENSSH PRIVATE KEY': 'private',
  'ED25519 PRIVATE KEY': 'private',
  'EC PUBLIC KEY': 'public',
  'SSH2 PUBLIC KEY': 'public',
  CERTIFICATE: 'public',
  'X509 CERTIFICATE': 'public',
  'TRUSTED CERTIFICATE': 'public',
  'CERTIFICATE REQUEST': FOREIGN.request,
  'NEW CERTIFICATE REQUEST': FOREIGN.request,
  'X509 CRL': FOREIGN.revocations,
  PKCS7: FOREIGN.pkcs7,
  CMS: FOREIGN.pkcs7,
  'DSA PRIVATE KEY': FOREIGN.dsa,
  'EC PARAMETERS': FOREIGN.parameters,
  'DH PARAMETERS': FOREIGN.parameters,
  'DSA PARAMETERS': FOREIGN.parameters,
  'SSH2 ENCRYPTED PRIVATE KEY': FOREIGN.sshCom,
  'PGP PUBLIC KEY BLOCK': FOREIGN.pgpPublic,
  'PGP PRIVATE KEY BLOCK': FOREIGN.pgpPrivate,
  'PGP MESSAGE': FOREIGN.pgpMessage,
  'PGP SIGNATURE': FOREIGN.pgpMessage,
  'AGE ENCRYPTED FILE': FOREIGN.ageFile,
};

function marker(edge: 'BEGIN' | 'END', label: string): string {
  return `-----${edge} ${label}-----`;
}

function isDash(byte: number): boolean {
  return byte === DASH;
}

function skip(text: Uint8Array, start: number, test: (byte: number) => boolean): number {
  let at = start;
  while (at < text.length && test(text[at])) at++;
  return at;
}

/** Where `words` end, or -1 if they do not stand at `start`. Their case, and the whitespace before each, do not count. */
function afterWords(text: Uint8Array, start: number, words: string): number {
  let at = skip(text, start, isBlank);
  for (let i = 0; i < words.length; i++) {
    const wanted = words.charCodeAt(i);
    if (wanted === SPACE) at = skip(text, at, isBlank);
    else if (text[at] === wanted || text[at] === (wanted | 0x20)) at++;
    else return -1;
  }
  return at;
}

/** The label at `start`, if it is a known one, and where the dashes after it end. */
function readLabel(text: Uint8Array, start: number): [label: string, end: number] | undefined {
  for (const label of Object.keys(LABELS)) {
    const end = afterWords(text, start, label);
    const dashes = end < 0 ? -1 : skip(text, end, isBlank);
    if (text[dashes] === DASH) return [label, skip(text, dashes, isDash)];
  }
  return undefined;
}

/** The place of the first dash of the next line that says BEGIN or END, or the length. */
function nextMarker(text: Uint8Array, start: number): number {
  for (let at = text.indexOf(DASH, start); at >= 0; ) {
    const end = skip(text, at, isDash);
    const after = Math.max(afterWords(text, end, 'BEGIN'), afterWords(text, end, 'END'));
    if (after >= 0 && isBlank(text[after] ?? 0)) return at;
    at = text.indexOf(DASH, end);
  }
  return text.length;
}

/** Where the key starts in a block of RFC 4716, past its headers. Every key of SSH starts with three zero bytes. */
function pastHeaders(body: Uint8Array): number {
  const last = Math.max(body.lastIndexOf(COLON), body.lastIndexOf(DOUBLE_QUOTE));
  const start = body.findIndex((_, at) => at > last && isBlank(body[at - 1]) && standsAt(body, at, 'AAAA'));
  return Math.max(start, 0);
}

/** Blanks out the seams of a block that source code holds as a string for each line: `" +`, and the next `"`. */
function joinStrings(body: Uint8Array): void {
  const isSeam = (byte: number): boolean => isBlank(byte) || [0x2b, 0x2c, 0x2e, BACKSLASH].includes(byte);
  for (let at = 0; at < body.length; at++) {
    if (!isQuote(body[at])) continue;
    const next = skip(body, at + 1, isSeam);
    if (body[next] === body[at]) body.fill(SPACE, at, next + 1);
  }
}

/** RFC 1421's headers, with a key that one round of MD5 derives. */
const OLD_ENCRYPTION: StoredKey = {
  container: 'PEM with Proc-Type',
  half: 'private',
  encrypted: true,
  read(): never {
    throw notRead(FOREIGN.oldEncryption);
  },
};

function openBlock(text: Uint8Array, label: string, start: number, scratch: Scratch): StoredKey {
  const end = nextMarker(text, start);
  const block = text.subarray(start, end);
  if (afterWords(block, 0, 'PROC-TYPE') >= 0) return OLD_ENCRYPTION;
  const last = afterWords(text, skip(text, end, isDash), `END ${label}`);
  if (last < 0) {
    throw new HardbytesError(
      'invalid-format',
      'the PEM block has no matching END line: check that it is whole',
    );
  }
  const offset = label === 'SSH2 PUBLIC KEY' ? pastHeaders(block) : 0;
  const body = block.subarray(offset);
  joinStrings(body);
  const result = attempt(() => decodeBase64(body, scratch));
  if (!result.ok) {
    const { position } = result.error;
    const place = position === undefined ? undefined : start + offset + position;
    throw new HardbytesError('invalid-format', 'the PEM block is not base64: check that it is whole', place);
  }
  // OpenSSL puts the uses that it trusts after the certificate.
  const trusted = label === 'TRUSTED CERTIFICATE';
  return openBinary(trusted ? new DerReader(result.value).whole(SEQUENCE) : result.value, scratch);
}

/** An END line whose BEGIN line is lost still counts as a key, so that the file's other key is not taken for its only one. */
function headless(half: Half): Entry {
  return foreignEntry({ ...FOREIGN.brokenPem, half }, 'pem');
}

/** The blocks in plain text whose escapes are undone. Positions in their errors count from the start of `text`. */
export function findPem(text: Uint8Array, scratch: Scratch): Entry[] {
  const entries: Entry[] = [];
  const first = nextMarker(text, 0);
  for (let at = first, inside = false; at < text.length; ) {
    const words = skip(text, at, isDash);
    const begun = afterWords(text, words, 'BEGIN');
    const found = readLabel(text, begun < 0 ? afterWords(text, words, 'END') : begun);
    const wasInside = inside;
    inside = begun >= 0 && found !== undefined;
    at = nextMarker(text, words);
    if (found === undefined) continue;
    const [label, start] = found;
    const kind = LABELS[label];
    if (begun < 0) {
      if (!wasInside && typeof kind === 'string') entries.push(headless(kind));
    } else if (typeof kind === 'string') {
      const standard = label in STANDARD_LABELS && standsAt(text, words - 5, marker('BEGIN', label));
      entries.push({
        format: 'pem',
        half: kind,
        standard,
        open: () => openBlock(text, label, start, scratch),
      });
    } else {
      entries.push(foreignEntry(kind, 'pem'));
    }
  }
  return entries.length === 0 && first < text.length ? [foreignEntry(FOREIGN.brokenPem, 'pem')] : entries;
}

export function writePem(label: string, der: Uint8Array, scratch: Scratch): Pieces {
  const room = scratch(base64.maxEncodedLength(der.length));
  const body = room.subarray(0, base64.encodeInto(der, room));
  const newline = utf8.toBytes('\n');
  const pieces: Uint8Array[] = [utf8.toBytes(marker('BEGIN', label)), newline];
  for (let at = 0; at < body.length; at += LINE) pieces.push(body.subarray(at, at + LINE), newline);
  return [...pieces, utf8.toBytes(marker('END', label)), newline];
}
