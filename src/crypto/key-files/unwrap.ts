// Finds the keys in a file, under whatever was put around them: a text encoding, quotes, escapes, JSON, hex or base64.
// Every layer is undone into scratch, and none becomes a string.

import { hex } from '../../codecs/formats/hex.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError, relocated } from '../../core/errors.ts';
import { BACKSLASH, BACKTICK, DOUBLE_QUOTE, isBlank, isQuote, SPACE } from '../../reader/characters.ts';
import { detectForm } from '../../reader/encoding.ts';
import { undoEscapes } from '../../reader/escapes.ts';
import { blankComments, holdsSeveralKeys, startOf, trim, unquote } from '../../reader/layout.ts';
import { readText, utf8Room } from '../../reader/password.ts';
import { locate, plainRoom, toPlain } from '../../reader/plain.ts';
import type { KeyType } from '../keys/types.ts';
import { bareEntry, findBinary, isBare, isPrintable } from './binary.ts';
import { malformed, SEQUENCE } from './der.ts';
import { type Entry, type Foreign, foreignEntry, type StoredKey } from './entry.ts';
import { FOREIGN, nameBinary, nameText } from './foreign.ts';
import { type Json, membersOf, OPEN_ARRAY, OPEN_OBJECT, parseJson, readByteList, stringOf } from './json.ts';
import { openJwk } from './jwk.ts';
import { findSshLines } from './openssh.ts';
import { findPem } from './pem.ts';
import { contains, decodeBase64, decodeWith, isExactly, join, type Scratch, standsAt } from './pieces.ts';

/** Room for a key amid a long chain of certificates. */
const MAX_FILE = 0x10_0000;

/** A Kubernetes secret that holds a service account in base64 has three layers. */
const MAX_LAYERS = 8;

/** Each string of JSON that looks like a key is searched as a file is. Google's lists of certificates hold a handful. */
const MAX_STRINGS = 1024;

const BEGIN_IN_BASE64 = 'LS0tLS1CRUdJTi';

const PERCENT = 0x25;
const COLON = 0x3a;
const EQUALS = 0x3d;

const UNPADDED: Foreign = {
  name: 'text that could be a bare key in base64, base64url or base58, or no key at all',
  about: 'codec',
  advice: 'decode it with readSecret(path, { codec }), and pass type',
};

interface Search {
  readonly type: KeyType | undefined;
  readonly scratch: Scratch;
  /** How many layers were undone on the way here. */
  readonly depth: number;
  /** How many strings of JSON were searched in the whole file. */
  readonly searched: { strings: number };
}

function rethrowing(entries: Entry[], change: (error: unknown) => unknown): Entry[] {
  return entries.map((entry) => ({
    ...entry,
    open(): StoredKey {
      try {
        return entry.open();
      } catch (error) {
        throw change(error);
      }
    },
  }));
}

/** An entry for a file that is plainly of `format`, and damaged. */
function failing(format: Entry['format'], error: unknown): Entry[] {
  const open = (): never => {
    throw error;
  };
  return [{ format, damaged: true, open }];
}

/** Searches what a layer held. A position in it would mean nothing in the file. */
function findInside(bytes: Uint8Array, search: Search): Entry[] {
  if (search.depth >= MAX_LAYERS) return [];
  const entries = find(bytes, { ...search, depth: search.depth + 1 });
  return rethrowing(entries, (error) => relocated(error, () => undefined));
}

function isKeyEntry({ format, half, foreign, damaged }: Entry): boolean {
  return half !== undefined || (format === 'jwk' && !foreign && !damaged);
}

function countSearch({ searched }: Search): void {
  if (++searched.strings <= MAX_STRINGS) return;
  throw new HardbytesError(
    'too-long',
    `a file may hold at most ${MAX_STRINGS} strings with keys: pass the key alone`,
  );
}

/** The keys in a string of JSON. Only those that announce themselves count, since any token might decode. */
function findInString(value: Json, search: Search): Entry[] {
  const { text } = value;
  const isKey = contains(text, 'BEGIN') || contains(text, 'kty') || contains(text, ' AAAA');
  // Base64 of five dashes, and of a brace before a quote or a line end.
  const isWrapped = ['LS0tLS', 'eyJ', 'ewo'].some((start) => standsAt(text, 0, start));
  if (!isKey && !isWrapped) return [];
  countSearch(search);
  const bytes = stringOf(value, search.scratch);
  return bytes ? findInside(bytes, search).filter(isKeyEntry) : [];
}

function nameJson(root: Json): Foreign | undefined {
  const has = (...names: string[]): boolean => names.some((name) => membersOf(root, name).length > 0);
  if (root.kind === 'array' && root.children[0]?.kind === 'number') return FOREIGN.numbers;
  if (has('crypto', 'Crypto') && has('version')) return FOREIGN.wallet;
  if (has('installed', 'web', 'client_secret')) return FOREIGN.oauthClient;
  return has('jwks_uri') ? FOREIGN.discovery : undefined;
}

/** A list of bytes, or every JWK and every string with a key, at any depth: a set and a service account are such. */
function findInJson(root: Json, search: Search): Entry[] {
  const { scratch } = search;
  // JSON.stringify writes a Buffer as { type: 'Buffer', data }.
  const isBuffer = root.children.length === 2 && isExactly(membersOf(root, 'type')[0]?.text, 'Buffer');
  const list = readByteList(isBuffer ? (membersOf(root, 'data')[0] ?? root) : root, scratch);
  if (list !== undefined) {
    // Solana's tools keep an Ed25519 key so. That its halves must match makes it no guess.
    const type = search.type ?? (list.length === 64 ? 'ed25519' : undefined);
    return isBare(list) ? [bareEntry(list, type)] : findInside(list, search);
  }
  const entries: Entry[] = [];
  const values = [root];
  for (const value of values) {
    if (membersOf(value, 'kty').length > 0) {
      const [kid, repeated] = membersOf(value, 'kid');
      const open = (): StoredKey => openJwk(value, scratch);
      entries.push({ format: 'jwk', kid: repeated ? undefined : stringOf(kid, scratch), open });
      continue;
    }
    const [accountKid] = membersOf(value, 'private_key_id');
    for (const child of value.children) {
      if (child.children.length > 0) values.push(child);
      if (child.kind !== 'string') continue;
      const name = isExactly(child.name, 'private_key') ? (accountKid ?? child.name) : child.name;
      for (const entry of findInString(child, search)) {
        entries.push({ ...entry, kid: entry.kid ?? stringOf(name, scratch) });
      }
    }
  }
  return entries.length > 0 ? entries : [foreignEntry(nameJson(root) ?? FOREIGN.json, 'jwk')];
}

function opensJson(text: Uint8Array): boolean {
  return text[0] === OPEN_OBJECT || text[0] === OPEN_ARRAY;
}

/**
 * The JSON in a file, the error that says why it is not valid, or `undefined` for other text. It is tried as it stands
 * first, since a curled quote within a string must stay what it is, and then as the plain `text` inside any quotes.
 * If a backslash comes before its first quote, the whole was escaped.
 */
function readJson(bytes: Uint8Array, text: Uint8Array, scratch: Scratch): Json | HardbytesError | undefined {
  const isEscaped = text.subarray(0, Math.max(text.indexOf(DOUBLE_QUOTE), 0)).includes(BACKSLASH);
  const inner = isEscaped ? unquote(undoEscapes(join([text], scratch))) : text;
  if (!opensJson(inner)) return undefined;
  const exact = attempt(() => parseJson(readText(bytes, scratch(utf8Room(bytes)))));
  if (exact.ok && exact.value.kind !== 'string') return exact.value;
  const plain = attempt(() => parseJson(inner));
  if (plain.ok) return plain.value;
  return isEscaped ? (relocated(plain.error, () => undefined) as HardbytesError) : plain.error;
}

/** Undoes the percent signs of a URL, in which proxies pass on a client's certificate. Spaces keep the positions. */
function undoPercents(text: Uint8Array): void {
  for (let at = text.indexOf(PERCENT); at >= 0; at = text.indexOf(PERCENT, at + 3)) {
    const digits = text.subarray(at + 1, at + 3);
    const result = attempt(() => hex.decodeInto(digits, text.subarray(at, at + 1)));
    if (result.ok) digits.fill(SPACE);
  }
}

/** PEM in base64 amid other text, as a Kubernetes secret and a .env file hold it. */
function findWrappedPem(text: Uint8Array, search: Search): Entry[] {
  const entries: Entry[] = [];
  for (let at = 1; at < text.length; at++) {
    const opensValue = isBlank(text[at - 1]) || isQuote(text[at - 1]) || text[at - 1] === EQUALS;
    if (!opensValue || !standsAt(text, at, BEGIN_IN_BASE64)) continue;
    const start = at;
    while (at < text.length && !isBlank(text[at]) && !isQuote(text[at])) at++;
    countSearch(search);
    const decoded = attempt(() => decodeBase64(text.subarray(start, at), search.scratch));
    if (decoded.ok) entries.push(...findInside(decoded.value, search));
  }
  return entries;
}

/** A JWK amid other text is not read, but it counts as a key, so that the other is not taken for the only one. */
function strayJwk(text: Uint8Array): Entry[] {
  if (!contains(text, '"kty"')) return [];
  const error = new HardbytesError(
    'invalid-format',
    'the file holds a JWK beside another key: pass one alone',
  );
  return [
    { ...failing('jwk', error)[0], half: contains(text, '"d"') ? 'private' : 'public', damaged: false },
  ];
}

/** PEM blocks and lines of OpenSSH, anywhere in the text but its comments, where old keys are left. */
function findArmored(plain: Uint8Array, search: Search): Entry[] {
  const { scratch } = search;
  const live = join([plain], scratch);
  const hasComments = blankComments(live);
  const text = undoEscapes(live, true);
  if (contains(text, 'BEGIN%20')) undoPercents(text);
  const entries = [...findPem(text, scratch), ...findSshLines(text, scratch)];
  // A whole file in base64 may be wrapped over lines, and is left to `findEncoded`.
  if (!standsAt(unquote(text), 0, BEGIN_IN_BASE64)) entries.push(...findWrappedPem(text, search));
  if (entries.length > 0 && entries.some((entry) => !entry.foreign)) return [...entries, ...strayJwk(text)];
  // A `#` that stands only before the BEGIN line does not comment out the block.
  const beginsInComment = hasComments && entries.length > 0 && !plain.includes(BACKSLASH);
  return beginsInComment ? findPem(join([plain], scratch), scratch) : entries;
}

/** Whether each line of `digits` is a key in hex. Together they could have the length of another. */
function holdsSeveral(digits: Uint8Array, scratch: Scratch): boolean {
  return holdsSeveralKeys(digits, (line) => {
    const decoded = attempt(() => decodeWith(hex, line, scratch));
    return decoded.ok ? decoded.value.length : undefined;
  });
}

/** What the whole of `text` holds as hex or base64. Text that could be both is hex. */
function findEncoded(plain: Uint8Array, search: Search): Entry[] {
  const { scratch } = search;
  const text = unquote(undoEscapes(join([plain], scratch)));
  const digits = join([text.subarray(standsAt(text, 0, '0x') || standsAt(text, 0, '0X') ? 2 : 0)], scratch);
  for (let at = digits.indexOf(COLON); at >= 0; at = digits.indexOf(COLON, at)) digits[at] = SPACE;
  const asHex = attempt(() => decodeWith(hex.with({ whitespace: 'ignore' }), digits, scratch));
  const decoded = asHex.ok ? asHex : attempt(() => decodeBase64(text, scratch));
  if (!decoded.ok || decoded.value.length === 0) return [];
  // A word of 43 letters decodes to 32 bytes whatever it is, so only padding marks a bare key as base64.
  if (!asHex.ok && text[text.length - 1] !== EQUALS && isBare(decoded.value)) {
    return [foreignEntry(nameText(text) ?? UNPADDED)];
  }
  const inside = findInside(decoded.value, search);
  // Hex is meant as bytes, so it is a bare key even if they are printable, or if a digit pair is lost or extra.
  const { length } = decoded.value;
  const isKey = asHex.ok && inside.length === 0 && length >= 31 && length <= 98;
  // 64 bytes may be a seed above its public key, and are checked as such.
  if (asHex.ok && isBare(decoded.value) && length !== 64 && holdsSeveral(digits, scratch)) {
    return failing(
      'raw',
      new HardbytesError('invalid-format', 'the file holds several keys, one to a line: pass one alone'),
    );
  }
  return isKey ? [bareEntry(decoded.value, search.type)] : inside;
}

function findInText(bytes: Uint8Array, search: Search): Entry[] {
  const { scratch } = search;
  const read = attempt(() => toPlain(bytes, scratch(plainRoom(bytes))));
  if (!read.ok) return [];
  const plain = read.value;
  const uncommented = join([plain], scratch);
  blankComments(uncommented, 'spaced');
  const unquoted = unquote(uncommented);
  // A Markdown fence may name its language.
  const isNamed =
    uncommented[startOf(unquoted, uncommented) - 1] === BACKTICK && standsAt(unquoted, 0, 'json');
  const text = isNamed ? trim(unquoted.subarray(4)) : unquoted;
  const json = readJson(bytes, text, scratch);
  if (json !== undefined && !(json instanceof HardbytesError)) return findInJson(json, search);
  const armored = findArmored(plain, search);
  if (armored.length > 0) return rethrowing(armored, (error) => locate(error, bytes));
  if (json !== undefined) return failing('jwk', locate(json, bytes, startOf(text, uncommented)));
  const encoded = findEncoded(text, search);
  // Letters and digits that decode to nothing readable may still be something with a name.
  const foreign = encoded.every((entry) => entry.damaged) ? nameText(text) : undefined;
  return foreign ? [foreignEntry(foreign)] : encoded;
}

function find(bytes: Uint8Array, search: Search): Entry[] {
  if (isBare(bytes)) return [bareEntry(bytes, search.type)];
  const binary = findBinary(bytes, search.scratch);
  if (binary.length > 0) return binary;
  const entries = findInText(bytes, search);
  if (entries.length > 0 || isPrintable(bytes)) return entries;
  // Zeros before a block make a file look like UTF-16.
  const blocks = findPem(join([bytes], search.scratch), search.scratch).filter((entry) => entry.standard);
  if (blocks.length > 0) return blocks;
  const foreign = nameBinary(bytes);
  if (foreign !== undefined) return [foreignEntry(foreign)];
  return bytes[0] === SEQUENCE && detectForm(bytes).width === 1 ? failing('der', malformed()) : [];
}

export function checkFileLength({ length }: Uint8Array): void {
  if (length > MAX_FILE) {
    throw new HardbytesError('too-long', `a key file is at most ${MAX_FILE} bytes long: pass the key alone`);
  }
}

/** All that `bytes` hold. Bare bytes are taken for a key of `type`. Throws only `too-long`. */
export function findEntries(bytes: Uint8Array, type: KeyType | undefined, scratch: Scratch): Entry[] {
  checkFileLength(bytes);
  return find(bytes, { type, scratch, depth: 0, searched: { strings: 0 } });
}
