// Compares the layer with the package that it stands in for: the same verdict, and the same value, on good and bad input.

import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { sha256 } from '@noble/hashes/sha2.js';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as ours from '../../src/compat/scure/index.ts';
import { HardbytesError } from '../../src/core/errors.ts';
import { errorOf, expectError, onEveryBackend, seededBytes } from '../support/index.ts';

const scure24 = await import('@scure/base');

// nostr-tools pins version 2.0.
const fromNostr = createRequire(createRequire(import.meta.url).resolve('nostr-tools'));
const scure20 = await import(pathToFileURL(fromNostr.resolve('@scure/base')).href);

const REFUSED = Symbol('refused');

function outcome(call, library) {
  try {
    return call(library);
  } catch (error) {
    if (library === ours && !(error instanceof HardbytesError)) throw error;
    return REFUSED;
  }
}

/** Checks `call(library, ...values)` on both libraries, and that the values reach both verdicts. */
function expectAgreement(peer, arbitraries, call, verdicts = ['accepted', 'refused']) {
  const seen = new Set();
  const property = fc.property(...arbitraries, (...values) => {
    const run = (library) => call(library, ...structuredClone(values));
    const expected = outcome(run, peer);
    seen.add(expected === REFUSED || expected === undefined ? 'refused' : 'accepted');
    expect(outcome(run, ours)).toStrictEqual(expected);
  });
  fc.assert(property);
  expect([...seen], 'the verdicts that the inputs reached').toEqual(expect.arrayContaining(verdicts));
}

const mostly = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 5 }, rare);
const withZeros = ([zeros, rest]) => Uint8Array.from([...new Uint8Array(zeros), ...rest]);
const bytes = fc
  .tuple(mostly(fc.constant(0), fc.nat(4)), fc.uint8Array({ maxLength: 70, size: 'max' }))
  .map(withZeros);
const notBytes = fc.constantFrom([1], 'ab', 5, null, undefined, new Uint16Array(1), new ArrayBuffer(1));
const notText = fc.constantFrom(Uint8Array.of(48, 48), ['00'], 5, null, undefined);
const junk = fc.constantFrom(
  ...'=01lIOoAaQqz+/-_ \n\0\x7f\xe9\u0131\u017f\u212a\u0141',
  '\ud800',
  '====',
  '',
);

function damage([text, edits]) {
  return edits.reduce((result, [place, removed, added]) => {
    const at = result.length - (place % (result.length + 1));
    return result.slice(0, at) + added + result.slice(at + removed);
  }, text);
}

/** Sound texts, and texts with a few edits, which are often near the end. */
function damaged(texts) {
  const edit = fc.tuple(fc.oneof(fc.nat(3), fc.nat(200)), fc.nat(2), junk);
  const upper = texts.map((text) => text.toUpperCase());
  return mostly(fc.tuple(mostly(texts, upper), fc.array(edit, { maxLength: 2 })).map(damage), notText);
}

const wordsBelow = (bound, maxLength = 40) =>
  fc.array(fc.integer({ min: 0, max: bound - 1 }), { maxLength, size: 'max' });
const badWords = fc.constantFrom([0, 1.5], ['1'], [Number.NaN], [0, 2 ** 32], '12', null);

it('exports every name of 2.0 and 2.4', () => {
  const names = new Set([...Object.keys(scure20), ...Object.keys(scure24)]);
  names.delete('__TESTS');
  expect(new Set(Object.keys(ours))).toEqual(names);
  expect(Object.keys(ours.utils).sort()).toEqual(Object.keys(scure20.utils).sort());
  expect(Object.keys(ours.bech32).sort()).toEqual(Object.keys(scure24.bech32).sort());
});

const CODERS = Object.keys(scure24).filter((name) => /^(hex|base(?!58check))/.test(name));

onEveryBackend('against 2.4', () => {
  describe.each([...CODERS, 'base58check'])('%s', (name) => {
    const coder = (library) => (name === 'base58check' ? library[name](sha256) : library[name]);

    it('encodes', () => {
      expectAgreement(scure24, [mostly(bytes, notBytes)], (library, data) => coder(library).encode(data));
    });

    it('decodes', () => {
      const texts = damaged(bytes.map(coder(scure24).encode));
      expectAgreement(scure24, [texts], (library, text) => coder(library).decode(text));
    });
  });

  it.each(['utf8', 'ascii'])('%s goes both ways', (name) => {
    const units = mostly(fc.string({ unit: 'binary-ascii' }), fc.string({ unit: 'binary' }));
    const texts = fc
      .tuple(mostly(fc.constant(''), fc.constant('\ufeff')), units)
      .map((parts) => parts.join(''));
    const data = fc.oneof(texts.map(scure24.utf8.decode), bytes, notBytes);
    expectAgreement(scure24, [damaged(texts)], (library, text) => library[name].decode(text));
    expectAgreement(scure24, [data], (library, input) => library[name].encode(input));
  });

  describe.each(['bech32', 'bech32m'])('%s', (name) => {
    const prefixes = fc.stringMatching(/^[!-~]{1,12}$/);
    const anyPrefix = mostly(prefixes, fc.constantFrom('', 'a b', '\u212a', 'é', 'a'.repeat(83), 5));
    const words = fc.oneof(wordsBelow(32, 100), bytes.map(scure24.bech32.toWords));
    const anyWords = mostly(
      words,
      fc.oneof(badWords, fc.constantFrom([0, 32], [-1, 0], Uint8Array.of(0, 0))),
    );
    const givenLimits = mostly(
      fc.oneof(fc.constant(false), fc.nat(150)),
      fc.constantFrom(null, -1, 20.5, '90'),
    );
    const limits = fc.option(givenLimits, { nil: undefined, freq: 2 });
    const texts = damaged(
      fc
        .tuple(mostly(fc.constant(name), fc.constantFrom('bech32', 'bech32m')), prefixes, words)
        .map(([variant, prefix, data]) => scure24[variant].encode(prefix, data, false)),
    );

    it.each([
      ['encode', [anyPrefix, anyWords, limits]],
      ['encodeFromBytes', [anyPrefix, mostly(bytes, notBytes)]],
      ['decode', [texts, limits]],
      ['decodeUnsafe', [texts, limits]],
      ['decodeToBytes', [texts, givenLimits]],
      ['toWords', [mostly(bytes, notBytes)]],
      ['fromWords', [anyWords]],
      ['fromWordsUnsafe', [anyWords]],
    ])('%s', (method, arbitraries) => {
      expectAgreement(scure24, arbitraries, (library, ...args) =>
        library[name][method].apply(undefined, args),
      );
    });
  });
});

describe('against 2.0', () => {
  // 2.0 refuses the pairs of widths that would overflow its 32-bit carry.
  const widths = fc.integer({ min: 0, max: 33 }).filter((bits) => ![27, 29, 30, 31].includes(bits));
  const radixes = fc.oneof(fc.integer({ min: 2, max: 300 }), fc.integer({ min: 2, max: 2 ** 24 }));
  const digitsIn = (radix) =>
    mostly(wordsBelow(Math.max(1, radix), 12), fc.oneof(badWords, fc.constant([radix])));
  const letters = mostly(
    fc.array(fc.constantFrom('a', 'b', '=', '=', 'xx', '')),
    fc.constantFrom([1], 'ab', null),
  );

  const call = (name, method) => (library, args, input) => library.utils[name](...args)[method](input);
  const spread = (fn) => (library, values) => fn(library, ...values);

  it('radix2', () => {
    const args = fc.tuple(widths, fc.boolean());
    expectAgreement(scure20, [args, mostly(bytes, notBytes)], call('radix2', 'encode'));
    const cases = args.chain((given) => fc.tuple(fc.constant(given), digitsIn(2 ** Math.min(32, given[0]))));
    expectAgreement(scure20, [cases], spread(call('radix2', 'decode')));
  });

  it('radix', () => {
    expectAgreement(scure20, [fc.tuple(radixes), mostly(bytes, notBytes)], call('radix', 'encode'));
    const cases = radixes.chain((radix) => fc.tuple(fc.constant([radix]), digitsIn(radix)));
    expectAgreement(scure20, [cases], spread(call('radix', 'decode')));
  });

  it('convertRadix', () => {
    const cases = radixes.chain((from) =>
      fc.tuple(digitsIn(from), fc.constant(from), mostly(radixes, fc.nat(1))),
    );
    expectAgreement(scure20, [cases], (library, args) => library.utils.convertRadix(...args));
  });

  it('convertRadix2', () => {
    const cases = fc
      .nat(16)
      .chain((from) => fc.tuple(digitsIn(2 ** from), fc.constant(from), fc.nat(16), fc.boolean()));
    expectAgreement(scure20, [cases], (library, args) => library.utils.convertRadix2(...args));
  });

  it('alphabet', () => {
    const args = fc.tuple(fc.constantFrom('ab=', 'aba=', '😀b', ['a', 'b', '=', 'xx', ''], [], [1], 5));
    expectAgreement(scure20, [args, digitsIn(3)], call('alphabet', 'encode'));
    expectAgreement(scure20, [args, letters], call('alphabet', 'decode'));
  });

  it('join', () => {
    const args = fc.constantFrom([], [' '], ['xx'], [5]);
    expectAgreement(scure20, [args, letters], call('join', 'encode'));
    expectAgreement(scure20, [args, damaged(fc.constant('a xxb😀 '))], call('join', 'decode'));
  });

  it.each(['encode', 'decode'])('padding, to %s', (method) => {
    const args = fc.tuple(fc.nat(12), fc.constantFrom(undefined, '=', 'xx', 5));
    expectAgreement(scure20, [args, letters], call('padding', method));
  });

  it('checksum', () => {
    const lengths = fc.integer({ min: 1, max: 32 });
    const step = (library, length) => library.utils.checksum(length, sha256);
    expectAgreement(scure20, [lengths, mostly(bytes, notBytes)], (library, length, data) =>
      step(library, length).encode(data),
    );
    expectAgreement(scure20, [lengths, bytes, fc.nat(2)], (library, length, data, cut) =>
      step(library, length).decode(step(scure20, length).encode(data).slice(cut)),
    );
  });

  it('a chain over a word list', () => {
    const phrase = ({ utils }) =>
      utils.chain(utils.checksum(1, sha256), utils.radix2(11), utils.alphabet(wordlist), utils.join(' '));
    expectAgreement(scure20, [mostly(bytes, notBytes)], (library, data) => phrase(library).encode(data));
    const texts = damaged(bytes.map(phrase(scure20).encode));
    expectAgreement(scure20, [texts], (library, text) => phrase(library).decode(text));
  });

  it('coders by name', () => {
    const names = fc.constantFrom(...CODERS, 'toString', 5);
    expectAgreement(scure20, [names, bytes], (library, name, data) => [
      library.bytesToString(name, data),
      library.bytes(name, library.str(name, data)),
    ]);
    expect(ours.stringToBytes('utf8', 'é')).toEqual(scure20.stringToBytes('utf8', 'é'));
  });
});

describe('the differences that the manual lists', () => {
  const long = scure24.bech32.encode('a', scure24.bech32.toWords(new Uint8Array(100)), false);

  it.each([
    ['decodeToBytes past 90 characters', (library) => library.bech32.decodeToBytes(long)],
    ['a limit of Infinity', (library) => library.bech32.decode(long, Number.POSITIVE_INFINITY)],
    ['4,096 bytes of base58', (library) => library.base58.encode(seededBytes(4096, 1))],
  ])('takes %s, as only 2.0 does', (_, call) => {
    expect(outcome(call, scure24)).toBe(REFUSED);
    expect(call(ours)).toEqual(call(scure20));
  });

  it.each([
    ['malformed UTF-8', (library) => library.utf8.encode(Uint8Array.of(0xff))],
    ['a lone surrogate', (library) => library.utf8.decode('\ud800')],
    ['a dotless i in Crockford text', (library) => library.base32crockford.decode('\u01310')],
    ['a negative word', (library) => library.bech32.fromWords([-1, 0])],
    ['4,097 bytes of base58', (library) => library.base58.encode(new Uint8Array(4097))],
  ])('refuses %s, as only 2.4 does', (_, call) => {
    expect([scure20, scure24, ours].map((library) => outcome(call, library) === REFUSED)).toEqual([
      false,
      true,
      true,
    ]);
  });

  it.each([
    ['a prefix of 84 characters', (library) => library.bech32.encode('a'.repeat(84), [], false)],
    [
      'a digest shorter than its checksum',
      (library) => library.base58check(() => Uint8Array.of(1)).encode(Uint8Array.of(1)),
    ],
  ])('refuses %s, which both take', (_, call) => {
    expect([scure20, scure24, ours].map((library) => outcome(call, library) === REFUSED)).toEqual([
      false,
      false,
      true,
    ]);
  });

  it.each([27, 29, 30, 31])('regroups into words of %i bits', (bits) => {
    const data = seededBytes(bits, bits);
    const digits = [...data].map((byte) => byte.toString(2).padStart(8, '0')).join('');
    const words = digits.match(new RegExp(`.{${bits}}`, 'g')).map((word) => Number.parseInt(word, 2));
    expect(ours.utils.radix2(bits).encode(data)).toEqual(words);
    expect(ours.utils.radix2(bits).decode(words)).toEqual(new Uint8Array(data));
  });

  it('changes the radix of 4,096 bytes and no more', () => {
    const { encode, decode } = ours.utils.radix(2 ** 20 + 1);
    const largest = new Uint8Array(4096).fill(0xff);
    expect(decode(encode(largest))).toEqual(largest);
    expectError(() => encode(new Uint8Array(4097).fill(1)), 'too-long');
  });

  it('refuses an array with holes, which 2.4 reads as zeros', () => {
    expect(scure24.bech32.fromWords(new Array(2))).toEqual(Uint8Array.of(0));
    expectError(() => ours.bech32.fromWords(new Array(2)), 'out-of-range', 0);
  });

  it('pads a copy', () => {
    expect(ours.utils.padding(6).encode(Object.freeze(['a', 'b']))).toEqual(['a', 'b', '=', '=']);
  });
});

describe('errors', () => {
  const key = 'nsec1vl029mgpspedva04g90vltkh6fvh240zqtv9k0t9af8935ke9laqsnlfe5';

  it.each([
    ['a wrong checksum', 'qsnlfe', (library) => library.bech32.decode(`${key.slice(0, -1)}q`)],
    ['an unknown word', 'zebrra', (library) => library.utils.alphabet(wordlist).decode(['zoo', 'zebrra'])],
    ['a word out of range', '4711', (library) => library.bech32.fromWords([4711])],
    ['a foreign character', '§', (library) => library.base58.decode('2§')],
  ])('for %s hold no input, where those of 2.0 do', (_, input, call) => {
    expect(() => call(scure20)).toThrow(input);
    expect(errorOf(() => call(ours)).stack).not.toContain(input);
  });

  it('have a code and a position, and advise no option that the layer lacks', () => {
    expect(expectError(() => ours.base64.decode('aGk'), 'invalid-padding', 3).message).not.toContain('with(');
    expect(expectError(() => ours.base58.encode(new Uint8Array(5000)), 'too-long').message).not.toContain(
      'with(',
    );
    expect(expectError(() => ours.utf8.decode('a\ud800'), 'invalid-character', 1).message).not.toContain(
      'lossy',
    );
  });
});
