// Compares with @exodus/bytes on random and nearly valid input.

import { TextDecoder as Oracle } from '@exodus/bytes/encoding.js';
import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
import { utf8fromString } from '@exodus/bytes/utf8.js';
import { utf16fromString } from '@exodus/bytes/utf16.js';
import { percentEncodeAfterEncoding as oraclePercent } from '@exodus/bytes/whatwg.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { charset } from '../../src/text/charsets.ts';
import { percentEncodeAfterEncoding, TextDecoder } from '../../src/text/encoding.ts';
import { onEveryBackend, toHex } from '../support/index.ts';
import { join, LOSSY, MULTI_BYTE, orPosition, orUndefined, SINGLE_BYTE, UNICODE } from './support.ts';

const NAMES = [...UNICODE, ...MULTI_BYTE, 'windows-1252', 'windows-1253', 'iso-8859-8', 'x-user-defined'];
const EDGES = [
  0, 0x0e, 0x1b, 0x21, 0x24, 0x28, 0x30, 0x39, 0x40, 0x42, 0x49, 0x4a, 0x5c, 0x7e, 0x7f, 0x80, 0x81, 0x88,
  0x8e, 0x8f, 0x90, 0x9f, 0xa0, 0xa1, 0xbf, 0xc0, 0xc2, 0xd8, 0xdc, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5,
  0xfc, 0xfe, 0xff,
];
const WORDS = [
  'plain ASCII words, ',
  'a',
  '\0',
  '\x1b',
  '\\~',
  '¥‾',
  'é€',
  'Ωμέγα',
  'שלום',
  '日本語の文章',
  'ｶﾅ',
  '中文',
  '한국어',
  '😀',
  '𠄌',
  '\ufeff',
  '\uffff',
];

const word = fc.constantFrom(...WORDS);
const noise = fc
  .array(fc.oneof(fc.constantFrom(...EDGES), fc.nat(255)), { maxLength: 5 })
  .map((list) => Uint8Array.from(list));
const escapes = fc.constantFrom('(B', '(J', '(I', '$B', '$@').map((tail) => Buffer.from(`\x1b${tail}`));
const texts = fc
  .array(
    fc.oneof(
      { weight: 12, arbitrary: word },
      fc.constantFrom('\ud800', '\udc00'),
      fc.nat(0xffff).map(String.fromCharCode),
    ),
    { maxLength: 24, size: 'max' },
  )
  .map((parts) => parts.join(''));

function nearlyValid(name) {
  const valid = word.map((text) => charset(name).toBytes(text, LOSSY));
  const part = fc.oneof({ weight: 8, arbitrary: valid }, noise, name === 'iso-2022-jp' ? escapes : valid);
  return fc.oneof(fc.array(part, { maxLength: 16, size: 'max' }).map(join), fc.array(noise).map(join));
}

function oracleEncoder(name) {
  if (name === 'utf-8') return utf8fromString;
  if (UNICODE.includes(name)) return (text) => utf16fromString(text, `uint8-${name.slice(-2)}`);
  return MULTI_BYTE.includes(name) ? createMultibyteEncoder(name) : createSinglebyteEncoder(name);
}

/** The output of each of two calls, up to the first that throws. */
function inTwo(decoder, bytes, cut) {
  const first = orUndefined(() => decoder.decode(bytes.subarray(0, cut), { stream: true }));
  return first === undefined
    ? 'refused'
    : `${first}|${orUndefined(() => decoder.decode(bytes.subarray(cut)))}`;
}

onEveryBackend('beside @exodus/bytes', () => {
  it.each(NAMES)('%s decodes alike, whole and cut at every position', (name) => {
    const { fromBytes, isValid, decoder } = charset(name);
    const whole = fc.property(nearlyValid(name), (bytes) => {
      const strict = orUndefined(() => new Oracle(name, { fatal: true, ignoreBOM: true }).decode(bytes));
      expect(fromBytes(bytes, LOSSY)).toBe(new Oracle(name, { ignoreBOM: true }).decode(bytes));
      expect(orUndefined(() => fromBytes(bytes))).toBe(strict);
      expect(isValid(bytes)).toBe(strict !== undefined);
    });
    fc.assert(whole);
    const cutUp = fc.property(nearlyValid(name), fc.boolean(), (bytes, fatal) => {
      const outcome = orPosition(() => fromBytes(bytes));
      for (let cut = 0; cut <= bytes.length; cut++) {
        const stream = decoder();
        if (
          orPosition(() => stream.write(bytes.subarray(0, cut)) + stream.end(bytes.subarray(cut))) !== outcome
        )
          return false;
        if (
          inTwo(new TextDecoder(name, { fatal }), bytes, cut) !==
          inTwo(new Oracle(name, { fatal }), bytes, cut)
        )
          return false;
      }
      return true;
    });
    fc.assert(cutUp, { numRuns: 25 });
  });

  it.each(NAMES)('%s encodes alike, whole and cut at every position', (name) => {
    const { toBytes, encoder, byteLength } = charset(name);
    const oracle = oracleEncoder(name);
    const property = fc.property(texts, (mixed) => {
      const encodable = [...mixed]
        .filter((character) => charset(name).fromBytes(toBytes(character, LOSSY), LOSSY) !== '?')
        .join('');
      for (const text of [mixed, encodable]) {
        expect(orUndefined(() => toHex(toBytes(text)))).toBe(orUndefined(() => toHex(oracle(text))));
      }
      const lossy = toHex(toBytes(mixed, LOSSY));
      expect(byteLength(mixed, LOSSY)).toBe(lossy.length / 2);
      for (let cut = 0; cut <= mixed.length; cut++) {
        const stream = encoder(LOSSY);
        if (toHex(stream.write(mixed.slice(0, cut))) + toHex(stream.end(mixed.slice(cut))) !== lossy)
          return false;
      }
      return true;
    });
    fc.assert(property, { numRuns: 40 });
  });
});

describe('every code point of the basic plane', () => {
  const plane = Array.from({ length: 0x10000 }, (_, unit) => `${String.fromCharCode(unit)}|`).join('');

  it.each([...MULTI_BYTE, 'utf-8', 'macintosh', 'x-user-defined'])(
    'is percent-encoded alike in %s',
    (name) => {
      expect(
        percentEncodeAfterEncoding(name, plane, ' "#<>', true) === oraclePercent(name, plane, ' "#<>', true),
      ).toBe(true);
    },
  );
});

onEveryBackend('single bytes', () => {
  it('convert alike as the charsets take turns', () => {
    const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    const everyCharacter = SINGLE_BYTE.map((name) => new Oracle(name).decode(all)).join('');
    for (const name of SINGLE_BYTE) {
      const text = new Oracle(name).decode(all);
      expect(charset(name).fromBytes(all, LOSSY)).toBe(text);
      const expected = [...everyCharacter].map((c) =>
        c !== '\ufffd' && text.includes(c) ? text.indexOf(c) : 0x3f,
      );
      expect(toHex(charset(name).toBytes(everyCharacter, LOSSY))).toBe(toHex(expected));
    }
  });
});
