import { crc32 as oracle } from 'node:zlib';
import { expect, it } from 'vitest';
import { crc32 } from '../../src/bytes/index.ts';
import { ascii, expectError, onEveryBackend, scratchIsClean, seededBytes } from '../support/index.ts';

onEveryBackend('crc32', () => {
  it('gives the check value of its standard', () => {
    expect(crc32(ascii('123456789'))).toBe(0xcbf4_3926);
  });

  it('agrees with zlib at every short length and around each chunk, with any seed', () => {
    const bytes = seededBytes(0x4_0200);
    const long = [0x2_0000, 0x4_0000].flatMap((edge) => [-1, 0, 1, 315, 316].map((by) => edge + by));
    for (const length of [...Array(1000).keys(), ...long]) {
      const part = bytes.subarray(3, 3 + length);
      const seed = Math.imul(length, 0x9e37_79b9) >>> 0;
      expect(crc32(part, seed), `${length} bytes`).toBe(oracle(part, seed));
    }
    expect(scratchIsClean()).toBe(true);
  });

  it('runs on from a result, signed or not', () => {
    const bytes = seededBytes(2000);
    for (const cut of [0, 1, 700, 1999, 2000]) {
      const head = crc32(bytes.subarray(0, cut));
      const results = [head, head | 0].map((seed) => crc32(bytes.subarray(cut), seed));
      expect(results, `cut at ${cut}`).toEqual([oracle(bytes), oracle(bytes)]);
    }
  });
});

it('refuses a seed that is no CRC, and an index from map', () => {
  for (const seed of [1.5, 2 ** 32, '1', null, { seed: 1 }]) {
    expectError(() => crc32(ascii('a'), seed), 'invalid-argument');
  }
  expectError(() => [ascii('a')].map(crc32), 'invalid-argument');
});
