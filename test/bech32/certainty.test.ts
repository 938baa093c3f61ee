import { expect, it } from 'vitest';
import { runTrials, totalOf } from '../../proofs/certainty/trials.ts';
import { codex32, mk1 } from '../../src/backup/index.ts';
import { bech32, bech32m, createBech32 } from '../../src/bech32/index.ts';
import { expectError, seededBytes } from '../support/index.ts';
import { ALPHABET, miscopy, put } from './support.ts';

const KEY = bech32.encode('nsec', seededBytes(32));
const verdicts = (repairs) => repairs.map(({ text, certain }) => [text, certain]);

it('lists every original and is never wrongly certain, where a weaker rule is', () => {
  const results = runTrials({ bech32, bech32m, createBech32, codex32, mk1 }, 0, 3000);
  expect(results.failures).toEqual([]);
  const { control, certain } = totalOf(results);
  expect(control, 'the control').toBeGreaterThan(0);
  expect(certain, 'certain repairs').toBeGreaterThan(1000);
}, 60_000);

it('lists both keys where a swap and an error look like two errors', () => {
  const typed = 'nsec1w70yd0unecv2p0wxwmhzysndc6htmjgyp46p2492vw07rvjxw8uqn3vf5t';
  const original = 'nsec1w70yd0unecv2p0wxwmhzysndc6htmjgyp46p2392vw07rvjxw8uq3nvf5t';
  for (const options of [undefined, { prefix: 'nsec' }, { prefix: 'nsec', length: 63 }]) {
    const repairs = bech32.repair(typed, options);
    expect(repairs.map(({ certain }) => certain)).toEqual([false, false]);
    expect(repairs.map(({ text }) => text)).toContain(original);
  }
});

it('knows that a valid string which ends in p may have lost a q, unless it is told the length', () => {
  const key = Array.from({ length: 200 }, (_, seed) => bech32.encode('nsec', seededBytes(32, seed))).find(
    (text) => /[^q]p$/.test(text),
  );
  const longer = `${key.slice(0, -1)}qp`;
  expect(verdicts(bech32.repair(key))).toEqual([
    [key, false],
    [longer, false],
  ]);
  expect(verdicts(bech32.repair(longer))).toContainEqual([key, false]);
  expect(verdicts(bech32.repair(miscopy(key, 20)))).toContainEqual([longer, false]);
  for (const text of [key, longer, miscopy(key, 20)]) {
    expect(verdicts(bech32.repair(text, { length: 63 })), text).toEqual([[key, text !== longer]]);
  }
  expectError(() => bech32.repair(key, { length: 0 }), 'invalid-argument');
});

it('leaves out the rival that every valid bech32 string has', () => {
  const rival = `${miscopy(KEY, KEY.length - 1)}p`;
  expect(() => bech32.decodeSymbols(rival)).not.toThrow();
  expect(verdicts(bech32.repair(KEY))).toEqual([[KEY, true]]);
  expect(verdicts(bech32.repair(put(KEY, KEY.length - 1, '?')))).toContainEqual([rival, false]);
});

it('is not certain of a valid string whose checksum lets two errors cancel', () => {
  const format = createBech32({ name: 'weak', length: 6, generator: [1n, 2n, 4n, 8n, 16n], target: 5n });
  const text = format.encode('a', seededBytes(20));
  const twin = miscopy(miscopy(text, 5), 11);
  expect(() => format.decode(twin)).not.toThrow();
  expect(format.repair(twin, { prefix: 'a', length: text.length })[0]).toMatchObject({ certain: false });
});

it('finds what a search of every swap and error finds', () => {
  const short = bech32.encode('a', seededBytes(8));
  const swap = (text, at) => text.slice(0, at) + text[at + 1] + text[at] + text.slice(at + 2);
  const typed = miscopy(swap(short, 6), 15, 9);
  const valid = new Set();
  const { tryDecode } = bech32.codec('a');
  for (let at = 2; at + 1 < typed.length; at++) {
    for (let wrong = 2; wrong < typed.length; wrong++) {
      for (const character of ALPHABET) {
        const text = put(swap(typed, at), wrong, character);
        if (tryDecode(text)) valid.add(text);
      }
    }
  }
  expect(bech32.repair(typed, { prefix: 'a', length: short.length }).map(({ text }) => text)).toEqual([
    ...valid,
  ]);
});

it('counts the check symbols that are left', () => {
  const share = codex32.encode(seededBytes(16), { id: 'test' }).exposeText();
  const nsec = (text) => bech32.repair(text, { prefix: 'nsec' });
  for (const [name, repair, text, unspent] of [
    ['a valid key', nsec, KEY, 6],
    ['a wrong prefix letter', nsec, put(KEY, 1, 'z'), 6],
    ['an erasure', nsec, put(KEY, 9, '?'), 5],
    ['an error', nsec, miscopy(KEY, 9), 4],
    ['a dropped character', nsec, put(KEY, 9, ''), 4],
    ['an extra character and an error', nsec, put(miscopy(KEY, 30), 9, `x${KEY[9]}`), 2],
    ['four errors', codex32.repair, [10, 20, 30, 40].reduce((sum, at) => miscopy(sum, at), share), 5],
    ['a run of 13', codex32.repair, `${share.slice(0, 20)}${'?'.repeat(13)}${share.slice(33)}`, 0],
  ]) {
    expect(repair(text)[0].unspent, name).toBe(unspent);
  }
});
