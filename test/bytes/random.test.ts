import { afterEach, expect, it, vi } from 'vitest';
import { chunks, randomBytes, wipe } from '../../src/bytes/index.ts';
import { expectError, toHex } from '../support/index.ts';

afterEach(() => vi.unstubAllGlobals());

it.each([0, 32, 65_536, 65_552, 200_000])(
  'fills all of %i bytes, with no block repeated or left zero',
  (length) => {
    const blocks = new Set(chunks(randomBytes(length), 16).map(toHex));
    expect(blocks.size).toBe(length / 16);
    expect(blocks.has('00'.repeat(16))).toBe(false);
  },
);

it('refuses a bad length, and a runtime with no generator', () => {
  for (const length of [-1, 1.5, '8', undefined]) expectError(() => randomBytes(length), 'invalid-argument');
  expectError(() => randomBytes(2 ** 31), 'too-long');
  vi.stubGlobal('crypto', undefined);
  expectError(() => randomBytes(8), 'unsupported');
});

it('wipes a view and nothing around it', () => {
  const bytes = Uint8Array.of(1, 2, 3, 4);
  wipe(bytes.subarray(1, 3));
  expect(toHex(bytes)).toBe('01000004');
});
