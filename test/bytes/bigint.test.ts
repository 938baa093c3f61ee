import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fromBigInt, toBigInt } from '../../src/bytes/index.ts';
import { expectError, fromHex, seededBytes, toHex } from '../support/index.ts';
import { expectBytes } from './model.ts';

it('converts both ways in both orders', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 100, size: 'max' }), (bytes) => {
      const { length } = bytes;
      const value = bytes.reduce((sum, byte) => sum * 256n + BigInt(byte), 0n);
      const little = bytes.toReversed();
      expect([toBigInt(bytes), toBigInt(little, { endian: 'little' })]).toEqual([value, value]);
      expectBytes(fromBigInt(value, { length }), bytes);
      expectBytes(fromBigInt(value, { length, endian: 'little' }), little);
    }),
  );
});

it('takes the least width by default, and one byte for zero', () => {
  expect([0n, 255n, 256n].map((value) => toHex(fromBigInt(value)))).toEqual(['00', 'ff', '0100']);
  expect(fromBigInt(0n, { length: 0 })).toHaveLength(0);
  expect(toBigInt(new Uint8Array(0))).toBe(0n);
});

it('refuses a negative, an overflow, a number and an unknown order', () => {
  expectError(() => fromBigInt(-1n), 'out-of-range');
  expectError(() => fromBigInt(2n ** 256n, { length: 32 }), 'out-of-range');
  expectError(() => fromBigInt(1n, { length: 0 }), 'out-of-range');
  expectError(() => fromBigInt(1), 'invalid-argument');
  expectError(() => fromBigInt(1n, { length: -1 }), 'invalid-argument');
  expectError(() => toBigInt(fromHex('01'), { endian: 'LE' }), 'invalid-argument');
});

it('converts 1 MB, and refuses more than a BigInt holds', () => {
  const bytes = seededBytes(1_000_000);
  expectBytes(fromBigInt(toBigInt(bytes), { length: bytes.length }), bytes);
  expectError(() => toBigInt(new Uint8Array(2 ** 27 + 1)), 'too-long');
});
