// A public key, and how it is written.

import type { KeyObject } from 'node:crypto';
import { base64 } from '../../codecs/formats/base64.ts';
import { allocatePinned } from '../../core/allocate.ts';
import { checkChoice, checkFlag, checkOptions, invalidArgument } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import { SharedStates } from '../../core/copies.ts';
import { utf8 } from '../../text/utf8.ts';
import { writeJwk } from '../key-files/jwk.ts';
import { writeSpki } from '../key-files/key-der.ts';
import { writePem } from '../key-files/pem.ts';
import { join, type Pieces } from '../key-files/pieces.ts';
import { translate } from '../openssl.ts';
import { requireNodeCrypto } from '../runtime.ts';
import type { Algorithm } from './algorithms.ts';
import { publicCrossing } from './crossing.ts';
import type { Jwk, KeyFormat, KeyType, PublicKey } from './types.ts';

/** What the calls of this folder know of a public key. */
export interface PublicState {
  readonly algorithm: Algorithm;
  /** The uncompressed point; for RSA, the DER of PKCS #1. */
  readonly bytes: Uint8Array;
  handle?: KeyObject;
}

const states = /* @__PURE__ */ new SharedStates<PublicState>(publicCrossing);

export function findPublicState(key: unknown): PublicState | undefined {
  return states.get(key);
}

/** Throws `invalid-argument` for all but a public key. */
export function publicState(key: unknown): PublicState {
  const state = findPublicState(key);
  if (state !== undefined) return state;
  throw invalidArgument("publicKey must come from importPublicKey, or be a private key's publicKey");
}

function spkiOf({ algorithm, bytes }: PublicState): Bytes {
  return join(writeSpki(algorithm, bytes), allocatePinned);
}

/** OpenSSL's form of the key, made at first need. */
export function publicHandle(state: PublicState): KeyObject {
  state.handle ??= translate('invalid-key', 'OpenSSL refuses this public key: check its parameters', () =>
    requireNodeCrypto(state.algorithm.type).createPublicKey({
      key: spkiOf(state) as Buffer,
      format: 'der',
      type: 'spki',
    }),
  );
  return state.handle;
}

/** Reads the `format` option for a key of `type`, where that is known. */
export function checkFormat(format: unknown, type: KeyType | undefined): KeyFormat {
  if (format === 'raw' && type === 'rsa') throw invalidArgument('RSA has no raw format: use pem, der or jwk');
  return checkChoice(format, 'format', ['pem', 'der', 'jwk', 'raw']);
}

function textOf(pieces: Pieces): string {
  return utf8.fromBytes(join(pieces, allocatePinned));
}

/** The x of an uncompressed point. */
export function xOf(point: Uint8Array): Uint8Array {
  return point.subarray(1, (point.length + 1) / 2);
}

/** SEC 1, section 2.3.3: the parity of y, then x. */
function compress(point: Uint8Array): Pieces {
  return [Uint8Array.of(2 | (point[point.length - 1] & 1)), xOf(point)];
}

class CheckedPublicKey {
  readonly type: KeyType;
  /** An own field, so that deep equality tells two keys apart. */
  readonly spki: string;

  constructor(state: PublicState) {
    this.type = state.algorithm.type;
    this.spki = base64.encode(spkiOf(state));
    states.set(this, state);
    Object.freeze(this);
  }

  export(options: { format: KeyFormat; compressed?: boolean; xOnly?: boolean }): string | Jwk | Bytes {
    const state = publicState(this);
    const { algorithm, bytes } = state;
    const given = checkOptions(options, ['format', 'compressed', 'xOnly']);
    const format = checkFormat(given.format, algorithm.type);
    const compressed = checkFlag(given.compressed, 'compressed');
    if (compressed && (format !== 'raw' || algorithm.curve === undefined)) {
      throw invalidArgument('compressed is for the raw format of p256, p384 and secp256k1');
    }
    if (checkFlag(given.xOnly, 'xOnly')) {
      if (format === 'raw' && algorithm.type === 'secp256k1' && !compressed)
        return join([xOf(bytes)], allocatePinned);
      throw invalidArgument('xOnly is for the raw format of secp256k1, without compressed');
    }
    if (format === 'raw') return join(compressed ? compress(bytes) : [bytes], allocatePinned);
    if (format === 'jwk') return JSON.parse(textOf(writeJwk(algorithm, bytes, allocatePinned)));
    return format === 'der' ? spkiOf(state) : textOf(writePem('PUBLIC KEY', spkiOf(state), allocatePinned));
  }

  equals(other: CheckedPublicKey): boolean {
    publicState(other);
    return this.spki === other.spki;
  }
}

/** Wraps `bytes`, which were checked and which nothing else holds. */
export function makePublicKey(algorithm: Algorithm, bytes: Uint8Array): PublicKey {
  return new CheckedPublicKey({ algorithm, bytes }) as unknown as PublicKey;
}
