import { expect, it } from 'vitest';
import { bech32, bolt12 } from '../../src/bech32/index.ts';
import { expectError } from '../support/index.ts';
import { inSmallHeap } from '../support/small-heap.ts';

it('refuses too many symbols before it reads any', () => {
  const symbols = new Uint8Array(100).fill(99);
  expectError(() => bech32.encodeSymbols('a', symbols), 'too-long');
  expectError(() => bolt12.encodeSymbols('a', symbols, { limit: 200, wrap: 1 }), 'too-long');
  expectError(() => bolt12.encodeSymbols('a', symbols, { wrap: 1 }), 'out-of-range');
});

it('breaks a long offer into short lines without filling the heap', () => {
  const source = `import { bolt12 } from 'hardbytes/bech32';
    console.log(bolt12.encode('a', new Uint8Array(1e6), { wrap: 1 }).length);`;
  expect(inSmallHeap(source)).toBe(String(3 * 1_600_002 - 2));
});
