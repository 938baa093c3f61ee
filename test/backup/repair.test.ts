import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { codex32, mk1 } from '../../src/backup/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { applyEdits, damaged, inGroups, miscopy, put, slipped } from '../bech32/support.ts';
import { ascii, expectError, seededBytes } from '../support/index.ts';

const share = (size) => codex32.encode(seededBytes(size), { id: 'test' }).exposeText();
const chunks = mk1.encodeBytes(seededBytes(53 + 45 - 4));
const SUBJECTS = [
  { name: 'codex32 regular', text: share(16), run: 13, repair: codex32.repair, check: codex32.decode },
  { name: 'codex32 long', text: share(64), run: 15, repair: codex32.repair, check: codex32.decode },
  {
    name: 'mk1 regular, at its longest',
    text: chunks[1],
    run: 13,
    repair: mk1.repair,
    check: mk1.decodeChunk,
  },
  { name: 'mk1 long', text: chunks[0], run: 15, repair: mk1.repair, check: mk1.decodeChunk },
];
const PATTERNS = [0, 1, 2, 3, 4].flatMap((errors) =>
  Array.from({ length: 9 - 2 * errors }, (_, erasures) => [errors, erasures]),
);
const smudge = (text, at, count) => text.slice(0, at) + '?'.repeat(count) + text.slice(at + count);

describe.each(SUBJECTS)('$name', ({ text: original, run, repair, check }) => {
  it('corrects every pattern with 2·errors + erasures ≤ 8', () => {
    for (const [errors, erasures] of PATTERNS) {
      fc.assert(
        fc.property(damaged(original, 3, errors, erasures), ({ text, positions }) => {
          const repairs = repair(text);
          expect(repairs).toMatchObject([{ text: original, certain: true }]);
          expect(repairs[0].edits.map(({ position }) => position)).toEqual(positions);
        }),
        { numRuns: 5 },
      );
    }
  });

  it('fills a run of erasures anywhere, and none that is longer', () => {
    for (let at = 0; at + run <= original.length; at++) {
      expect(repair(smudge(original, at, run))).toMatchObject([{ text: original, certain: true }]);
    }
    expect(repair(smudge(original, 20, run + 1))).toEqual([]);
  });

  it('fills more than eight scattered erasures, but not for certain', () => {
    const text = [4, 9, 13, 18, 22, 27, 31, 36, 40, 45].reduce((sum, at) => put(sum, at, '?'), original);
    expect(repair(text)).toMatchObject([{ text: original, certain: false }]);
  });

  it('finds every slip, and is certain only of a swap', () => {
    for (const { kind, text } of [...slipped(original)].filter(
      (_, i) => original.length < 50 || i % 4 === 0,
    )) {
      const [best] = repair(text);
      expect(best, text).toMatchObject({ text: original, certain: kind === 'swapped' });
      expect(applyEdits(text, best.edits)).toBe(original);
      expect(best.edits).toHaveLength(kind === 'swapped' ? 2 : 1);
    }
  });

  it('finds a slip together with three errors', () => {
    const text = [10, 20, 40].reduce((sum, at) => miscopy(sum, at, at % 31), original);
    const swapped = text.slice(0, 26) + text[27] + text[26] + text.slice(28);
    for (const typed of [put(text, 30, ''), put(text, 30, `${text[30]}x`), swapped]) {
      expect(repair(typed)).toMatchObject([{ text: original, certain: false }]);
    }
  });

  it('corrects the prefix at no cost to the data', () => {
    const text = [10, 20, 30, 40].reduce((sum, at) => miscopy(sum, at), put(original, 2, 'l'));
    expect(repair(text)).toMatchObject([{ text: original, certain: true }]);
    expect(repair(miscopy(`xxx${original.slice(3)}`, 20))).toMatchObject([{ text: original, certain: true }]);
  });

  it('beyond capacity, offers only valid strings and is never certain of the original', () => {
    fc.assert(
      fc.property(
        fc
          .constantFrom([5, 0], [4, 1], [1, 7], [2, 8], [1, 12], [9, 0])
          .chain(([errors, erasures]) => damaged(original, 3, errors, erasures)),
        ({ text }) => {
          const repairs = repair(text);
          for (const candidate of repairs) check(candidate.text);
          expect(repairs.filter((candidate) => candidate.certain && candidate.text === original)).toEqual([]);
        },
      ),
      { numRuns: 20 },
    );
  });

  it('gives nothing for garbage, and refuses over-long input', () => {
    fc.assert(
      fc.property(fc.string({ maxLength: 140, size: 'max' }), (text) => {
        expect(repair(text)).toEqual([]);
      }),
      { numRuns: 40 },
    );
    expectError(() => repair('q'.repeat(1e6)), 'too-long');
  });
});

it('answers in the form and case given, and spells edits only for a string', () => {
  const original = share(16).toUpperCase();
  const typed = inGroups(put(original, 13, 'O'));
  const edit = { kind: 'replace', position: 16 };
  expect(codex32.repair(typed)).toStrictEqual([
    { text: original, edits: [{ ...edit, character: original[13] }], certain: true, unspent: 12 },
  ]);
  expect(codex32.repair(ascii(typed))).toStrictEqual([
    { text: ascii(original), edits: [edit], certain: true, unspent: 12 },
  ]);

  const secret = Secret.fromText(typed);
  const [{ text, edits }] = codex32.repair(secret);
  expect(text).toBeInstanceOf(Secret);
  expect(text.exposeText()).toBe(original);
  expect(edits).toStrictEqual([edit]);
  expect(secret.exposeText()).toBe(typed);
});

it('does not take one format for the other', () => {
  expect(codex32.repair(mk1.encodeBytes(seededBytes(19))[0])).toEqual([]);
  expect(mk1.repair(share(16))).toEqual([]);
});
