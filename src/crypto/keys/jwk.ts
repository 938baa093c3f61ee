// JSON Web Keys, from bytes to bytes: RFC 7518 section 6, RFC 8037 section 2 and RFC 8812 section 3.1.

import { base64urlnopad } from '../../codecs/base64.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { utf8 } from '../../text/utf8.ts';
import { EMPTY } from '../inputs.ts';
import {
  type Algorithm,
  algorithmOf,
  KEY_TYPES,
  type ParsedKey,
  rawLength,
  unknownType,
} from './algorithms.ts';
import { type Members, readMembers } from './json.ts';
import { notPrivate, notPublic, readRsa, writeRsa } from './key-der.ts';
import { join, type Pieces, type Scratch, standsAt } from './pieces.ts';
import type { KeyType } from './types.ts';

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

function readAlgorithm(members: Members): Algorithm {
  const says = (name: string, wanted: string | undefined): boolean => {
    const value = members(name);
    return wanted === undefined || (value?.length === wanted.length && standsAt(value, 0, wanted));
  };
  const type = KEY_TYPES.find((type) => says('kty', NAMES[type].kty) && says('crv', NAMES[type].crv));
  if (type === undefined) throw unknownType();
  return algorithmOf(type);
}

function readNumber(members: Members, name: string, size: number | undefined, scratch: Scratch): Uint8Array {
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

/** Members that do not hold the key, such as `alg`, `use` and `key_ops`, are passed over. */
export function readJwk(text: Uint8Array, half: 'private' | 'public', scratch: Scratch): ParsedKey {
  const members = readMembers(text);
  const algorithm = readAlgorithm(members);
  const isPrivate = half === 'private';
  // A prime gives an RSA key away as surely as d does.
  const secrets = algorithm.type === 'rsa' ? RSA_MEMBERS.slice(2) : ['d'];
  const hasSecret = secrets.some((name) => members(name) !== undefined);
  if (isPrivate !== hasSecret) throw isPrivate ? notPrivate() : notPublic();
  const size = algorithm.type === 'rsa' ? undefined : rawLength(algorithm);
  const number = (name: string): Uint8Array => readNumber(members, name, size, scratch);
  if (algorithm.type === 'rsa') {
    const numbers = isPrivate ? [EMPTY, ...RSA_MEMBERS.map(number)] : [number('n'), number('e')];
    return { algorithm, bytes: join(writeRsa(numbers), scratch) };
  }
  const x = number('x');
  const point = algorithm.curve ? join([Uint8Array.of(BOTH_COORDINATES), x, number('y')], scratch) : x;
  return isPrivate ? { algorithm, bytes: number('d'), claimed: [point] } : { algorithm, bytes: point };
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
