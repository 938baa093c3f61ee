// JSON Web Keys, from bytes to bytes: RFC 7518 section 6, RFC 8037 section 2 and RFC 8812 section 3.1.

import { base64urlnopad } from '../../codecs/formats/base64.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { BACKSLASH } from '../../reader/characters.ts';
import { utf8 } from '../../text/utf8.ts';
import { EMPTY } from '../inputs.ts';
import {
  type Algorithm,
  algorithmOf,
  KEY_TYPES,
  type ParsedKey,
  rawLength,
  unknownType,
} from '../keys/algorithms.ts';
import type { KeyType } from '../keys/types.ts';
import { notRead, type StoredKey } from './entry.ts';
import { FOREIGN } from './foreign.ts';
import { type Json, membersOf, stringOf } from './json.ts';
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

const NAMES: Readonly<Record<KeyType, { kty: string; crv?: string }>> = {
  ed25519: { kty: 'OKP', crv: 'Ed25519' },
  x25519: { kty: 'OKP', crv: 'X25519' },
  p256: { kty: 'EC', crv: 'P-256' },
  p384: { kty: 'EC', crv: 'P-384' },
  secp256k1: { kty: 'EC', crv: 'secp256k1' },
  rsa: { kty: 'RSA' },
};

/** In the order of PKCS #1. */
const RSA_MEMBERS: readonly string[] = ['n', 'e', 'd', 'p', 'q', 'dp', 'dq', 'qi'];

/** Marks an uncompressed point. */
const BOTH_COORDINATES = 4;

/** The value of a member that is a string. */
type Members = (name: string) => Uint8Array | undefined;

/** Whether a name spells a small letter as an escape. Another reader would see in it a member that this one misses. */
function hidesLetter(name: Uint8Array): boolean {
  for (let at = name.indexOf(BACKSLASH); at >= 0; at = name.indexOf(BACKSLASH, at + 2)) {
    if (standsAt(name, at + 1, 'u006') || standsAt(name, at + 1, 'u007')) return true;
  }
  return false;
}

function readMembers(jwk: Json, scratch: Scratch): Members {
  if (jwk.children.some(({ name }) => hidesLetter(name ?? EMPTY))) {
    throw new HardbytesError('invalid-format', 'a name in the JWK has an escaped letter: write it plainly');
  }
  return (name) => {
    const found = membersOf(jwk, name);
    if (found.length === 0) return undefined;
    const value = found.length === 1 ? stringOf(found[0], scratch) : undefined;
    if (value !== undefined) return value;
    throw new HardbytesError('invalid-format', `the JWK must have ${name} once, as a string`);
  };
}

function readAlgorithm(members: Members): Algorithm {
  const says = (name: string, wanted: string | undefined): boolean =>
    wanted === undefined || isExactly(members(name), wanted);
  const type = KEY_TYPES.find((type) => says('kty', NAMES[type].kty) && says('crv', NAMES[type].crv));
  if (type !== undefined) return algorithmOf(type);
  if (says('kty', 'oct')) throw notRead(FOREIGN.symmetric);
  throw unknownType(['P-521', 'Ed448', 'X448'].find((curve) => says('crv', curve)));
}

/** A private number, as the standards write it. */
function readPrivateNumber(members: Members, name: string, scratch: Scratch, size?: number): Uint8Array {
  const text = members(name) ?? EMPTY;
  const out = scratch(base64urlnopad.maxDecodedLength(text.length));
  const result = attempt(() => base64urlnopad.decodeInto(text, out));
  if (result.ok && result.value > 0 && result.value === (size ?? result.value)) {
    return out.subarray(0, result.value);
  }
  const wanted = size === undefined ? '' : `${size} bytes of `;
  throw new HardbytesError(
    'invalid-format',
    `the JWK must have ${name}, as ${wanted}base64url without padding`,
  );
}

/**
 * A public number, which writers pad, put in plain base64, strip of leading zeros or give a sign byte. The keys of
 * Ed25519 and X25519 are strings and not numbers, so a byte more or less could belong at either end, and is refused.
 */
function readPublicNumber(
  members: Members,
  name: string,
  algorithm: Algorithm,
  scratch: Scratch,
): Uint8Array {
  const result = attempt(() => decodeBase64(members(name) ?? EMPTY, scratch));
  const size = algorithm.type === 'rsa' ? undefined : rawLength(algorithm);
  if (result.ok && result.value.length > 0) {
    const digits = trimmed(result.value);
    if (size === undefined || result.value.length === size) return result.value;
    if (algorithm.curve && digits.length <= size) return join(widened(digits, size), scratch);
  }
  if (members(name) === undefined && name === 'n') {
    throw new HardbytesError(
      'invalid-format',
      'the JWK must have n: if it has only x5c, pass that certificate',
    );
  }
  const wanted = size === undefined ? '' : `${size} bytes of `;
  throw new HardbytesError('invalid-format', `the JWK must have ${name}, as ${wanted}base64url`);
}

function readKey(members: Members, algorithm: Algorithm, isPrivate: boolean, scratch: Scratch): ParsedKey {
  const shown = (name: string): Uint8Array => readPublicNumber(members, name, algorithm, scratch);
  const hidden = (name: string, size?: number): Uint8Array => readPrivateNumber(members, name, scratch, size);
  if (algorithm.type === 'rsa') {
    const pair = [shown('n'), shown('e')];
    const numbers = isPrivate ? [EMPTY, ...pair, ...RSA_MEMBERS.slice(2).map((name) => hidden(name))] : pair;
    return { algorithm, bytes: join(writeRsa(numbers), scratch) };
  }
  const x = shown('x');
  const point = algorithm.curve ? join([Uint8Array.of(BOTH_COORDINATES), x, shown('y')], scratch) : x;
  if (!isPrivate) return { algorithm, bytes: point };
  return { algorithm, bytes: hidden('d', rawLength(algorithm)), claimed: [point] };
}

/** Notes an `alg` of RSA that asks for another padding or hash than the default. Any other is ignored. */
function withPadding(algorithm: Algorithm, jwk: Json, scratch: Scratch): Algorithm {
  if (algorithm.type !== 'rsa') return algorithm;
  const alg = stringOf(membersOf(jwk, 'alg')[0], scratch);
  const pssBits = ([384, 512] as const).find((each) => isExactly(alg, `PS${each}`));
  if (pssBits !== undefined) return { ...algorithm, pssHash: `sha${pssBits}` };
  const bits = ([256, 384, 512] as const).find((each) => isExactly(alg, `RS${each}`));
  return bits === undefined ? algorithm : { ...algorithm, pkcs1Hash: `sha${bits}` };
}

/** Members that do not hold the key, such as `use` and `key_ops`, are not enforced. */
export function openJwk(jwk: Json, scratch: Scratch): StoredKey {
  const members = readMembers(jwk, scratch);
  const algorithm = withPadding(readAlgorithm(members), jwk, scratch);
  // A prime gives an RSA key away as surely as d does.
  const secrets = algorithm.type === 'rsa' ? RSA_MEMBERS.slice(2) : ['d'];
  const isPrivate = secrets.some((name) => members(name) !== undefined);
  return {
    container: 'JWK',
    half: isPrivate ? 'private' : 'public',
    read: () => readKey(members, algorithm, isPrivate, scratch),
  };
}

function numbersOf(algorithm: Algorithm, point: Uint8Array, secret?: Uint8Array): [string, Uint8Array][] {
  if (algorithm.type === 'rsa') {
    const numbers = secret === undefined ? readRsa(point, 2) : readRsa(secret, 9).slice(1);
    return numbers.map((number, index) => [RSA_MEMBERS[index], number]);
  }
  const size = rawLength(algorithm);
  const numbers = algorithm.curve ? { x: point.subarray(1, -size), y: point.subarray(-size) } : { x: point };
  return Object.entries(secret === undefined ? numbers : { ...numbers, d: secret });
}

/** The text of a JWK: of a private key, if `secret` is given. */
export function writeJwk(
  algorithm: Algorithm,
  point: Uint8Array,
  scratch: Scratch,
  secret?: Uint8Array,
): Pieces {
  if (algorithm.pssOnly) {
    throw new HardbytesError(
      'unsupported',
      'a JWK cannot say that a key is bound to RSA-PSS: export PEM or DER',
    );
  }
  const members = numbersOf(algorithm, point, secret).flatMap(([name, number]) => {
    const text = scratch(base64urlnopad.maxEncodedLength(number.length));
    const length = base64urlnopad.encodeInto(number, text);
    return [utf8.toBytes(`,"${name}":"`), text.subarray(0, length), utf8.toBytes('"')];
  });
  return [utf8.toBytes(JSON.stringify(NAMES[algorithm.type]).slice(0, -1)), ...members, utf8.toBytes('}')];
}
