import { inspect } from 'node:util';
import { expect, it } from 'vitest';
import { Opaque } from '../../src/bytes/opaque.ts';
import { expectError } from '../support/index.ts';
import { DEEP_EQUALITIES } from './deep-equalities.ts';

class Box extends Opaque {
  length = 4;
  #value;
  constructor(value) {
    super();
    this.#value = value;
  }
  wipe() {
    this.#value = 0;
  }
  toString() {
    return #value in this && this.#value === 0 ? 'Box(wiped)' : 'Box';
  }
}

class Bare {
  length = 4;
  #value;
  constructor(value) {
    this.#value = value;
  }
  read() {
    return this.#value;
  }
}

it.each(DEEP_EQUALITIES)('fails %s, which private fields alone would pass', (_, check) => {
  check(new Bare(1), new Bare(2));
  const box = new Box(1);
  check(box, box);
  expect(() => check(box, new Box(2))).toThrow(expect.objectContaining({ name: 'AssertionError' }));
});

it('prints as its toString, refuses to be cloned and is wiped on disposal', () => {
  const box = new Box(1);
  expect([inspect(box), JSON.stringify(box), `${box}`]).toEqual(['Box', '"Box"', 'Box']);
  expect(() => structuredClone(box)).toThrow();
  box[Symbol.dispose]();
  expect(`${box}`).toBe('Box(wiped)');
});

it('is not read as an array of zeros, as any other object with a length is', () => {
  expect(Buffer.from(new Bare(1))).toEqual(Buffer.alloc(4));
  const box = new Box(1);
  expectError(() => Buffer.from(box), 'invalid-argument');
  expectError(() => new Uint8Array(4).set(box), 'invalid-argument');
  expectError(() => Reflect.set(box, 0, 1), 'invalid-argument');
});

it.each([0, 1, 3, 4, -1, 1.5, 2 ** 40])('refuses index %d for reading and for writing', (index) => {
  const box = new Box(1);
  expectError(() => box[index], 'invalid-argument');
  expectError(() => new Function('box', 'index', 'box[index] = 255')(box, index), 'invalid-argument');
  expect(Object.keys(box)).toEqual(['identity', 'length']);
});

it('refuses the methods of arrays, and still takes named properties', () => {
  const box = new Box(1);
  expectError(() => Array.prototype.slice.call(box, 1), 'invalid-argument');
  expectError(() => Array.prototype.fill.call(box, 0, 1), 'invalid-argument');
  box.label = 'signing key';
  expect([box.label, box.absent, box instanceof Object, 'absent' in box]).toEqual([
    'signing key',
    undefined,
    true,
    false,
  ]);
});
