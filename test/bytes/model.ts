// BigInt arithmetic as the oracle: an array is a big-endian number of fixed width.

import { expect } from 'vitest';
import * as exported from '../../src/bytes/index.ts';
import { CHUNK } from '../../src/bytes/operands.ts';
import { fromHex, toHex } from '../support/index.ts';

/** The exports, to be looked up by name. */
export const ops = { ...exported };

export const big = (bytes) => BigInt(`0x${toHex(bytes) || 0}`);

export const sized = (value, length) =>
  length === 0
    ? new Uint8Array(0)
    : fromHex(
        BigInt.asUintN(8 * length, value)
          .toString(16)
          .padStart(2 * length, '0'),
      );

export const LONG = [1023, 1024, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK, 3 * CHUNK + 77];
export const LENGTHS = [...Array(301).keys(), ...LONG];

/** A copy of `bytes` at `offset` in a larger buffer, between bytes that are not zero. */
export function atOffset(bytes, offset) {
  const view = new Uint8Array(bytes.length + offset + 9).fill(0xa5).subarray(offset, offset + bytes.length);
  view.set(bytes);
  return view;
}

/** Far quicker than `toEqual` on long arrays. */
export function expectBytes(actual, expected, note = '') {
  expect(Buffer.compare(actual, expected), `${expected.length} bytes ${note}`).toBe(0);
}
