import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CHUNK } from '../../src/bytes/operands.ts';
import { ascii, expectError, fromHex, onEveryBackend, seededBytes, toHex } from '../support/index.ts';
import { atOffset, big, LENGTHS, ops } from './model.ts';

/** Few distinct bytes, so that ties, runs and repeats are common. */
const dull = (maxLength, minLength = 0) =>
  fc
    .array(fc.constantFrom(0, 0, 1, 0x80), { minLength, maxLength, size: 'max' })
    .map((list) => Uint8Array.from(list));
const binaryOf = (bytes) => [...bytes].map((byte) => byte.toString(2).padStart(8, '0')).join('');

onEveryBackend('comparing and counting', () => {
  it('finds a difference in any place, at every length', () => {
    const wrong = [];
    for (const length of LENGTHS) {
      const a = atOffset(seededBytes(length), length % 17);
      const b = a.slice();
      expect([ops.equals(a, b), ops.compare(a, b)]).toEqual([true, 0]);
      const places = length <= 300 ? a.keys() : [0, CHUNK - 1, CHUNK, length - 1].filter((at) => at < length);
      for (const at of places) {
        b[at] ^= 1 << (at % 8);
        if (ops.equals(a, b) || ops.compare(a, b) !== Buffer.compare(a, b)) wrong.push([length, at]);
        b[at] = a[at];
      }
    }
    expect(wrong).toEqual([]);
  });

  it('lets the first difference decide', () => {
    for (const [length, later] of [
      [100, 4],
      [100, 16],
      [100, 99],
      [2 * CHUNK, CHUNK + 1],
    ]) {
      const [a, b] = [new Uint8Array(length), new Uint8Array(length)];
      a[3] = 1;
      b[later] = 0xff;
      expect([ops.compare(a, b), ops.compare(b, a)]).toEqual([1, -1]);
    }
  });

  it('answers for unequal lengths as Buffer does', () => {
    fc.assert(
      fc.property(dull(100), dull(3), dull(3), (shared, x, y) => {
        const [a, b] = [Buffer.concat([shared, x]), Buffer.concat([shared, y])];
        expect([ops.equals(a, b), ops.compare(a, b)]).toEqual([a.equals(b), a.compare(b)]);
      }),
    );
  });

  it('matches a prefix and a suffix', () => {
    const whole = seededBytes(2 * CHUNK);
    for (const length of [0, 1, 64, 65, CHUNK + 1, 2 * CHUNK]) {
      const [prefix, suffix] = [whole.slice(0, length), whole.slice(whole.length - length)];
      expect([ops.startsWith(whole, prefix), ops.endsWith(whole, suffix)]).toEqual([true, true]);
      prefix[length - 1] ^= 1;
      suffix[0] ^= 1;
      expect([ops.startsWith(whole, prefix), ops.endsWith(whole, suffix)]).toEqual([
        length === 0,
        length === 0,
      ]);
    }
    const [short, long] = [new Uint8Array(1), new Uint8Array(2)];
    expect([ops.startsWith(short, long), ops.endsWith(short, long)]).toEqual([false, false]);
  });

  it('counts ones at every length', () => {
    for (const length of LENGTHS) {
      const a = atOffset(seededBytes(length), length % 17);
      expect(ops.popCount(a)).toBe(big(a).toString(2).replaceAll('0', '').length);
      expect(ops.popCount(a.fill(0xff))).toBe(8 * length);
    }
  });
});

it('counts leading and trailing zeros', () => {
  const check = (a) => {
    const digits = binaryOf(a);
    expect([ops.leadingZeros(a), ops.trailingZeros(a)]).toEqual([
      digits.match(/^0*/)[0].length,
      digits.match(/0*$/)[0].length,
    ]);
  };
  for (let byte = 0; byte < 256; byte++) check(Uint8Array.of(0, byte, 0, 0));
  check(new Uint8Array(0));
  fc.assert(fc.property(dull(12), check));
});

it('gets and sets bits as BigInt does, from either side', () => {
  const a = fromHex('a5c301');
  for (let i = 0; i < 24; i++) {
    const bit = Number((big(a) >> BigInt(i)) & 1n);
    expect([ops.getBit(a, i), ops.getBit(a, 23 - i, { side: 'left' })]).toEqual([bit, bit]);
    const changed = a.slice();
    ops.setBit(changed, i, bit ^ 1);
    expect(big(changed)).toBe(big(a) ^ (1n << BigInt(i)));
    ops.setBit(changed, 23 - i, bit, { side: 'left' });
    expect(changed).toEqual(a);
  }
  for (const index of [-1, 24]) {
    expectError(() => ops.getBit(a, index), 'out-of-range');
    expectError(() => ops.setBit(a, index, 1), 'out-of-range');
  }
  for (const bit of [2, -1, 0.5, true, 1n]) expectError(() => ops.setBit(a, 0, bit), 'invalid-argument');
});

it('searches and splits as strings do', () => {
  const text = (bytes) => Buffer.from(bytes).toString('latin1');
  fc.assert(
    fc.property(dull(120), fc.oneof(dull(5), dull(20)), fc.nat(), fc.nat(), (a, needle, x, y) => {
      const [start, end] = [x % (a.length + 1), y % (a.length + 1)].sort((p, q) => p - q);
      for (const name of ['indexOf', 'lastIndexOf']) {
        expect(ops[name](a, needle)).toBe(text(a)[name](text(needle)));
        expect(ops[name](a, 0x80)).toBe(a[name](0x80));
        const found = text(a).slice(start, end)[name](text(needle));
        expect(ops[name](a, needle, { start, end })).toBe(found < 0 ? -1 : start + found);
        const part = a.subarray(start, end);
        expect(ops[name](a, part)).toBe(text(a)[name](text(part)));
      }
      if (needle.length > 0) expect(ops.split(a, needle).map(text)).toEqual(text(a).split(text(needle)));
    }),
    { numRuns: 1000 },
  );
});

it('searches a run of one byte, where a naive search would take 10^11 steps', () => {
  const needle = new Uint8Array(400_001);
  needle[200_000] = 1;
  const bytes = new Uint8Array(1_000_000);
  expect([ops.indexOf(bytes, needle), ops.lastIndexOf(bytes, needle)]).toEqual([-1, -1]);
  bytes[700_000] = 1;
  expect([ops.indexOf(bytes, needle), ops.lastIndexOf(bytes, needle)]).toEqual([500_000, 500_000]);
});

it('refuses a bad needle, range, separator or size', () => {
  const a = ascii('a,b,c');
  expectError(() => ops.indexOf(a, 256), 'invalid-argument');
  for (const range of [{ start: -1 }, { start: 6 }, { end: 6 }, { start: 3, end: 2 }]) {
    expectError(() => ops.indexOf(a, 0, range), 'out-of-range');
  }
  expectError(() => ops.split(a, 2), 'invalid-argument');
  expectError(() => ops.split(a, new Uint8Array(0)), 'invalid-argument');
  expectError(() => ops.chunks(a, 0), 'invalid-argument');
});

it('cuts into copies, up to a limit', () => {
  const a = fromHex('0100020003');
  expect(ops.chunks(a, 2, { limit: 3 }).map(toHex)).toEqual(['0100', '0200', '03']);
  expect(ops.chunks(new Uint8Array(0), 2)).toEqual([]);
  expect(ops.chunks(a, 9)[0].buffer).not.toBe(a.buffer);
  expect(ops.split(a, fromHex('00'), { limit: 3 })).toHaveLength(3);
  expectError(() => ops.chunks(a, 2, { limit: 2 }), 'too-long');
  expectError(() => ops.split(a, fromHex('00'), { limit: 2 }), 'too-long');
  expectError(() => ops.chunks(new Uint8Array(2 ** 20 + 1), 1), 'too-long');
  expectError(() => ops.split(new Uint8Array(2 ** 20), fromHex('00')), 'too-long');
});

it('concatenates arguments or a list of any length', () => {
  const a = seededBytes(200_000);
  expect(Buffer.compare(ops.concat(ops.chunks(a, 1)), a)).toBe(0);
  expect(toHex(ops.concat(fromHex('01'), new Uint8Array(0), fromHex('0203')))).toBe('010203');
  expect([ops.concat().length, ops.concat([]).length]).toEqual([0, 0]);
  expectError(() => ops.concat([1, 2]), 'invalid-argument');
  expectError(() => ops.concat(Array(20_000).fill(a)), 'too-long');
});
