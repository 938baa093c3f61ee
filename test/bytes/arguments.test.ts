import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { errorOf, expectError, onEveryBackend, seededBytes } from '../support/index.ts';
import { ops } from './model.ts';

const { ByteArray } = ops;
const SAME = Symbol('the first argument again');

/** What follows the first argument, and whether options come last. */
const CALLS = [
  ...['xor', 'and', 'or', 'nand', 'indexOf', 'lastIndexOf', 'split'].map((name) => [name, [SAME], true]),
  ...['not', 'negate', 'reverse', 'swap16', 'swap32', 'swap64', 'toBigInt'].map((name) => [name, [], true]),
  ...['shiftLeft', 'shiftRight', 'rotateLeft', 'rotateRight', 'getBit', 'chunks'].map((name) => [
    name,
    [11],
    true,
  ]),
  ...['equals', 'compare', 'startsWith', 'endsWith', 'concat'].map((name) => [name, [SAME], false]),
  ...['popCount', 'leadingZeros', 'trailingZeros', 'wipe', 'crc32'].map((name) => [name, [], false]),
  ['extractBits', [3, 200], true],
  ['setBit', [3, 1], true],
];

const caller =
  (name, rest) =>
  (bytes, ...options) =>
    ops[name](bytes, ...rest.map((value) => (value === SAME ? bytes : value)), ...options);

it('covers every function that takes bytes', () => {
  const names = [...CALLS.map(([name]) => name), 'ByteArray', 'fromBigInt', 'randomBytes'];
  expect(names.sort()).toEqual(Object.keys(ops).sort());
});

describe.each(CALLS)('%s', (name, rest, hasOptions) => {
  const call = caller(name, rest);

  it('takes a Buffer, an array of another realm and a ByteArray, and gives plain arrays of exact size', () => {
    const bytes = seededBytes(32);
    const expected = call(bytes.slice());
    const roomy = new ByteArray({ capacity: 99 }).append(bytes);
    for (const input of [Buffer.from(bytes), runInNewContext('Uint8Array').from(bytes), roomy]) {
      const result = call(input);
      expect(result).toStrictEqual(expected);
      for (const array of [result].flat().filter(ArrayBuffer.isView)) {
        expect(array.buffer.byteLength).toBe(array.length);
      }
    }
  });

  it('refuses what is not bytes, and does not repeat it', () => {
    for (const input of ['c0ffee', [1, 2], new Uint16Array(16), new ArrayBuffer(32), null, undefined, 5]) {
      expect(expectError(() => call(input), 'invalid-argument').stack).not.toContain('c0ffee');
    }
    if (hasOptions)
      expect(errorOf(() => call(seededBytes(32), { c0ffee: 1 })).message).toMatch(
        /^unknown option(?!.*c0ffee)/,
      );
  });

  it('refuses bytes that are gone', () => {
    const detached = seededBytes(32);
    structuredClone(detached, { transfer: [detached.buffer] });
    const wiped = ByteArray.zeros(32);
    wiped.wipe();
    for (const input of [detached, wiped]) expectError(() => call(input), 'wiped');
  });
});

onEveryBackend('short arrays', () => {
  /** Both members make V8 move a short array off its heap. */
  function watched(touches) {
    class Watched extends Uint8Array {
      get buffer() {
        touches.push('buffer');
        return super.buffer;
      }
      subarray(...range) {
        touches.push('subarray');
        return super.subarray(...range);
      }
    }
    return Watched.from(seededBytes(64));
  }

  it('are never asked for their buffer', () => {
    const touches = [];
    for (const [name, rest] of CALLS.filter(([name]) => name !== 'toBigInt'))
      caller(name, rest)(watched(touches));
    ops.xor(watched(touches), watched(touches), { out: watched(touches) });
    ops.xor(seededBytes(100_000), watched(touches), { align: 'repeat' });
    expect(touches).toEqual([]);
    watched(touches).subarray(1);
    expect(touches).toEqual(['subarray']);
  });
});

it('refuses a detached Buffer, which reads as empty', () => {
  const buffer = new ArrayBuffer(32);
  const gone = Buffer.from(buffer);
  structuredClone(buffer, { transfer: [buffer] });
  expectError(() => ops.equals(gone, gone), 'wiped');
});

describe('extra arguments', () => {
  const ones = () => [1, 2, 3].map(() => Uint8Array.of(1));
  const left = (list) => list.map(([byte]) => byte).join('');

  it('wipe takes several arrays, and a bad one spares no other', () => {
    const [all, some] = [ones(), ones()];
    ops.wipe(...all);
    expectError(() => ops.wipe('text', some[0], {}, some[2]), 'invalid-argument');
    expect([left(all), left(some)]).toEqual(['000', '010']);
  });

  it('wipe serves as a callback, and leaves the keys of a Map alone', () => {
    const [list, keys, values] = [ones(), ones(), ones()];
    list.forEach(ops.wipe);
    new Map(keys.map((key, i) => [key, values[i]])).forEach(ops.wipe);
    expect([left(list), left(keys), left(values)]).toEqual(['000', '111', '000']);
  });

  it('append and equals refuse an operand that they would drop', () => {
    const array = new ByteArray();
    expectError(() => array.append(...ones()), 'invalid-argument');
    expectError(() => array.append(1, 2), 'invalid-argument');
    expectError(() => ops.equals(...ones()), 'invalid-argument');
    ones().forEach(array.append, array);
    expect(array.toHex()).toBe('010101');
  });
});
