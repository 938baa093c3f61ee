import * as scure from '@scure/base';
import { expect, it } from 'vitest';
import { bech32, bolt12 } from '../../src/bech32/index.ts';
import { expectError, onEveryBackend, seededBytes, toHex } from '../support/index.ts';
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

onEveryBackend('a long text', () => {
  const options = { limit: Number.POSITIVE_INFINITY };

  it.each([1, 4, 83])('matches a peer at every length, under a prefix of %i characters', (prefixLength) => {
    const prefix = 'lnbc'.repeat(21).slice(0, prefixLength);
    const lengths = [...Array(300).keys(), 1024, 40_000];
    const wrong = lengths.filter((length) => {
      const bytes = seededBytes(length, prefixLength);
      const text = scure.bech32.encode(prefix, scure.bech32.toWords(bytes), false);
      const decoded = bech32.decode(text, options);
      return (
        bech32.encode(prefix, bytes, options) !== text ||
        decoded.prefix !== prefix ||
        toHex(decoded.bytes) !== toHex(bytes)
      );
    });
    expect(wrong).toEqual([]);
  });

  it('is refused for a wrong character at any place', () => {
    const text = bech32.encode('a', seededBytes(400), options);
    for (let at = 2; at < text.length; at++) {
      const damaged = text.slice(0, at) + (text[at] === 'q' ? 'p' : 'q') + text.slice(at + 1);
      expectError(() => bech32.decode(damaged, options), 'invalid-checksum');
    }
  });

  it('gives each text its own prefix when prefixes take turns', () => {
    const prefixes = ['ab', 'a', 'ab', 'ab1', 'ac', 'ab'];
    const texts = prefixes.map((prefix) => bech32.encode(prefix, seededBytes(9), { case: 'upper' }));
    expect(texts.map((text) => bech32.decode(text).prefix)).toEqual(prefixes);
  });
});
