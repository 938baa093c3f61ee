import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { checkOptions } from '../../src/core/arguments.ts';
import { asBytes } from '../../src/core/bytes.ts';
import { lendCopy } from '../../src/core/revoke.ts';
import { HeldScratch, scratchBytes, withScratch, withScratchScope } from '../../src/core/scratch.ts';
import { hex, pinnedMemory, Secret } from '../../src/index.ts';
import { expectError } from '../support/index.ts';

const transfer = (view) => structuredClone(view.buffer, { transfer: [view.buffer] });

it('lends a copy, writes it back only on success, and revokes it', () => {
  const bytes = Uint8Array.of(1, 2);
  expect(lendCopy(bytes, 'read', (view) => view.fill(3)).length).toBe(0);
  expect(() => lendCopy(bytes, 'write', (view) => view.fill(4).absent())).toThrow(TypeError);
  expectError(() => lendCopy(bytes, 'write', transfer), 'not-allowed');
  expect([...bytes]).toEqual([1, 2]);
  lendCopy(bytes, 'write', (view) => view.reverse());
  expect([...bytes]).toEqual([2, 1]);
});

it.each([5, 40_000, 100_000])(
  'keeps pieces of %i bytes apart until their scope ends, then wipes them',
  (length) => {
    const pieces = [];
    const take = () => pieces.push(scratchBytes(length).fill(pieces.length + 1));
    const work = () => {
      take();
      withScratch(length, (inner) => inner.fill(99) && take());
      withScratchScope(() => scratchBytes(length).fill(99));
      for (let i = 0; i < 4; i++) take();
      expect(pieces.map((piece) => [...new Set(piece)])).toEqual([[1], [2], [3], [4], [5], [6]]);
      throw new RangeError('mine');
    };
    expect(() => withScratchScope(work)).toThrow(RangeError);
    const held = new HeldScratch();
    pieces.push(held.bytes(length).fill(1));
    held.wipe();
    expect(pieces.some((piece) => piece.some(Boolean))).toBe(false);
  },
);

it.each([
  ['an ArrayBuffer', new ArrayBuffer(1)],
  ['one from another realm', runInNewContext('new ArrayBuffer(1)')],
  ['a SharedArrayBuffer', new SharedArrayBuffer(1)],
  ['a DataView', new DataView(new ArrayBuffer(1))],
  ['a Secret', Secret.random(1)],
  ['a promise', Promise.resolve({})],
  ['a Date', new Date()],
  ['a Map', new Map()],
  ['a Blob', new Blob([])],
  ['a RegExp', /a/],
  ['a codec', hex],
  ['a memory', pinnedMemory()],
])('does not take %s for options', (_, value) => {
  expectError(() => checkOptions(value, ['aad', 'memory']), 'invalid-argument');
});

it('takes plain objects of any realm, and instances, for options', () => {
  class Tagged {
    aad = 1;
    get [Symbol.toStringTag]() {
      return 'Tagged';
    }
  }
  const values = [{}, runInNewContext('({ aad: 1 })'), Object.create(null), new (class {})(), new Tagged()];
  for (const value of values) expect(checkOptions(value, ['aad'])).toBe(value);
});

it('says that an array is detached', () => {
  const bytes = new Uint8Array(new ArrayBuffer(1));
  transfer(bytes);
  expect(expectError(() => asBytes(bytes, 'key'), 'wiped').message).toContain('detached');
});
