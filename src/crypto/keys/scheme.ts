// What `sign` and `verify` ask of each scheme of signatures.

import type { Bytes } from '../../core/bytes.ts';
import type { PrivateState } from './private-key.ts';
import type { PublicState } from './public-key.ts';

/** The options of `sign` and `verify`. Their names were checked, and their values were not. */
export type SchemeOptions = Readonly<
  Partial<
    Record<
      'hash' | 'format' | 'lowS' | 'prehashed' | 'scheme' | 'auxRand' | 'padding' | 'saltLength',
      unknown
    >
  >
>;

/** A scheme whose options were checked. */
export interface Scheme {
  /** `secret` is the key's own bytes, on loan. */
  sign(state: PrivateState, secret: Uint8Array, message: Uint8Array): Bytes;
  verify(state: PublicState, message: Uint8Array, signature: Uint8Array): boolean;
}
