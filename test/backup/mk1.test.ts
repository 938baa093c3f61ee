import { secp256k1 } from '@noble/curves/secp256k1.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { mk1 } from '../../src/backup/index.ts';
import { base58check } from '../../src/codecs/index.ts';
import { attempt } from '../../src/core/index.ts';
import { inGroups, miscopy, put } from '../bech32/support.ts';
import { ascii, expectError, fromHex, seededBytes } from '../support/index.ts';

const POINT = secp256k1.getPublicKey(seededBytes(32));

function xpubAt(components, { version = '0488b21e', point = POINT } = {}) {
  const child = (components.at(-1) ?? 0).toString(16).padStart(8, '0');
  const parts = [
    fromHex(version),
    Uint8Array.of(components.length),
    fromHex(`01020304${child}`),
    seededBytes(32),
    point,
  ];
  return base58check.encode(Buffer.concat(parts));
}

const HARDENED = 2 ** 31;
const PATH = [84, 0, 0].map((index) => HARDENED + index);
const CARD = {
  xpub: xpubAt(PATH),
  path: "m/84'/0'/0'",
  fingerprint: seededBytes(4),
  stubs: [seededBytes(4, 2)],
};

it('carries bytes of every length, in any order', () => {
  for (const length of [...Array(170).keys(), 1692]) {
    const strings = mk1.encodeBytes(seededBytes(length));
    expect(strings).toHaveLength(length <= 56 ? 1 : Math.ceil((length + 4) / 53));
    expect(mk1.decodeBytes(strings.toReversed().map(ascii)).bytes).toEqual(seededBytes(length));
  }
  expectError(() => mk1.encodeBytes(seededBytes(1693)), 'too-long');
});

it('carries any path and any count of stubs', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(2 ** 32 - 1), { maxLength: 10 }),
      fc.integer({ min: 1, max: 255 }),
      (components, count) => {
        const path = [
          'm',
          ...components.map((part) => (part < HARDENED ? part : `${part - HARDENED}'`)),
        ].join('/');
        const card = {
          xpub: xpubAt(components),
          path,
          stubs: Array.from({ length: count }, (_, i) => seededBytes(4, i)),
        };
        expect(mk1.decode(mk1.encode(card, { id: count }))).toEqual({ ...card, id: count, repairs: [] });
      },
    ),
    { numRuns: 30 },
  );
  expect(mk1.encode({ ...CARD, path: 'm/84h/0H/0h' })).toEqual(mk1.encode(CARD));
});

it('agrees with @noble/curves on which points exist', () => {
  const points = Array.from({ length: 40 }, (_, seed) =>
    Uint8Array.of(2 + (seed % 3), ...seededBytes(32, seed)),
  );
  const verdicts = [...points, fromHex(`02${'ff'.repeat(27)}fefffffc30`)].map((point) => {
    const { ok } = attempt(() => mk1.encode({ ...CARD, xpub: xpubAt(PATH, { point }) }));
    expect(ok).toBe(secp256k1.utils.isValidPublicKey(point));
    return ok;
  });
  expect(new Set(verdicts).size).toBe(2);
});

it('refuses a card that is wrong', () => {
  for (const [change, code] of [
    [{ path: "m/84'/0'/1'" }, 'invalid-key'],
    [{ path: "m/84'/0'" }, 'invalid-key'],
    [{ xpub: xpubAt(PATH, { version: '0488ade4' }) }, 'wrong-version'],
    [{ xpub: base58check.encode(seededBytes(77)) }, 'invalid-length'],
    [{ path: "84'/0'/0'" }, 'invalid-argument'],
    [{ path: 'm/2147483648' }, 'invalid-argument'],
    [{ path: `m${'/0'.repeat(11)}` }, 'invalid-argument'],
    [{ stubs: [] }, 'invalid-argument'],
    [{ stubs: Array(256).fill(seededBytes(4)) }, 'invalid-argument'],
    [{ stubs: [seededBytes(5)] }, 'invalid-length'],
    [{ fingerprint: 'aabbccdd' }, 'invalid-argument'],
  ]) {
    expectError(() => mk1.encode({ ...CARD, ...change }), code);
  }
  expectError(() => mk1.encode(CARD, { id: 2 ** 20 }), 'invalid-argument');
});

it('says which rule a set breaks, and which string', () => {
  const make = (length, id, seed) => mk1.encodeBytes(seededBytes(length, seed), { id });
  const [a, b, c] = make(120, 1);
  expect(mk1.decodeChunk(b)).toMatchObject({ id: 1, index: 1, total: 3 });
  for (const [strings, rule, position] of [
    [[a, c], /number 2 of 3 is missing/],
    [[a, b, c, b], /strings\[3\] has the same index as strings\[1\]/, 3],
    [[a, make(120, 2)[1], c], /strings\[1\] has another set id/, 1],
    [[a, b, make(200, 1)[2]], /strings\[2\] has another total/, 2],
    [[a, make(5)[0]], /strings\[1\] is a whole message/, 1],
  ]) {
    expect(expectError(() => mk1.decodeBytes(strings), 'invalid-shares', position).message).toMatch(rule);
  }
  expectError(() => mk1.decodeBytes([a, make(120, 1, 9)[1], c]), 'invalid-checksum');
});

it('repairs only when asked, and reports what it changed', () => {
  const [a, b] = mk1.encode(CARD);
  const typed = [inGroups(miscopy(b, 30)), put(a, 50, '')];
  expectError(() => mk1.decode([a, miscopy(b, 30)]), 'invalid-checksum');
  expect(mk1.decode(typed, { repair: true })).toMatchObject({
    ...CARD,
    repairs: [
      { index: 0, text: b, edits: [{ kind: 'replace', position: 37, character: b[30] }], certain: true },
      { index: 1, text: a, edits: [{ kind: 'insert' }], certain: false },
    ],
  });
  expect(mk1.decode([inGroups(a), b], { repair: true }).repairs).toEqual([]);
});

it('takes no uncertain repair that a hash cannot confirm', () => {
  const [text] = mk1.encodeBytes(seededBytes(20));
  expect(mk1.decodeBytes([miscopy(text, 9)], { repair: true }).bytes).toEqual(seededBytes(20));
  expect(mk1.repair(put(text, 9, ''))[0].text).toBe(text);
  expectError(() => mk1.decodeBytes([put(text, 9, '')], { repair: true }), 'invalid-checksum');
});
