import { format, inspect } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ByteArray } from '../../src/bytes/index.ts';
import { hex } from '../../src/codecs/index.ts';
import { expectError, seededBytes } from '../support/index.ts';
import { DEEP_EQUALITIES } from './deep-equalities.ts';

const storageOf = (array) => new Uint8Array(array.view().buffer);
const isZero = (bytes) => bytes.every((byte) => byte === 0);

const side = fc.constantFrom('left', 'right');
const step = fc.oneof(
  fc.tuple(fc.constant('append'), fc.oneof(fc.nat(255), fc.uint8Array({ maxLength: 150, size: 'max' }))),
  fc.tuple(fc.constant('resize'), fc.nat(300), fc.record({ side })),
  fc.tuple(fc.constant('truncate'), fc.nat(300)),
  fc.tuple(fc.constant('clear')),
);

const MODEL = {
  append: (list, value) => list.concat(typeof value === 'number' ? value : [...value]),
  truncate: (list, length) => list.slice(0, length),
  clear: () => [],
  resize(list, length, { side }) {
    const zeros = Array(length).fill(0);
    return side === 'left' ? [...zeros, ...list].slice(list.length) : [...list, ...zeros].slice(0, length);
  },
};

it('follows a list through any changes, and leaves only zeros outside its contents', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 20, size: 'max' }), (steps) => {
      const array = ByteArray.of(1, 2, 3);
      let list = [1, 2, 3];
      for (const [name, ...rest] of steps) {
        const before = storageOf(array);
        array[name](...rest);
        list = MODEL[name](list, ...rest);
        const after = storageOf(array);
        expect(array.toHex()).toBe(Buffer.from(list).toString('hex'));
        expect(isZero(after.subarray(list.length))).toBe(true);
        if (after.buffer !== before.buffer) expect(isZero(before)).toBe(true);
      }
    }),
  );
});

it('appends itself, or a view of itself, as it moves', () => {
  const a = ByteArray.of(1, 2);
  expect(a.append(a).toHex()).toBe('01020102');
  const b = ByteArray.of(1, 2);
  expect(b.append(b.view(1)).toHex()).toBe('010202');
});

it('moves rarely as it grows, and never within a reserved capacity', () => {
  const capacities = (array) => new Set(Array.from({ length: 100_000 }, () => array.append(1).capacity));
  expect(capacities(new ByteArray()).size).toBeLessThan(15);
  expect([...capacities(new ByteArray({ capacity: 100_000 }))]).toEqual([100_000]);
});

it.each(['wipe', Symbol.dispose])('is zeroed and unusable after %s', (end) => {
  const array = ByteArray.filled(32, 7);
  const storage = storageOf(array);
  const iterator = array[Symbol.iterator]();
  iterator.next();
  expect(isZero(storage)).toBe(false);
  array[end]();
  array[end]();
  expect([isZero(storage), array.wiped, array.length, `${array}`]).toEqual([
    true,
    true,
    0,
    'ByteArray(wiped)',
  ]);
  const uses = [
    ['get', 0],
    ['set', 0, 1],
    ['append', 1],
    ['resize', 0],
    ['resize', 1],
    ['truncate', 0],
    ['clear'],
    ['view'],
    ['clone'],
    ['not'],
    ['xor', 1],
    ['toHex'],
    ['toUint64'],
    ['toBytes'],
  ];
  for (const [name, ...rest] of uses) expectError(() => array[name](...rest), 'wiped');
  expectError(() => iterator.next(), 'wiped');
  expectError(() => [...array], 'wiped');
});

it('says so when its storage was transferred away', () => {
  const array = ByteArray.filled(32, 7);
  const { buffer } = array.view();
  structuredClone(buffer, { transfer: [buffer] });
  expectError(() => array.get(0), 'wiped');
  array.wipe();
  expect(array.wiped).toBe(true);
});

it('takes back what a failing codec wrote', () => {
  let written = [];
  const decodeInto = (_, out) => {
    written = out.fill(7);
    throw new Error('half done');
  };
  expect(() => ByteArray.decode({ ...hex, decodeInto }, 'c0ffee')).toThrow('half done');
  expect(written.length).toBe(0);
});

// 0xc7 is 199.
const secretArray = (last) => ByteArray.filled(15, 0xc7).append(last);
const LEAK = /c7\W*c7|199\D+199/i;

it('prints its length only', () => {
  const array = secretArray(1);
  const texts = [
    `${array}`,
    inspect(array),
    JSON.parse(JSON.stringify(array)),
    format('%s', array),
    format('%o', array),
  ];
  expect(new Set(texts)).toEqual(new Set(['ByteArray(16 bytes)']));
  const thorough = { customInspect: false, showHidden: true, getters: true, depth: 9 };
  expect(inspect([array, { ...array }], thorough)).not.toMatch(LEAK);
  expect(inspect(array.view(), thorough)).toMatch(LEAK);
});

it.each(DEEP_EQUALITIES)('fails %s against other contents, and shows none', (_, check) => {
  const report = (a, b) => {
    try {
      check(a, b);
    } catch (error) {
      return inspect(error, { depth: 9 });
    }
    return 'passed';
  };
  expect(report(secretArray(1), secretArray(2))).toContain('AssertionError');
  expect(report(secretArray(1), secretArray(2))).not.toMatch(LEAK);
  expect(report(secretArray(1).view(), secretArray(2).view())).toMatch(LEAK);
});

it('is no Uint8Array, and is not mistaken for zeros', () => {
  const array = ByteArray.from(seededBytes(8));
  expect(ArrayBuffer.isView(array)).toBe(false);
  expectError(() => Buffer.from(array), 'invalid-argument');
});
