import { createHash } from 'node:crypto';
import * as scure from '@scure/base';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  base58,
  base58check,
  base64,
  chain,
  checksum,
  createBase58check,
  createCodec,
  hex,
  wif,
} from '../../src/codecs/index.ts';
import { ascii, expectError, fromHex, onEveryBackend, seededBytes, toHex } from '../support/index.ts';
import { bitGroupOracle, positionalOracle } from './all.ts';

const PRINTABLE = Array.from({ length: 94 }, (_, i) => String.fromCharCode(33 + ((i * 37) % 94))).join('');
const hashOf = (name) => (bytes) => createHash(name).update(bytes).digest();

onEveryBackend('createCodec', () => {
  it('matches plain arithmetic in every radix', () => {
    const wrong = [];
    for (let radix = 2; radix <= 94; radix++) {
      const alphabet = PRINTABLE.slice(0, radix);
      const codec = createCodec(alphabet);
      const oracle = Number.isInteger(Math.log2(radix)) ? bitGroupOracle : positionalOracle;
      for (const size of [0, 1, 2, 3, 4, 5, 7, 11, 16, 31, 32, 33, 64, 100 + radix, 700]) {
        for (const bytes of [
          seededBytes(size, radix),
          seededBytes(size).fill(0, 0, 2),
          new Uint8Array(size).fill(255),
        ]) {
          const text = oracle(alphabet, bytes);
          if (codec.encode(bytes) !== text || toHex(codec.decode(text)) !== toHex(bytes))
            wrong.push([radix, size]);
        }
      }
    }
    expect(wrong).toEqual([]);
  });

  // Neighbours share a place for their tables, and the largest digits make the largest sums.
  it('is right at every length around the steps of the kernel, while radixes take turns', () => {
    const alphabets = [3, 28, 58, 63, 65, 90].map((radix) => PRINTABLE.slice(0, radix));
    const codecs = alphabets.map((alphabet) => createCodec(alphabet));
    const wrong = [];
    for (let length = 1; length <= 250; length++) {
      alphabets.forEach((alphabet, index) => {
        const codec = codecs[index];
        const largest = alphabet.at(-1).repeat(length);
        const isRight = (bytes) => {
          const text = positionalOracle(alphabet, bytes);
          return codec.encode(bytes) === text && toHex(codec.decode(text)) === toHex(bytes);
        };
        const inputs = [seededBytes(length, index), new Uint8Array(length).fill(255), codec.decode(largest)];
        if (!inputs.every(isRight) || codec.encode(inputs[2]) !== largest)
          wrong.push([alphabet.length, length]);
      });
    }
    expect(wrong).toEqual([]);
  });

  it.each([3, 49, 50, 65, 94])(
    'fits the window with the largest input of the kernel, in radix %i',
    (radix) => {
      const codec = createCodec(PRINTABLE.slice(0, radix)).with({ limit: 16_384 });
      const bytes = new Uint8Array(16_383).fill(0xff);
      expect(toHex(codec.decode(codec.encode(bytes)))).toBe(toHex(bytes));
    },
  );

  it('pads with any character', () => {
    const octal = createCodec('01234567', { pad: '.' });
    expect(octal.encode(fromHex('ff'))).toBe('776.....');
    expect(octal.decode('776.....')).toEqual(fromHex('ff'));
    expectError(() => octal.decode('777.....'), 'invalid-padding', 2);
    expect(octal.with({ padding: 'none' }).encode(fromHex('ff'))).toBe('776');
  });
});

it.each([
  [''],
  ['a'],
  ['aba'],
  ['a b'],
  ['a\u00e9'],
  [7],
  ['abc', { pad: '=' }],
  ['ab', { pad: 'a' }],
  ['ab', { pad: '==' }],
])('refuses the definition %j %j', (alphabet, options) => {
  expectError(() => createCodec(alphabet, options), 'invalid-argument');
});

it('offers only the options that an alphabet can bear', () => {
  expect(createCodec('ab').with({ case: 'upper' }).encode(fromHex('0f'))).toBe('AAAABBBB');
  expectError(() => createCodec('aA').with({ case: 'any' }), 'invalid-argument');
  expectError(() => createCodec('ab').with({ padding: 'required' }), 'invalid-argument');
  expectError(() => createCodec('abc').with({ limit: 1 }).encode(fromHex('0102')), 'too-long');
});

onEveryBackend('chain and checksum', () => {
  it('match the peer as base58check, with SHA-256 and with another hash', () => {
    const pairs = [
      [base58check, scure.createBase58check(hashOf('sha256'))],
      [createBase58check(hashOf('sha512')), scure.createBase58check(hashOf('sha512'))],
    ];
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 90 }), (bytes) => {
        for (const [ours, peer] of pairs) {
          expect(ours.encode(bytes)).toBe(peer.encode(bytes));
          expect(ours.decode(peer.encode(bytes))).toEqual(bytes);
        }
      }),
    );
  });

  it('run the steps in order, and pass options to the last codec', () => {
    const codec = chain(checksum(2, hashOf('sha1')), hex, base64).with({ padding: 'none' });
    const text = Buffer.from('616263a999').toString('base64').replaceAll('=', '');
    expect(codec.encode(ascii('abc'))).toBe(text);
    expect(codec.decode(text)).toEqual(ascii('abc'));
  });

  it('give positions only in the text of the caller', () => {
    const codec = chain(hex, base64);
    expectError(() => codec.decode('Y!=='), 'invalid-character', 1);
    expect(expectError(() => codec.decode('eno='), 'invalid-character').position).toBeUndefined();
  });

  it('refuse a wrong checksum and write nothing', () => {
    const out = new Uint8Array(8);
    expectError(() => base58check.decodeInto(base58.encode(seededBytes(12)), out), 'invalid-checksum');
    expect(out).toEqual(new Uint8Array(8));
    expectError(() => base58check.decode('111'), 'invalid-length');
    expectError(() => base58check.decode('!'.repeat(100_000)), 'too-long');
  });
});

it('refuses bad parts', () => {
  expectError(() => chain(), 'invalid-argument');
  expectError(() => chain({}, hex), 'invalid-argument');
  expectError(() => chain(checksum(1, hashOf('sha1'))), 'invalid-argument');
  expectError(() => checksum(0, hashOf('sha1')), 'invalid-argument');
  expectError(() => chain(checksum(21, hashOf('sha1')), hex).encode(fromHex('00')), 'invalid-argument');
  expectError(
    () => createBase58check(async () => new Uint8Array(32)).encode(fromHex('00')),
    'invalid-argument',
  );
});

onEveryBackend('wif', () => {
  const privateKey = seededBytes(32).fill(0, 0, 2);
  const framed = (...tail) => base58check.encode(Uint8Array.of(0x80, ...privateKey, ...tail));

  it.each([true, false])('keeps a key that starts with 00 (compressed: %s)', (compressed) => {
    const text = wif.encode({ version: 0x80, privateKey, compressed });
    expect(text).toBe(compressed ? framed(1) : framed());
    expect(wif.decode(text, { version: 0x80 })).toEqual({ version: 0x80, privateKey, compressed });
    expect(wif.codec({ version: 0x80, compressed }).encode(privateKey)).toBe(text);
    expect(wif.codec({ version: 0x80, compressed }).decode(text)).toEqual(privateKey);
    expectError(() => wif.codec({ version: 0x80, compressed: !compressed }).decode(text), 'invalid-format');
  });

  it('refuses a wrong flag, version or length', () => {
    expectError(() => wif.decode(framed(2)), 'invalid-format');
    expectError(() => wif.decode(framed(1, 1)), 'invalid-length');
    expectError(() => wif.decode(framed(1), { version: 0xef }), 'wrong-version');
    expectError(() => wif.decode('1'.repeat(200)), 'too-long');
    expectError(
      () => wif.encode({ version: 0x80, privateKey: new Uint8Array(31), compressed: true }),
      'invalid-length',
    );
    expectError(() => wif.encode({ version: 256, privateKey, compressed: true }), 'invalid-argument');
    expectError(() => wif.encode({ version: 0x80, privateKey }), 'invalid-argument');
  });
});
