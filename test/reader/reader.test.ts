import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FOREIGN, fold, INVISIBLE } from '../../src/reader/characters.ts';
import { detectForm, wholeLength } from '../../src/reader/encoding.ts';
import { undoEscapes } from '../../src/reader/escapes.ts';
import { holdsSeveralKeys } from '../../src/reader/layout.ts';
import { readText, utf8Room } from '../../src/reader/password.ts';
import { foldInPlace, placeOf, withPlain } from '../../src/reader/plain.ts';
import { FORMS } from '../io/support.ts';
import { ascii } from '../support/index.ts';

const show = (bytes) => Buffer.from(bytes).toString('latin1');
const folded = (char) => withPlain(char, show);
const range = (low, high) => Array.from({ length: high - low + 1 }, (_, i) => String.fromCodePoint(low + i));

describe('the table', () => {
  it('agrees with NFKC on full-width letters, ligatures and mathematical letters', () => {
    const chars = [
      [0xff01, 0xff5e],
      [0xfb00, 0xfb06],
      [0x1d400, 0x1d6a3],
      [0x1d7ce, 0x1d7ff],
    ].flatMap(([a, b]) => range(a, b));
    const letterlike = range(0x2100, 0x214f).filter((char) => fold(char.codePointAt(0)) !== FOREIGN);
    const assigned = [...chars, ...letterlike].filter((char) => /\p{Assigned}/u.test(char));
    expect(assigned.filter((char) => folded(char) !== char.normalize('NFKC'))).toEqual([]);
  });

  it('knows every space of Unicode, and drops only what is ignorable', () => {
    const all = range(0x80, 0xffff);
    expect(all.filter((char) => /\p{White_Space}/u.test(char) && !/^[ \n]$/.test(folded(char)))).toEqual([]);
    const dropped = all.filter((char) => fold(char.charCodeAt(0)) === INVISIBLE);
    expect(dropped.filter((char) => !/\p{Default_Ignorable_Code_Point}/u.test(char))).toEqual([]);
    expect(dropped).toEqual(expect.arrayContaining(['\u00ad', '\u200e', '\u202e', '\u2066', '\ufeff']));
  });

  it('reads homoglyphs, dashes and quotes, and nothing else as a letter', () => {
    expect(folded('\u0441\u0430\u0420\u039f\u2212\u2018\u00bb\u00d7\u00e9\u0436')).toBe('caPO-\'"x\xff\xff');
  });
});

describe.each(Object.entries(FORMS))('%s', (_, save) => {
  const text = '\ufeffa\r\n\uff42\u00ad\r\ufb03\u{1d7d7}\u00e9';

  it('gives the same plain text as a string, and places each character', () => {
    expect(withPlain(save(text), show)).toBe('a\r\nb\rffi9\xff');
    const offset = save(text.slice(0, text.indexOf('\u{1d7d7}'))).length;
    expect(placeOf(save(text), 8)).toEqual({ offset, line: 3, column: 2 });
  });

  it('folds the same in pieces, wherever they are cut', () => {
    const form = detectForm(save(text));
    const whole = show(foldInPlace(save(text), form));
    expect(whole).toHaveLength(save(text).length / form.width);
    for (let cut = 0; cut <= save(text).length; cut++) {
      const file = save(text);
      const end = wholeLength(file.subarray(0, cut), form);
      const pieces = [file.subarray(0, end), file.subarray(end)];
      expect(pieces.map((piece) => show(foldInPlace(piece, form))).join(''), `cut at ${cut}`).toBe(whole);
    }
  });

  it('turns any password into its UTF-8', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (inner) => {
        const password = `(${inner.replaceAll('\ufffd', '')})`;
        const file = save(`\ufeff${password}\n`);
        expect(Buffer.from(readText(file, new Uint8Array(utf8Room(file)))).toString()).toBe(password);
      }),
    );
  });
});

it.each([
  [[0xc1, 0xa1]],
  [[0xe0, 0x81, 0xa1]],
  [[0xed, 0xb0, 0x80]],
  [[0xef, 0xbd]],
  [[0xf8, 0x88, 0x80, 0x80]],
])('reads no letter from the broken UTF-8 %j', (bytes) =>
  expect(withPlain(Uint8Array.from(bytes), show)).toMatch(/^\xff+$/),
);

it('wipes its scratch after a throw', () => {
  let kept = ascii('');
  const fail = (plain) => {
    kept = plain;
    throw new Error(show(plain));
  };
  expect(() => withPlain('key', fail)).toThrow('key');
  expect([...kept]).toEqual([0, 0, 0]);
});

it.each([
  ['a\\nb\\\\r\\/\\u002B', 'a\nb\r/+', 'a \nb  \r /     +'],
  ['\\q\\u00g0\\u00\\', '\\q\\u00g0\\u00\\', '\\q\\u00g0\\u00\\'],
])('undoes the escapes of %j', (text, short, long) => {
  expect(show(undoEscapes(ascii(text)))).toBe(short);
  expect(show(undoEscapes(ascii(text), true))).toBe(long);
});

it.each([
  [[32, 32], true],
  [[16, 32], true],
  [[32], false],
  [[32, 32, 16], false],
  [[30, 30], false],
  [[48, 48], false],
])('tells whether lines of %j bytes are separate keys', (sizes, several) => {
  const text = ascii(sizes.map((size) => 'a'.repeat(size)).join('\r\n'));
  expect(holdsSeveralKeys(text, (line) => line.length)).toBe(several);
});
