import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bech32, bech32m, createBech32, segwit } from '../../src/bech32/index.ts';
import { ascii, expectError, seededBytes } from '../support/index.ts';
import { ALPHABET, applyEdits, damaged, GENERATOR, inGroups, miscopy, put, slipped } from './support.ts';

const limit = Number.POSITIVE_INFINITY;
const KEY = bech32.encode('nsec', seededBytes(32));
const textsOf = (repairs) => repairs.map(({ text }) => text);

describe.each([bech32, bech32m])('$name', (format) => {
  const strings = fc
    .uint8Array({ minLength: 2, maxLength: 49, size: 'max' })
    .map((bytes) => format.encode('nsec', bytes));

  it.each([
    [0, 0],
    [1, 0],
    [2, 0],
    [0, 1],
    [0, 2],
    [0, 3],
    [0, 4],
    [1, 1],
    [1, 2],
  ])('corrects %i errors and %i erasures', (errors, erasures) => {
    fc.assert(
      fc.property(
        strings.chain((text) => damaged(text, 5, errors, erasures)),
        fc.constantFrom(undefined, { prefix: 'nsec' }),
        ({ original, text, positions }, options) => {
          const repairs = format.repair(text, options);
          const repair = repairs.find((candidate) => candidate.text === original);
          expect(repair.edits.map(({ position }) => position)).toEqual(positions);
          expect(applyEdits(text, repair.edits)).toBe(original);
          // A slip now and then explains the text as well.
          expect(repair.certain).toBe(repairs.length === 1);
        },
      ),
      { numRuns: 50 },
    );
  });

  it.each([undefined, { prefix: 'nsec' }])(
    'finds every slip, and is never certain of a change of length (%j)',
    (options) => {
      const original = format.encode('nsec', seededBytes(20, 3));
      for (const { kind, text } of slipped(original)) {
        const repairs = format.repair(text, options);
        const repair = repairs.find((candidate) => candidate.text === original);
        expect(repair, text).toBeDefined();
        expect(applyEdits(text, repair.edits)).toBe(original);
        expect(repair.edits, text).toHaveLength(kind === 'swapped' ? 2 : 1);
        if (kind !== 'swapped')
          expect(
            repairs.some(({ certain }) => certain),
            text,
          ).toBe(false);
      }
    },
  );

  it('beyond capacity, offers only valid strings and is never certain of the original', () => {
    fc.assert(
      fc.property(
        fc
          .constantFrom([3, 0], [2, 1], [0, 5], [6, 0])
          .chain(([errors, erasures]) =>
            damaged(format.encode('nsec', seededBytes(32)), 5, errors, erasures),
          ),
        ({ original, text }) => {
          const repairs = format.repair(text, { prefix: 'nsec' });
          for (const repair of repairs) format.decodeSymbols(repair.text);
          expect(repairs.filter((repair) => repair.certain && repair.text === original)).toEqual([]);
        },
      ),
      { numRuns: 40 },
    );
  });
});

it('finds a slip together with an error', () => {
  expect(textsOf(bech32.repair(put(miscopy(KEY, 40), 20, '')))).toContain(KEY);
});

it('is not misled when a dropped character looks like two errors', () => {
  let misleading = 0;
  for (let seed = 0; misleading < 2; seed++) {
    const original = bech32.encode('a', seededBytes(50, seed));
    const text = put(original, 2 + (seed % 70), '');
    const positions = segwit.locateErrors(text);
    const repairs = positions.length === 2 ? bech32.repair(text, { prefix: 'a' }) : [];
    if (!repairs.some((repair) => repair.text.length === text.length)) continue;
    misleading++;
    expect(repairs[0].text).toBe(original);
    expect(repairs.some(({ certain }) => certain)).toBe(false);
  }
});

it('holds to distance 5 up to 89 data symbols, and to 4 beyond', () => {
  const make = (count) =>
    bech32.encodeSymbols(
      'a',
      seededBytes(count - 6).map((byte) => byte & 31),
      { limit },
    );
  const twice = (text) => miscopy(miscopy(text, 2), text.length - 1);
  expect(bech32.repair(twice(make(89)))[0]).toMatchObject({ text: make(89), certain: true });
  expect(textsOf(bech32.repair(twice(make(90))))).not.toContain(make(90));
  for (const text of [make(90), make(1022)]) {
    expect(bech32.repair(put(miscopy(text, 2), 50, '?'))[0]).toMatchObject({ text, certain: true });
  }
});

it('takes blanks, dashes and case in its stride, and counts positions in the text as given', () => {
  const typed = `\ufeff ${inGroups(miscopy(KEY, 9).toUpperCase(), ' \u2013\u00a0').replace('N', 'n')}\r\n`;
  const edit = { kind: 'replace', position: 2 + 9 + 2 * 3, character: KEY[9].toUpperCase() };
  expect(bech32.repair(typed)).toEqual([
    { text: KEY.toUpperCase(), edits: [edit], certain: true, unspent: 4 },
  ]);
  expect(bech32.repair(inGroups(KEY, '-'))).toEqual([{ text: KEY, edits: [], certain: true, unspent: 6 }]);
  expect(bech32.repair(`${KEY.slice(0, 9)}😀${KEY.slice(10)}`)[0].text).toBe(KEY);
});

it('keeps the dashes of a prefix', () => {
  const key = bech32.encode('age-secret-key-', seededBytes(32));
  const typed = `${key.slice(0, 16)}-${inGroups(miscopy(key, 30).slice(16), '-')}`;
  for (const options of [undefined, { prefix: 'AGE-SECRET-KEY-' }]) {
    expect(bech32.repair(typed, options)[0]).toMatchObject({ text: key, certain: true });
  }
  expect(bech32.repair(key.replaceAll('-', ' '), { prefix: 'age-secret-key-' })[0]).toMatchObject({
    text: key,
    certain: true,
  });
  expect(bech32.repair(inGroups(key, '-'), { prefix: 'age-secret-key-' })[0]).toMatchObject({
    text: key,
    certain: true,
  });
});

it('lists true edits for a slip in a prefix with dashes', () => {
  const key = bech32.encode('age-secret-key-', seededBytes(32));
  for (const at of [1, 13, 15]) {
    const edits = [{ kind: 'insert', position: at, character: key[at] }];
    expect(bech32.repair(put(key, at, ''), { prefix: 'age-secret-key-' })).toEqual([
      { text: key, edits, certain: false, unspent: 4 },
    ]);
  }
});

it('reads a 1 in the data as an erasure', () => {
  expect(bech32.repair(put(put(KEY, 20, '1'), 40, '1'))[0]).toMatchObject({ text: KEY, certain: true });
});

it('corrects a prefix or separator, for certain only when the prefix is given', () => {
  for (const text of [put(KEY, 1, 'z'), put(KEY, 2, '?'), put(KEY, 4, 'l'), miscopy(put(KEY, 0, 'm'), 30)]) {
    expect(bech32.repair(text)[0], text).toMatchObject({ text: KEY, certain: false });
    expect(bech32.repair(text, { prefix: 'nsec' })[0]).toMatchObject({ text: KEY, certain: true });
  }
  expect(bech32.repair('?1ezyfcl')[0]).toEqual({ text: '?1ezyfcl', edits: [], certain: true, unspent: 6 });
});

it('does not take a valid string of another kind for a damaged one', () => {
  for (let seed = 0; seed < 20; seed++) {
    expect(bech32.repair(bech32.encode('npub', seededBytes(32, seed)), { prefix: 'nsec' })).toEqual([]);
    expect(bech32.repair(bech32m.encode('nsec', seededBytes(32, seed)))).toEqual([]);
  }
});

it('answers bytes with bytes, and with no character in the edits', () => {
  const typed = new TextEncoder().encode(`\u00a0${put(KEY, 9, 'é')}`);
  expect(bech32.repair(typed)).toStrictEqual([
    { text: ascii(KEY), edits: [{ kind: 'replace', position: 11 }], certain: true, unspent: 5 },
  ]);
});

it("repairs a user's own checksum, with no promise", () => {
  const format = createBech32({ name: 'mine', length: 6, generator: GENERATOR, target: 77n });
  const text = format.encode('my', seededBytes(20));
  expect(format.repair(miscopy(miscopy(text, 5), 9))[0]).toMatchObject({ text, certain: false });
  expect(format.repair(text)).toEqual([{ text, edits: [], certain: true, unspent: 6 }]);
});

it('gives nothing for garbage, and never throws', () => {
  for (const text of ['', '1', ' ', '????????????', 'hello, world', '1'.repeat(200), 'x'.repeat(1024)])
    expect(bech32.repair(text)).toEqual([]);
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom(...`${ALPHABET}111?- B\0é\ud800`), maxLength: 100, size: 'max' }),
      (text) => {
        for (const repair of bech32.repair(text))
          expect(() => bech32.decodeSymbols(repair.text, { limit })).not.toThrow();
      },
    ),
    { numRuns: 60 },
  );
});

it('refuses over-long input', () => {
  for (const text of ['q'.repeat(1025), ' '.repeat(1e6)]) {
    expectError(() => bech32.repair(text), 'too-long');
    expectError(() => segwit.locateErrors(text), 'too-long');
  }
});

it('locates up to two errors in an address of either checksum', () => {
  const addresses = [0, 1].map((version) =>
    segwit.encode({ prefix: 'bc', version, program: seededBytes(32) }),
  );
  fc.assert(
    fc.property(
      fc
        .tuple(fc.constantFrom(...addresses), fc.integer({ min: 0, max: 2 }))
        .chain(([text, errors]) => damaged(text, 3, errors, 0)),
      ({ text, positions }) => {
        expect(segwit.locateErrors(text)).toEqual(positions);
      },
    ),
  );
});
