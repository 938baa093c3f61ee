// The data of a valid text, in the forms that callers get.

import { allocate } from '../core/allocate.ts';
import type { Bytes } from '../core/bytes.ts';
import type { Advice } from '../core/errors.ts';
import type { Parts } from './read.ts';
import { packSymbols } from './symbols.ts';

/** A decoded string. */
export interface Bech32Bytes {
  /** In lower case. */
  readonly prefix: string;
  readonly bytes: Bytes;
}

/** A decoded string, as 5-bit symbols without the checksum. */
export interface Bech32Symbols {
  /** In lower case. */
  readonly prefix: string;
  readonly symbols: Bytes;
}

/** The advice for data that is not whole bytes. */
export const NOT_BYTES: Advice = {
  about: 'decodeSymbols',
  text: 'read an address with segwit.decode, and other data with decodeSymbols',
};

export function toBytes({ prefix, start, symbols }: Parts): Bech32Bytes {
  return { prefix, bytes: packSymbols(symbols, start, NOT_BYTES) };
}

export function toSymbols({ prefix, symbols }: Parts): Bech32Symbols {
  const copy = allocate(symbols.length);
  copy.set(symbols);
  return { prefix, symbols: copy };
}
