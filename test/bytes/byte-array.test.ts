import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { base58, base64, hex } from '../../src/codecs/index.ts';
import { utf8 } from '../../src/text/index.ts';
import { ascii, expectError, fromHex, seededBytes, toHex } from '../support/index.ts';
import { big, ops } from './model.ts';

const { ByteArray } = ops;

describe('making one', () => {
  it.each([
    ['', () => new ByteArray({ capacity: 9 })],
    ['0102', () => ByteArray.from(fromHex('0102'))],
    ['00ff', () => ByteArray.from([0, 255])],
    ['0102', () => ByteArray.of(1, 2)],
    ['c0ffee', () => ByteArray.fromHex('C0FFEE')],
    ['c0', () => ByteArray.fromHex(ascii('c0'))],
    ['0580', () => ByteArray.fromBinary('0000010110000000')],
    ['41', () => ByteArray.decode(base64, 'QQ==')],
    ['00410a', () => ByteArray.decode(base58, '15x5')],
    ['41e282ac', () => ByteArray.fromText('A€')],
    ['efbfbd', () => ByteArray.fromText('\ud800', { lossy: true })],
    ['020100', () => ByteArray.fromBigInt(0x102n, { length: 3, endian: 'little' })],
    ['000000', () => ByteArray.zeros(3)],
    ['3636', () => ByteArray.filled(2, 0x36)],
    ['010203', () => ByteArray.concat(ByteArray.of(1), fromHex('0203'))],
    ['010203', () => ByteArray.of(1).concat([fromHex('02'), fromHex('03')])],
    ['02030000', () => ByteArray.from(ByteArray.of(1, 2, 3, 4), { start: 1, end: 3, length: 4 })],
    ['ffff0203', () => ByteArray.from([1, 2, 3], { start: 1, length: 4, side: 'left', fill: 0xff })],
    ['0203', () => ByteArray.of(1, 2, 3).slice(1)],
  ])('gives "%s" from %s', (expected, make) => {
    expect(make()).toBeInstanceOf(ByteArray);
    expect(make().toHex()).toBe(expected);
  });

  it.each([
    ['invalid-argument', () => new ByteArray(4)],
    ['invalid-argument', () => new ByteArray(fromHex('01'))],
    ['invalid-argument', () => new ByteArray(ByteArray.of(1))],
    ['invalid-argument', () => ByteArray.from('c0')],
    ['invalid-argument', () => ByteArray.from(4)],
    ['invalid-argument', () => ByteArray.filled(2, 256)],
    ['invalid-argument', () => ByteArray.zeros(-1)],
    ['invalid-argument', () => ByteArray.random()],
    ['invalid-argument', () => ByteArray.decode('hex', 'c0')],
    ['invalid-argument', () => ByteArray.fromHex(12)],
    ['invalid-argument', () => ByteArray.parse(12)],
    ['invalid-length', () => ByteArray.fromHex('fff')],
    ['invalid-length', () => ByteArray.fromBinary('101')],
    ['invalid-character', () => ByteArray.fromHex('0xff')],
    ['invalid-character', () => ByteArray.fromHex('f_ff')],
    ['invalid-character', () => ByteArray.fromBinary('0b000001')],
    ['invalid-character', () => ByteArray.fromText('\ud800')],
    ['out-of-range', () => ByteArray.from([1], { end: 2 })],
    ['out-of-range', () => ByteArray.fromBigInt(-1n)],
    ['too-long', () => ByteArray.zeros(2 ** 31)],
  ])('throws %s from %s', (code, make) => {
    expectError(make, code);
  });

  it.each(['left', 'right'])('cuts to length as resize does, at the %s', (side) => {
    for (const source of [[1, 2, 3, 4, 5], Uint8Array.of(1, 2, 3, 4, 5)]) {
      for (const length of [0, 1, 2, 3, 4]) {
        const resized = ByteArray.from(source, { start: 1, end: 4 }).resize(length, { side });
        const made = ByteArray.from(source, { start: 1, end: 4, length, side });
        expect(made.toHex(), `length ${length}`).toBe(resized.toHex());
      }
    }
  });

  it.each([
    ['a string', String],
    ['bytes', (text) => Buffer.from(text)],
  ])('reads separators between binary digits in %s', (_, form) => {
    expect(ByteArray.fromBinary(form('1010_0101_0_0000001')).toHex()).toBe('a501');
    const positions = { _10100101: 0, '10100101_': 8, '1010__0101': 5, '10_10_x101': 6, '1_0_1_0_0102': 11 };
    for (const [text, position] of Object.entries(positions)) {
      expectError(() => ByteArray.fromBinary(form(text)), 'invalid-character', position);
    }
    expectError(() => ByteArray.fromBinary(form('1010_010')), 'invalid-length');
  });

  it('reads a separator right after the prefix', () => {
    const read = ['0x_ff', '0x_0_1', '0b_1_0000_0000', '0o_377'].map((text) => ByteArray.parse(text).toHex());
    expect(read).toEqual(['ff', '01', '0100', 'ff']);
  });

  it('checks each number, and names its place', () => {
    for (const bad of [256, -1, 1.5, Number.NaN, 2 ** 32, '1', 1n, undefined]) {
      expectError(() => ByteArray.of(0, bad), 'invalid-argument', 1);
    }
  });

  it('draws random bytes', () => {
    const [a, b] = [ByteArray.random(32), ByteArray.random(32)];
    expect([a.length, a.equals(b)]).toEqual([32, false]);
  });
});

describe('parse', () => {
  it.each([
    ['0xdead_BEEF', 'deadbeef'],
    ['0Xfff', '0fff'],
    ['0x0001', '0001'],
    ['0b101', '05'],
    ['0b0_0000_0001', '0001'],
    ['0o377', 'ff'],
    ['0o400', '0100'],
    ['0o0', '00'],
    ['ff', '6666'],
    [' 0x1', '20307831'],
    ['0', '30'],
    ['', ''],
  ])('reads "%s" as "%s"', (text, expected) => {
    expect(ByteArray.parse(text).toHex()).toBe(expected);
  });

  it('agrees with BigInt in each base', () => {
    fc.assert(
      fc.property(
        fc.bigInt(0n, 2n ** 300n),
        fc.constantFrom(['0x', 16], ['0o', 8], ['0b', 2]),
        (value, [prefix, radix]) => {
          const digits = value.toString(radix).replace(/(...)(?=.)/g, '$1_');
          expect(ByteArray.parse(prefix + digits).toBytes()).toEqual(ops.fromBigInt(value));
        },
      ),
    );
  });

  it('refuses a bad literal instead of taking it as text', () => {
    const problems = {
      '0xfg': 3,
      '0b102': 4,
      '0o8': 2,
      '0x__f': 3,
      '0x_': 2,
      '0xf_': 3,
      '0xf__f': 4,
      '0xf\u0161': 3,
      '0x1 ': 3,
    };
    for (const [text, position] of Object.entries(problems)) {
      expectError(() => ByteArray.parse(text), 'invalid-character', position);
    }
    expectError(() => ByteArray.parse('0x'), 'invalid-length');
  });
});

describe('using one', () => {
  it('checks bounds, and not the capacity', () => {
    const a = new ByteArray({ capacity: 8 }).append(fromHex('010203'));
    expect([a.set(0, 9).set(1, fromHex('0807')).get(2), [...a], toHex(a.view(1, 2))]).toEqual([
      7,
      [9, 8, 7],
      '08',
    ]);
    for (const index of [-1, 3]) {
      expectError(() => a.get(index), 'out-of-range');
      expectError(() => a.set(index, 0), 'out-of-range');
    }
    expectError(() => a.set(2, fromHex('0000')), 'out-of-range');
    expectError(() => a.view(0, 4), 'out-of-range');
    expectError(() => a.slice(2, 1), 'out-of-range');
    expectError(() => a.get(0.5), 'invalid-argument');
    expectError(() => a.set(0, 256), 'invalid-argument');
    expectError(() => a.append(256), 'invalid-argument');
    expect(a.toHex()).toBe('090807');
  });

  it('shares with a view, and with no copy or source', () => {
    const source = fromHex('0102');
    const a = ByteArray.from(source);
    const others = [source, a.clone(), a.slice(), a.toBytes()];
    a.view()[0] = 9;
    expect([a, ...others].map(hex.encode)).toEqual(['0902', '0102', '0102', '0102', '0102']);
  });

  it('resizes at either side', () => {
    const resized = (length, side) => ByteArray.of(1, 2, 3).resize(length, { side }).toHex();
    expect([resized(5), resized(5, 'left')]).toEqual(['0102030000', '0000010203']);
    expect([resized(2, 'right'), resized(2, 'left')]).toEqual(['0102', '0203']);
  });

  it('reads up to 64 bits', () => {
    expect(ByteArray.filled(8, 0xff).toUint64()).toBe(2n ** 64n - 1n);
    expect(ByteArray.of(1, 2).toUint64({ endian: 'little' })).toBe(0x201n);
    expectError(() => ByteArray.zeros(9).toUint64(), 'too-long');
  });

  it('goes into codecs and text', () => {
    const a = ByteArray.fromText('hello');
    expect([a.encode(base64), base64.encode(a), utf8.fromBytes(a)]).toEqual([
      'aGVsbG8=',
      'aGVsbG8=',
      'hello',
    ]);
    expect(ops.not(a, { out: a }) === a).toBe(true);
  });

  const bytes = seededBytes(16);
  it.each([
    ...['xor', 'and', 'or', 'nand'].flatMap((name) => [
      [name, [seededBytes(16, 2)]],
      [name, [0x5c]],
      [name, [seededBytes(3, 2), { align: 'repeat' }]],
      [name, [seededBytes(99, 2), { align: 'right' }]],
    ]),
    ...['not', 'negate', 'reverse', 'swap16', 'swap32', 'swap64'].map((name) => [name, []]),
    ...['shiftLeft', 'shiftRight', 'rotateLeft', 'rotateRight'].map((name) => [name, [13]]),
  ])('has %s as a copy and in place', (name, rest) => {
    const expected = toHex(ops[name](bytes, ...rest));
    const a = ByteArray.from(bytes);
    expect([a[name](...rest).toHex(), a.toHex()]).toEqual([expected, toHex(bytes)]);
    expect(a[`${name}InPlace`](...rest) === a).toBe(true);
    expect(a.toHex()).toBe(expected);
  });

  it.each([
    ...['equals', 'compare', 'startsWith', 'endsWith', 'indexOf', 'lastIndexOf', 'split'].flatMap((name) =>
      [bytes, bytes.slice(0, 2), bytes.slice(14)].map((other) => [name, [other]]),
    ),
    ...['popCount', 'leadingZeros', 'trailingZeros', 'toBigInt'].map((name) => [name, []]),
    ['getBit', [9, { side: 'left' }]],
    ['extractBits', [9, 11, { side: 'left' }]],
    ['chunks', [5]],
  ])('answers %s as the function does', (name, rest) => {
    const plain = (value) => (value instanceof ByteArray ? value.toBytes() : value);
    expect([ByteArray.from(bytes)[name](...rest)].flat().map(plain)).toEqual(
      [ops[name](bytes, ...rest)].flat(),
    );
  });

  it('sets a bit', () => {
    expect(big(ByteArray.zeros(2).setBit(9, 1).view())).toBe(512n);
  });

  it('is unchanged by a call that fails', () => {
    const a = ByteArray.of(1, 2, 3);
    expectError(() => a.xorInPlace(seededBytes(9)), 'invalid-length');
    expectError(() => a.swap16InPlace(), 'invalid-length');
    expectError(() => a.xor(1, { out: a }), 'invalid-argument');
    expectError(() => a.resize(9, { side: 'top' }), 'invalid-argument');
    expectError(() => a.resize(2 ** 31), 'too-long');
    expect(a.toHex()).toBe('010203');
  });
});

it.each([5, -1, 1.5, undefined])('refuses a codec that says it wrote %s bytes into room for 2', (count) => {
  expectError(() => ByteArray.decode({ ...hex, decodeInto: () => count }, 'abcd'), 'invalid-argument');
});

it("revokes the views that a caller's codec was shown", () => {
  const kept = [];
  const codec = {
    ...hex,
    decodeInto: (text, out) => kept.push(out) && hex.decodeInto(text, out),
    encode: (bytes) => kept.push(bytes) && hex.encode(bytes),
  };
  expect(ByteArray.decode(codec, 'abcd').encode(codec)).toBe('abcd');
  expect(kept.map((view) => view.length)).toEqual([0, 0]);
});
