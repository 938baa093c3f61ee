import fc from 'fast-check';
import { expect, it } from 'vitest';
import { withChecksum } from '../../proofs/fuzz/checksums.ts';
import { checksumAfter, createCodes } from '../../src/backup/checksums.ts';
import { codex32 } from '../../src/backup/index.ts';
import { Secret, setAuditHook } from '../../src/secret/index.ts';
import { ALPHABET, miscopy } from '../bech32/support.ts';
import { ascii, expectError, seededBytes } from '../support/index.ts';

const SEED = seededBytes(16);
const split = (options, seed = SEED) =>
  codex32.split(seed, { id: 'test', threshold: 3, count: 5, ...options }).map((share) => share.exposeText());

it('recovers a seed from any quorum, and from more', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(16, 20, 24, 28, 32, 64),
      fc.integer({ min: 2, max: 9 }),
      fc.shuffledSubarray([...Array(31).keys()], { minLength: 9 }),
      (size, threshold, order) => {
        const seed = seededBytes(size, order[0]);
        const shares = codex32.split(Secret.from(seed), { id: 'CASH', threshold, count: 31 });
        const chosen = order.map((at) => shares[at]);
        expect(codex32.combine(chosen.slice(0, threshold)).expose()).toEqual(seed);
        expect(codex32.combine(chosen).expose()).toEqual(seed);
        expectError(() => codex32.combine(chosen.slice(0, threshold - 1)), 'invalid-shares');
      },
    ),
    { numRuns: 60 },
  );
});

it('takes strings, bytes and Secrets in either case, and changes none', () => {
  const [a, c, d] = split({ case: 'upper' });
  const given = [a.toLowerCase(), ascii(c), Secret.fromText(d)];
  expect(codex32.combine(given).expose()).toEqual(SEED);
  expect([given[1], given[2].exposeText()]).toEqual([ascii(c), d]);
  expect(codex32.decode(c)).toEqual({ id: 'test', threshold: 3, index: 'c', length: 16, seed: undefined });
});

it('takes the unsplit string alone', () => {
  for (const threshold of [0, 3]) {
    const text = codex32.encode(SEED, { id: 'test', threshold });
    for (const given of [text, [text], text.expose(), text.exposeText()])
      expect(codex32.combine(given).expose()).toEqual(SEED);
    expect(codex32.decode(text).seed.expose()).toEqual(SEED);
    expectError(() => codex32.derive([text], { index: 'a' }), 'invalid-shares');
  }
});

it('derives a further share, a lost one, and the unsplit string', () => {
  const shares = split();
  const quorum = shares.slice(2);
  expect(codex32.derive(quorum, { index: 'A' }).exposeText()).toBe(shares[0]);
  expect(codex32.combine([codex32.derive(quorum, { index: '9' }), shares[0], shares[1]]).expose()).toEqual(
    SEED,
  );
  expect(
    codex32.derive(quorum, { index: 's' }).equals(codex32.encode(SEED, { id: 'test', threshold: 3 })),
  ).toBe(true);
});

it('draws every payload symbol of every share afresh', () => {
  const rounds = Array.from({ length: 800 }, () => split({ threshold: 2, count: 2 }, new Uint8Array(16)));
  for (const at of [9, 20, 34]) {
    for (const share of [0, 1])
      expect(new Set(rounds.map((shares) => shares[share][at])).size).toBe(ALPHABET.length);
  }
});

it('says which rule a set breaks, and which share', () => {
  const [a, c, d, e] = split();
  for (const [shares, rule, position] of [
    [[], /too few/],
    [[a, c], /too few.*1 more/],
    [[a, c, a.toUpperCase()], /shares\[2\] has the same index as shares\[0\]/, 2],
    [[a, split({ id: 'cash' })[1], d], /shares\[1\] has another id/, 1],
    [[a, c, split({ threshold: 2 })[2]], /shares\[2\] has another threshold/, 2],
    [[a, c, split({}, seededBytes(32))[2]], /shares\[2\] has another length/, 2],
    [[a, c, d, e, split()[4]], /shares\[4\] does not agree/, 4],
    [
      [a, c, d, codex32.encode(seededBytes(16, 9), { id: 'test', threshold: 3 })],
      /shares\[3\] does not agree/,
      3,
    ],
    [Array(33).fill(a), /at most 32/],
  ]) {
    expect(expectError(() => codex32.combine(shares), 'invalid-shares', position).message).toMatch(rule);
  }
  expect(expectError(() => codex32.combine([a, miscopy(c, 20), d]), 'invalid-checksum').message).toMatch(
    /^shares\[1\]: /,
  );
  expect(expectError(() => codex32.combine([a, c, ` ${d}`]), 'invalid-character', 0).message).toMatch(
    /^shares\[2\]: [^(]*\(at position 0\)$/,
  );
});

it('refuses bad arguments', () => {
  for (const options of [
    { id: 'bio1' },
    { id: 'abc' },
    { id: undefined },
    { threshold: 1 },
    { threshold: 10 },
    { count: 2 },
    { count: 32 },
    { k: 2 },
  ]) {
    expectError(() => split(options), 'invalid-argument');
  }
  for (const size of [0, 15, 17, 48, 65]) expectError(() => split({}, seededBytes(size)), 'invalid-length');
  expectError(() => codex32.encode('00'.repeat(16), { id: 'test' }), 'invalid-argument');
  expectError(() => codex32.encode(SEED), 'invalid-argument');
  expectError(() => codex32.encode(SEED, { id: 'test', threshold: 1 }), 'invalid-argument');
  expectError(() => codex32.combine([5]), 'invalid-argument');
  expectError(() => codex32.derive(split(), { index: 'b' }), 'invalid-argument');
});

it('honours kinds, wipes and the audit hook', () => {
  expectError(() => split({}, Secret.kind('Seed').from(SEED)), 'not-allowed');
  const seed = Secret.kind('Seed', { serializable: true }).from(SEED);
  const operations = [];
  setAuditHook(({ operation }) => operations.push(operation));
  codex32.combine(codex32.split(seed, { id: 'test', threshold: 2, count: 2 }));
  setAuditHook(undefined);
  expect(operations).toEqual(['codex32.split', 'codex32.combine', 'codex32.combine']);
  seed.wipe();
  expectError(() => split({}, seed), 'wiped');
});

it('starts no backup of a size that BIP 93 has dropped, and replaces a lost share of one', () => {
  const codes = createCodes('codex32', 1n, 0x10ce0795c2fd1e62an, 0x43381e570bf4798ab26n);
  for (let size = 16; size <= 64; size++) {
    if ([16, 20, 24, 28, 32, 64].includes(size)) continue;
    expectError(() => split({}, seededBytes(size)), 'invalid-length');
    expectError(() => codex32.encode(seededBytes(size), { id: 'test' }), 'invalid-length');
    const [a, c] = ['a', 'c'].map((index, seed) => {
      const header = [...`2test${index}`].map((character) => ALPHABET.indexOf(character));
      const symbols = Uint8Array.of(
        ...header,
        ...seededBytes(Math.ceil((size * 8) / 5), seed).map((byte) => byte & 31),
      );
      return withChecksum(checksumAfter(codes, symbols.length), 'ms', symbols);
    });
    const d = codex32.derive([a, c], { index: 'd' });
    expect(codex32.derive([d, c], { index: 'a' }).exposeText(), `${size} bytes`).toBe(a);
    expect(codex32.combine([a, d]).equals(codex32.combine([a, c])), `${size} bytes`).toBe(true);
  }
});
