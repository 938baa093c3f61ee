// What a key tells another copy of the library about itself (see core/copies.ts). OpenSSL's form of a private key
// stays behind, since it could be exported without the audit hook hearing of it.

import type { Crossing } from '../../core/copies.ts';
import { HardbytesError } from '../../core/errors.ts';
import type { Secret } from '../../secret/secret.ts';
import { type Algorithm, algorithmOf, KEY_TYPES } from './algorithms.ts';
import type { KeyType } from './types.ts';

interface PublicAnswer {
  readonly type: KeyType;
  /** The contents of its AlgorithmIdentifier. */
  readonly identifier: Uint8Array;
  readonly pssOnly: boolean;
  readonly pkcs1Hash: Algorithm['pkcs1Hash'];
  readonly pssHash?: Algorithm['pssHash'];
  /** The uncompressed point; for RSA, the DER of PKCS #1. */
  readonly point: Uint8Array;
}

interface PrivateAnswer extends PublicAnswer {
  /** The seed or scalar; for RSA, the DER of PKCS #1. */
  readonly secret: Secret;
  readonly exportable: boolean;
}

interface PublicParts {
  readonly algorithm: Algorithm;
  readonly bytes: Uint8Array;
}

interface PrivateParts extends Pick<PrivateAnswer, 'secret' | 'exportable' | 'point'> {
  readonly algorithm: Algorithm;
}

function describe(
  { type, identifier, pssOnly, pkcs1Hash, pssHash }: Algorithm,
  point: Uint8Array,
): PublicAnswer {
  return {
    type,
    identifier: Uint8Array.from(identifier),
    pssOnly,
    pkcs1Hash,
    pssHash,
    point: Uint8Array.from(point),
  };
}

function algorithmIn({ type, identifier, pssOnly, pkcs1Hash, pssHash }: PublicAnswer): Algorithm {
  if (KEY_TYPES.includes(type)) return { ...algorithmOf(type), identifier, pssOnly, pkcs1Hash, pssHash };
  throw new HardbytesError(
    'unsupported',
    'the key is of a type that only a newer copy of hardbytes knows: upgrade this copy',
  );
}

export const publicCrossing: Crossing<PublicParts, PublicAnswer> = {
  topic: 'public-key/1',
  answer: ({ algorithm, bytes }) => describe(algorithm, bytes),
  adopt: (answer) => ({ algorithm: algorithmIn(answer), bytes: answer.point }),
};

export const privateCrossing: Crossing<PrivateParts, PrivateAnswer> = {
  topic: 'private-key/1',
  answer: ({ algorithm, point, secret, exportable }) => ({
    ...describe(algorithm, point),
    secret,
    exportable,
  }),
  adopt(answer: PrivateAnswer): PrivateParts {
    const { point, secret, exportable } = answer;
    return { algorithm: algorithmIn(answer), point, secret, exportable };
  },
};
