import { expect, it } from 'vitest';
import { mk1 } from '../../src/backup/index.ts';
import { conformance, expectError, seededBytes, vectors } from '../support/index.ts';

const symbolsOf = (count) => seededBytes(count, count).map((byte) => byte & 31);
const miswrite = (text, places) =>
  [...text].map((char, at) => (places.includes(at) ? (char === 'q' ? 'p' : 'q') : char)).join('');

it('writes and reads every count of symbols, with the checksum that the count chooses', () => {
  for (let count = 1; count <= 93; count++) {
    const symbols = symbolsOf(count);
    const text = mk1.encodeSymbols(symbols);
    expect(text.length, `${count} symbols`).toBe(3 + count + (count <= 80 ? 13 : 15));
    const expected = { symbols, checksum: count <= 80 ? 'regular' : 'long', repair: undefined };
    expect(mk1.decodeSymbols(text), `${count} symbols`).toEqual(expected);
    expect(mk1.decodeSymbols(mk1.encodeSymbols([...symbols], { case: 'upper' }), { repair: true })).toEqual(
      expected,
    );
  }
});

it.each([1, 40, 80, 81, 93])(
  'corrects and reports four errors among %d symbols, whatever the header',
  (count) => {
    const symbols = symbolsOf(count).fill(31, 0, 1);
    const text = mk1.encodeSymbols(symbols);
    const places = [3, 5, 11, text.length - 1];
    const damaged = miswrite(text, places);
    expectError(() => mk1.decodeSymbols(damaged), 'invalid-checksum');
    const read = mk1.decodeSymbols(damaged, { repair: true });
    expect(read.symbols).toEqual(symbols);
    expect(read.repair).toMatchObject({
      text,
      certain: true,
      edits: places.map((position) => ({ position })),
    });
    expectError(() => mk1.decodeSymbols(miswrite(damaged, [8]), { repair: true }), 'invalid-checksum');
  },
);

it('takes no uncertain repair', () => {
  const text = mk1.encodeSymbols(symbolsOf(40));
  expectError(
    () => mk1.decodeSymbols(text.slice(0, 20) + text.slice(21), { repair: true }),
    'invalid-checksum',
  );
});

it.each([13, 94, 95])('refuses a data part of %d characters', (length) => {
  for (const repair of [false, true])
    expectError(() => mk1.decodeSymbols(`mk1${'q'.repeat(length)}`, { repair }), 'invalid-length');
});

it('refuses symbols that no string holds', () => {
  expectError(() => mk1.encodeSymbols([]), 'invalid-length');
  expectError(() => mk1.encodeSymbols(symbolsOf(94)), 'too-long');
  expectError(() => mk1.encodeSymbols([0, 32]), 'out-of-range', 1);
});

conformance('gives back the strings of every published card from their symbols', () => {
  const strings = vectors('mk1/v0.1.json').vectors.flatMap(({ expected }) => expected?.strings ?? []);
  expect(strings.length).toBeGreaterThan(30);
  for (const text of strings) expect(mk1.encodeSymbols(mk1.decodeSymbols(text).symbols)).toBe(text);
});
