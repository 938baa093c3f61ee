// What each type of key is called in DER, in a JWK and in OpenSSL, and the errors for a key that is none of them.

import { equals } from '../../bytes/compare.ts';
import { hex } from '../../codecs/formats/hex.ts';
import { HardbytesError } from '../../core/errors.ts';
import { SEQUENCE } from '../key-files/der.ts';
import type { CurveName, KeyType } from './types.ts';

export const KEY_TYPES: readonly KeyType[] = ['ed25519', 'x25519', 'p256', 'p384', 'secp256k1', 'rsa'];

export interface Curve {
  readonly name: CurveName;
  readonly openssl: string;
  /** The length of a scalar and of a coordinate. */
  readonly size: number;
  /** The order of the group (SEC 2, sections 2.4 and 2.5), in hex. */
  readonly order: string;
}

export const CURVES: Readonly<Record<CurveName, Curve>> = {
  p256: {
    name: 'p256',
    openssl: 'prime256v1',
    size: 32,
    order: 'ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551',
  },
  p384: {
    name: 'p384',
    openssl: 'secp384r1',
    size: 48,
    order: 'ffffffffffffffffffffffffffffffffffffffffffffffffc7634d81f4372ddf581a0db248b0a77aecec196accc52973',
  },
  secp256k1: {
    name: 'secp256k1',
    openssl: 'secp256k1',
    size: 32,
    order: 'fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141',
  },
};

/** The contents of an AlgorithmIdentifier: RFC 8410 section 3, RFC 5480 section 2.1.1, RFC 8017 appendix A.1. */
const IDENTIFIERS: Readonly<Record<KeyType, string>> = {
  ed25519: '06032b6570',
  x25519: '06032b656e',
  p256: '06072a8648ce3d020106082a8648ce3d030107',
  p384: '06072a8648ce3d020106052b81040022',
  secp256k1: '06072a8648ce3d020106052b8104000a',
  rsa: '06092a864886f70d0101010500',
};

/** The bytes of id-ecPublicKey, which stands before the name of the curve. */
export const EC_PREFIX_LENGTH = 9;

/** id-RSASSA-PSS, after which may stand the hash and salt that the key is bound to. */
const PSS_PREFIX = '06092a864886f70d01010a';

export interface Algorithm {
  readonly type: KeyType;
  readonly identifier: Uint8Array;
  /** Set for the curves of ECDSA. */
  readonly curve: Curve | undefined;
  /** An RSA key that is bound to PSS. Its identifier is kept whole, and OpenSSL holds the key to it. */
  readonly pssOnly: boolean;
  /** The hash of an RSA key whose JWK has RS256, RS384 or RS512 for its `alg`. */
  readonly pkcs1Hash?: 'sha256' | 'sha384' | 'sha512' | undefined;
  /** The same for PS384 and PS512. PS256 is the default. */
  readonly pssHash?: 'sha384' | 'sha512' | undefined;
}

export function algorithmOf(type: KeyType): Algorithm {
  return {
    type,
    identifier: hex.decode(IDENTIFIERS[type]),
    curve: CURVES[type as CurveName],
    pssOnly: false,
  };
}

/** The length of the bare private key of any type but RSA. */
export function rawLength({ curve }: Algorithm): number {
  return curve?.size ?? 32;
}

export function invalidKey(message: string): HardbytesError {
  return new HardbytesError('invalid-key', message);
}

/** `name` is that of the key's own type, where it is known. */
export function unknownType(name?: string): HardbytesError {
  const start = name === undefined ? 'the key is of' : `the key is of type ${name}, which is`;
  return new HardbytesError('unsupported', `${start} none of the types: ${KEY_TYPES.join(', ')}`);
}

/** How the identifiers of other algorithms and curves start. */
const OTHER_TYPES: Readonly<Record<string, string>> = {
  DSA: '06072a8648ce380401',
  'Diffie-Hellman': '06092a864886f70d010301',
  Ed448: '06032b6571',
  X448: '06032b656f',
  'P-224': '06052b81040021',
  'P-521': '06052b81040023',
  Brainpool: '06092b24030302080101',
  SM2: '06082a811ccf5501822d',
};

function startsWith(bytes: Uint8Array, digits: string): boolean {
  return equals(hex.decode(digits), bytes.subarray(0, digits.length / 2));
}

/** The error for the identifier of an algorithm, or for the name or parameters of a curve. */
function unknownIdentifier(identifier: Uint8Array): HardbytesError {
  if (identifier[0] === SEQUENCE) {
    return new HardbytesError(
      'unsupported',
      "the key spells out its curve's parameters: name the curve with openssl ec -param_enc named_curve -in FILE, and add -pubin for a public key",
    );
  }
  return unknownType(Object.keys(OTHER_TYPES).find((name) => startsWith(identifier, OTHER_TYPES[name])));
}

/** Reads the contents of an AlgorithmIdentifier. Throws `unsupported`. */
export function identify(identifier: Uint8Array): Algorithm {
  const known = KEY_TYPES.map(algorithmOf).find((algorithm) => equals(algorithm.identifier, identifier));
  if (known !== undefined) return known;
  if (!startsWith(identifier, PSS_PREFIX)) {
    const isCurve = startsWith(identifier, IDENTIFIERS.p256.slice(0, 2 * EC_PREFIX_LENGTH));
    throw unknownIdentifier(identifier.subarray(isCurve ? EC_PREFIX_LENGTH : 0));
  }
  return { type: 'rsa', identifier: new Uint8Array(identifier), curve: undefined, pssOnly: true };
}

/** Reads the name of a curve, with its tag and length. Throws `unsupported`. */
export function identifyCurve(name: Uint8Array): Algorithm {
  const found = KEY_TYPES.map(algorithmOf).find(
    ({ curve, identifier }) => curve !== undefined && equals(identifier.subarray(EC_PREFIX_LENGTH), name),
  );
  if (found === undefined) throw unknownIdentifier(name);
  return found;
}

/** A key as it was read, and not yet checked. Its bytes are views of the input or of scratch memory. */
export interface ParsedKey {
  readonly algorithm: Algorithm;
  /** The seed, scalar or point; for RSA, the DER of PKCS #1. */
  readonly bytes: Uint8Array;
  /** The public keys that a private key's file claims for it. PKCS #8 and the SEC 1 inside it each have room for one. */
  readonly claimed?: readonly Uint8Array[];
}
