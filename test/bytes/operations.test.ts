import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CHUNK } from '../../src/bytes/operands.ts';
import { transformerFor } from '../../src/bytes/transform.ts';
import { expectError, fromHex, onEveryBackend, seededBytes, toHex } from '../support/index.ts';
import { atOffset, big, expectBytes, LENGTHS, LONG, ops, sized } from './model.ts';

const BINARY = {
  xor: (a, b) => a ^ b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  nand: (a, b) => ~(a & b),
};

function rotated(a, bits) {
  if (a.length === 0) return a;
  const width = BigInt(8 * a.length);
  const by = ((BigInt(bits) % width) + width) % width;
  return sized((big(a) << by) | (big(a) >> (width - by)), a.length);
}

const MOVES = {
  shiftLeft: (a, bits) => sized(big(a) << BigInt(bits), a.length),
  shiftRight: (a, bits) => sized(big(a) >> BigInt(bits), a.length),
  rotateLeft: (a, bits) => rotated(a, bits),
  rotateRight: (a, bits) => rotated(a, -bits),
};

const UNARY = {
  not: (a) => sized(~big(a), a.length),
  negate: (a) => sized(-big(a), a.length),
  reverse: (a) => a.toReversed(),
  swap16: (a) => Buffer.from(a).swap16(),
  swap32: (a) => Buffer.from(a).swap32(),
  swap64: (a) => Buffer.from(a).swap64(),
};

function extended(bytes, length, align) {
  if (align === 'repeat') return Uint8Array.from({ length }, (_, i) => bytes[i % bytes.length]);
  const result = new Uint8Array(length);
  result.set(bytes, align === 'right' ? length - bytes.length : 0);
  return result;
}

/** Every operation that takes `out`, as a call on two operands of one length. */
const WRITERS = [
  ...Object.keys(BINARY).map((name) => [name, (a, b, out) => ops[name](a, b, { out })]),
  ...Object.keys(UNARY).map((name) => [name, (a, _, out) => ops[name](a, { out })]),
  ...Object.keys(MOVES).map((name) => [name, (a, _, out) => ops[name](a, 21, { out })]),
  ...['left', 'right', 'repeat'].flatMap((align) => [
    [`xor, ${align}, short`, (a, b, out) => ops.xor(a, b.subarray(-7), { out, align })],
    [`xor, ${align}, long`, (a, b, out) => ops.xor(b.subarray(0, -3), a, { out, align })],
  ]),
  ['xor with a byte', (a, _, out) => ops.xor(a, 0x5c, { out })],
  ['extractBits', (a, _, out) => ops.extractBits(a, 3, 8 * a.length - 5, { out })],
];

onEveryBackend('operations that give bytes', () => {
  it.each(Object.entries(BINARY))('%s agrees with BigInt at every length and offset', (name, model) => {
    for (const length of LENGTHS) {
      const a = atOffset(seededBytes(length, 1), length % 17);
      const b = atOffset(seededBytes(length, 2), length % 5);
      const expected = sized(model(big(a), big(b)), length);
      expectBytes(ops[name](a, b), expected);
      expectBytes(ops[name](a, b, { out: atOffset(a, 3) }), expected);
      expectBytes(a, seededBytes(length, 1));
      expectBytes(b, seededBytes(length, 2));
    }
  });

  it('refuses unequal lengths unless they are aligned', () => {
    const [a, b] = [fromHex('0f0f'), fromHex('ff')];
    expectError(() => ops.xor(a, b), 'invalid-length');
    const results = ['right', 'left', 'repeat'].map((align) => toHex(ops.xor(a, b, { align })));
    expect(results).toEqual(['0ff0', 'f00f', 'f0f0']);
    expectError(() => ops.xor(a, new Uint8Array(0), { align: 'repeat' }), 'invalid-length');
    expect(toHex(ops.xor(new Uint8Array(0), a, { align: 'right' }))).toBe('0f0f');
  });

  it('extends whichever operand is shorter', () => {
    const check = (name, a, b, align) => {
      const length = Math.max(a.length, b.length);
      const value = BINARY[name](big(extended(a, length, align)), big(extended(b, length, align)));
      expectBytes(ops[name](a, b, { align }), sized(value, length), `${name} ${align}`);
    };
    const aligns = ['right', 'left', 'repeat'];
    const bytes = fc.uint8Array({ minLength: 1, maxLength: 200, size: 'max' });
    fc.assert(
      fc.property(fc.constantFrom(...Object.keys(BINARY)), bytes, bytes, fc.constantFrom(...aligns), check),
    );
    for (const align of aligns) {
      for (const short of [1, 7, 65, CHUNK, CHUNK + 3, 2 * CHUNK + 4]) {
        check('nand', seededBytes(2 * CHUNK + 5), seededBytes(short, 2), align);
      }
    }
  });

  it('applies a number to every byte, or to the end that align names', () => {
    const a = fromHex('0f0f');
    const results = [undefined, 'right', 'left'].map((align) => toHex(ops.xor(a, 0xff, { align })));
    expect(results).toEqual(['f0f0', '0ff0', 'f00f']);
    for (const length of [0, 1, 100, ...LONG]) {
      const bytes = seededBytes(length);
      expectBytes(
        ops.and(bytes, 0x3c),
        bytes.map((byte) => byte & 0x3c),
      );
    }
    for (const byte of [-1, 256, 1.5, Number.NaN]) expectError(() => ops.or(a, byte), 'invalid-argument');
  });

  it.each(Object.entries(UNARY))('%s agrees with its model at every length', (name, model) => {
    const word = Number(name.match(/\d+/) ?? 8) / 8;
    for (const length of [...LENGTHS, CHUNK + 8]) {
      const a = atOffset(seededBytes(length), length % 17);
      if (length % word === 0) expectBytes(ops[name](a), model(a));
      else expectError(() => ops[name](a), 'invalid-length');
      expectBytes(a, seededBytes(length));
    }
  });

  it('carries a negation through runs of zeros, and across chunks', () => {
    for (const length of [70, 2 * CHUNK + 9]) {
      const places =
        length < CHUNK ? Array(length).keys() : [0, 8, 9, CHUNK - 1, CHUNK, 2 * CHUNK, length - 1];
      for (const place of places) {
        const a = new Uint8Array(length);
        a[place] = 1 + (place % 255);
        expectBytes(ops.negate(a), UNARY.negate(a), `at ${place}`);
      }
      expectBytes(ops.negate(new Uint8Array(length)), new Uint8Array(length));
    }
  });

  it.each(Object.entries(MOVES))('%s agrees with BigInt for any count', (name, model) => {
    const check = (a, bits) => expectBytes(ops[name](a, bits), model(a, bits), `by ${bits}`);
    fc.assert(fc.property(fc.uint8Array({ maxLength: 80, size: 'max' }), fc.nat(1500), check));
    for (let bits = 0; bits <= 90; bits++) check(fromHex('8f00a5c3e1'), bits);
    for (const length of LENGTHS) check(atOffset(seededBytes(length), 3), 3 * length + 1);
    for (const bits of [0, 1, 8, 8 * CHUNK, 8 * CHUNK + 5, 16 * CHUNK + 23])
      check(seededBytes(2 * CHUNK + 3), bits);
    for (const bits of [-1, 0.5, Number.NaN, 1n])
      expectError(() => ops[name](fromHex('01'), bits), 'invalid-argument');
  });

  it('takes counts past 32 bits', () => {
    const a = fromHex('8f00a5');
    for (const bits of [2 ** 32, 2 ** 32 + 1, Number.MAX_SAFE_INTEGER]) {
      expect([toHex(ops.shiftLeft(a, bits)), toHex(ops.shiftRight(a, bits))]).toEqual(['000000', '000000']);
      expectBytes(ops.rotateLeft(a, bits), rotated(a, bits));
      expectBytes(ops.rotateRight(a, bits), rotated(a, -bits));
    }
  });

  it('extracts bits as BigInt does, from either side', () => {
    const check = (a, start, count) => {
      const expected = sized(BigInt.asUintN(count, big(a) >> BigInt(start)), Math.ceil(count / 8));
      expectBytes(ops.extractBits(a, start, count), expected);
      expectBytes(ops.extractBits(a, 8 * a.length - start - count, count, { side: 'left' }), expected);
    };
    for (let start = 0; start <= 32; start++) {
      for (let count = 0; start + count <= 32; count++) check(fromHex('f3a5c97e'), start, count);
    }
    check(seededBytes(3 * CHUNK), 1003, 17 * CHUNK + 2);
    expectError(() => ops.extractBits(fromHex('ff'), 4, 5), 'out-of-range');
    expectError(() => ops.extractBits(fromHex('ff'), 9, 0), 'out-of-range');
  });

  it.each(WRITERS)('%s gives the same result however out overlaps', (_, run) => {
    for (const length of [16, 40, 200, 2 * CHUNK + 8]) {
      for (const [first, second, third] of [
        [0, 0, 0],
        [0, 9, 0],
        [9, 0, 0],
        [0, 0, 1],
        [1, 1, 0],
        [0, 9, 5],
        [9, 0, 5],
        [0, length, length - 1],
        [length - 1, 0, 0],
      ]) {
        const memory = seededBytes(2 * length);
        const [a, b, out] = [first, second, third].map((at) => memory.subarray(at, at + length));
        const expected = memory.slice();
        expected.set(run(a.slice(), b.slice()), third);
        expect(run(a, b, out) === out).toBe(true);
        expectBytes(memory, expected, `at ${first}, ${second}, ${third}`);
      }
    }
    expect(
      transformerFor(0)
        .memory.subarray(0, 4 * CHUNK)
        .some(Boolean),
    ).toBe(false);
  });

  it('sees an overlap between two handles on one shared memory', () => {
    const shared = new SharedArrayBuffer(2 * CHUNK + 1);
    const a = new Uint8Array(shared, 1);
    a.set(seededBytes(2 * CHUNK));
    const expected = ops.not(a);
    expectBytes(ops.not(a, { out: new Uint8Array(structuredClone(shared), 0, 2 * CHUNK) }), expected);
  });

  it.each(WRITERS)('%s refuses an out of another length, and leaves it alone', (_, run) => {
    const a = seededBytes(16);
    for (const [length, code] of [
      [15, 'output-too-small'],
      [17, 'invalid-length'],
    ]) {
      const out = new Uint8Array(length).fill(7);
      expectError(() => run(a, a, out), code);
      expectBytes(out, new Uint8Array(length).fill(7));
    }
  });
});
