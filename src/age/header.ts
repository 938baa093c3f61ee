// The header of an age file (c2sp.org/age, "Header"). All of it is public, so it is handled as strings.
//
//   age-encryption.org/v1
//   -> X25519 ARGUMENT        one stanza for each recipient: a line of arguments, then a body
//   BODY                      in base64, 64 columns wide, whose last line is shorter
//   --- MAC

import { base64nopad } from '../codecs/formats/base64.ts';
import type { Bytes } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { hkdf } from '../crypto/kdfs/hkdf.ts';
import { hmac, verifyHmac } from '../crypto/macs/hmac.ts';
import { LINE_FEED } from '../reader/characters.ts';
import type { Secret } from '../secret/secret.ts';
import { latin1 } from '../text/latin1.ts';
import { utf8 } from '../text/utf8.ts';
import { KEY_LENGTH, wipeAfter } from './file-key.ts';

/** How every version of the format begins. */
export const INTRO = 'age-encryption.org/';
export const MAX_STANZAS = 1024;
/** Room for {@link MAX_STANZAS} of the largest stanza in the specification, which takes 1,613 bytes. */
const MAX_HEADER = 0x20_0000;

const VERSION_LINE: string = `${INTRO}v1`;
const STANZA_MARK = '-> ';
const MAC_MARK = '---';
const MAC_LENGTH = 32;
const COLUMNS = 64;

/** The file key, wrapped for one recipient. */
export interface Stanza {
  readonly type: string;
  /** The arguments after the type. */
  readonly args: readonly string[];
  readonly body: Uint8Array;
}

export interface ReadStanza extends Stanza {
  /** Where it starts in the file. */
  readonly position: number;
}

/** A header that is well formed. Nothing in it is authenticated before {@link checkMac}. */
export interface Header {
  readonly stanzas: readonly ReadStanza[];
  /** The text that the MAC covers. */
  readonly covered: string;
  readonly mac: Uint8Array;
}

function withMacKey<T>(fileKey: Secret, fn: (key: Secret) => T): T {
  return wipeAfter(hkdf('sha256', fileKey, { info: 'header', length: KEY_LENGTH }), fn);
}

/** The bodies that are written here have 32 bytes, and so take one line. */
export function writeHeader(stanzas: readonly Stanza[], fileKey: Secret): Bytes {
  const lines = stanzas.flatMap(({ type, args, body }) => [
    STANZA_MARK + [type, ...args].join(' '),
    base64nopad.encode(body),
  ]);
  const covered = [VERSION_LINE, ...lines, MAC_MARK].join('\n');
  const mac = withMacKey(fileKey, (key) => hmac('sha256', key, covered));
  return utf8.toBytes(`${covered} ${base64nopad.encode(mac)}\n`);
}

/** Throws `authentication-failed`. */
export function checkMac({ covered, mac }: Header, fileKey: Secret): void {
  if (withMacKey(fileKey, (key) => verifyHmac('sha256', key, covered, mac))) return;
  throw new HardbytesError(
    'authentication-failed',
    'the key is right, but the header of the age file was changed after it was written',
  );
}

export function damagedHeader(problem: string, position: number): HardbytesError {
  return new HardbytesError('invalid-format', `the header of the age file is damaged: ${problem}`, position);
}

/** The error for a binary file that went through something that takes it for text. */
export function savedAsText(how: string, position: number): HardbytesError {
  return new HardbytesError(
    'invalid-format',
    `this is a binary age file that was handled as text (${how}), which destroys it: ` +
      'copy the original again as binary, or encrypt it with armor',
    position,
  );
}

/** The bytes of an argument, if it is the canonical base64 of just `length` of them. */
export function decodeArgument(text: string | undefined, length: number): Uint8Array | undefined {
  const bytes = base64nopad.tryDecode(text ?? '');
  return bytes?.length === length ? bytes : undefined;
}

/** Reads a header that arrives in pieces, and refuses each line as soon as it is whole. */
export class HeaderReader {
  /** Set once the last line has been read. */
  header: Header | undefined;
  /** The count of bytes that were taken. */
  length = 0;
  readonly #stanzas: ReadStanza[] = [];
  /** The whole lines so far, and the start of the next one. */
  #text = '';
  #line = '';
  /** The stanza whose body is being read. */
  #open: { words: string[]; body: string; position: number } | undefined;

  /** Takes what belongs to the header, and returns the rest. Throws `invalid-format`, `wrong-version` or `too-long`. */
  read(piece: Uint8Array): Uint8Array {
    let at = 0;
    while (at < piece.length && this.header === undefined) {
      const lineFeed = piece.indexOf(LINE_FEED, at);
      const end = lineFeed < 0 ? piece.length : lineFeed + 1;
      this.length += end - at;
      if (this.length > MAX_HEADER) {
        const message = `the header of the age file exceeds the limit of ${MAX_HEADER} bytes`;
        throw new HardbytesError('too-long', message);
      }
      this.#line += latin1.fromBytes(piece.subarray(at, end));
      at = end;
      if (lineFeed < 0) break;
      this.#readLine(this.#line.slice(0, -1), this.#text.length);
      this.#text += this.#line;
      this.#line = '';
    }
    return piece.subarray(at);
  }

  #readLine(line: string, position: number): void {
    if (line.includes('\r') && position === 0)
      throw savedAsText('its line ends were changed', line.indexOf('\r'));
    if (position === 0) checkVersion(line);
    else if (this.#open !== undefined) this.#readBody(this.#open, line, position);
    else if (line.startsWith(STANZA_MARK)) this.#readArguments(line, position);
    else if (line.startsWith(`${MAC_MARK} `)) this.#readMac(line, position);
    else throw damagedHeader('a line starts neither a stanza nor the MAC', position);
  }

  #readArguments(line: string, position: number): void {
    if (this.#stanzas.length === MAX_STANZAS) {
      throw new HardbytesError(
        'too-long',
        `the age file exceeds the limit of ${MAX_STANZAS} recipients`,
        position,
      );
    }
    const words = line.slice(STANZA_MARK.length).split(' ');
    if (!words.every((word) => /^[!-~]+$/.test(word))) {
      throw damagedHeader('the arguments of a stanza must be printable ASCII, one space apart', position);
    }
    this.#open = { words, body: '', position };
  }

  #readBody(open: { words: string[]; body: string; position: number }, line: string, position: number): void {
    if (line.length > COLUMNS || base64nopad.tryDecode(line) === undefined) {
      const problem = `the body of a stanza must be canonical base64 without padding, in lines of ${COLUMNS} and a shorter last one`;
      throw damagedHeader(problem, position);
    }
    open.body += line;
    if (line.length === COLUMNS) return;
    const [type, ...args] = open.words;
    this.#stanzas.push({ type, args, body: base64nopad.decode(open.body), position: open.position });
    this.#open = undefined;
  }

  #readMac(line: string, position: number): void {
    const stanzas = this.#stanzas;
    const mac = decodeArgument(line.slice(MAC_MARK.length + 1), MAC_LENGTH);
    if (mac === undefined)
      throw damagedHeader(`its MAC must be ${MAC_LENGTH} bytes in canonical base64`, position);
    if (stanzas.length === 0) throw damagedHeader('it has no recipient', position);
    this.header = { stanzas, covered: this.#text + MAC_MARK, mac };
  }
}

function checkVersion(line: string): void {
  if (line === VERSION_LINE) return;
  if (!line.startsWith(INTRO) || !/^[!-~]+$/.test(line.slice(INTRO.length))) {
    throw damagedHeader(`its first line must be ${VERSION_LINE}`, 0);
  }
  const message = 'the age file is of a version other than v1, the only one that is read here';
  throw new HardbytesError('wrong-version', message, INTRO.length);
}
