import { expect, it } from 'vitest';
import {
  base16,
  base32,
  base36,
  base58,
  base58check,
  base64,
  base64url,
  base64urlnopad,
  binary,
  hex,
} from '../../src/codecs/index.ts';
import { ascii, expectError, fromHex, onEveryBackend, seededBytes, toHex } from '../support/index.ts';

onEveryBackend('with', () => {
  it('relaxes padding, and nothing else', () => {
    const codec = base64url.with({ padding: 'optional' });
    expect(['QQ', 'QQ=='].map((text) => toHex(codec.decode(text)))).toEqual(['41', '41']);
    expectError(() => codec.decode('QQ='), 'invalid-padding', 3);
    expectError(() => codec.decode('QR'), 'invalid-padding', 1);
    expectError(() => codec.decode('QQ '), 'invalid-character', 2);
  });

  it('writes the padding that was last named outright', () => {
    const written = (codec, padding) => codec.with({ padding }).encode(fromHex('41'));
    expect(written(base64url, 'optional')).toBe('QQ==');
    expect(written(base64urlnopad, 'optional')).toBe('QQ');
    expect(written(base64, 'none')).toBe('QQ');
    expect(written(base64urlnopad, 'required')).toBe('QQ==');
  });

  it('ignores whitespace, and counts it in positions', () => {
    const codec = base64.with({ whitespace: 'ignore' });
    expect(codec.decode('aGVs\r\nbG8=')).toEqual(ascii('hello'));
    expect(codec.decode(' Q Q\t=\f=\n')).toEqual(ascii('A'));
    expectError(() => codec.decode('aGVs\r\nb!8='), 'invalid-character', 7);
    expectError(() => codec.decode('aGVs\u00a0bG8='), 'invalid-character', 4);
    expectError(() => codec.decode('QQ \n'), 'invalid-padding', 4);
    expect(base58.with({ whitespace: 'ignore' }).decode(`5x5${' '.repeat(10_000)}`)).toEqual(fromHex('410a'));
  });

  it('reads an authenticator secret', () => {
    const codec = base32.with({ case: 'any', whitespace: 'ignore', padding: 'optional' });
    expect(codec.decode('nbsw y3dp ee')).toEqual(ascii('hello!'));
    expect(codec.encode(ascii('hello!'))).toBe('NBSWY3DPEE======');
  });

  it('sets the written case without tightening what is read', () => {
    expect(hex.with({ case: 'upper' }).encode(fromHex('c0ff'))).toBe('C0FF');
    expect(hex.with({ case: 'upper' }).decode('c0Ff')).toEqual(fromHex('c0ff'));
    expect(base16.with({ case: 'lower' }).encode(fromHex('c0ff'))).toBe('c0ff');
    expectError(() => base16.with({ case: 'lower' }).decode('c0Ff'), 'invalid-character', 2);
    expect(base32.with({ case: 'lower' }).encode(ascii('a'))).toBe('me======');
    expect(base36.with({ case: 'any' }).decode('Zz')).toEqual(fromHex('050f'));
  });

  it('writes a prefix, and reads with it or without', () => {
    const codec = hex.with({ prefix: '0x' });
    expect(codec.encode(fromHex('c0'))).toBe('0xc0');
    expect(codec.encode(fromHex(''))).toBe('0x');
    for (const text of ['0xc0', 'c0', ascii('0xc0'), ascii('c0')])
      expect(toHex(codec.decode(text))).toBe('c0');
    expectError(() => codec.decode('0xc0zz'), 'invalid-character', 4);
    expectError(() => codec.decode('0x0xc0'), 'invalid-character', 3);
    expect(binary.with({ prefix: '0b' }).encode(fromHex('81'))).toBe('0b10000001');
  });

  it('reads either base64 alphabet', () => {
    for (const codec of [base64, base64url]) {
      const either = codec.with({ alphabet: 'any' });
      const bytes = seededBytes(500);
      expect(either.encode(bytes)).toBe(codec.encode(bytes));
      expect(either.decode(base64.encode(bytes))).toEqual(bytes);
      expect(either.decode(base64url.encode(bytes))).toEqual(bytes);
    }
  });

  it('wraps lines at every width, and reads them back', () => {
    for (const codec of [base64, hex.with({ prefix: '0x' }), base58, base58check]) {
      for (const wrap of [1, 2, 3, 4, 7, 64, 76]) {
        const wrapped = codec.with({ wrap });
        for (const bytes of [0, 1, 3, 48, 57, 200].map((size) => seededBytes(size))) {
          const text = (codec.encode(bytes).match(new RegExp(`.{1,${wrap}}`, 'g')) ?? []).join('\n');
          expect(wrapped.encode(bytes)).toBe(text);
          expect(wrapped.encodeInto(bytes, new Uint8Array(text.length))).toBe(text.length);
          expect(toHex(wrapped.decode(text))).toBe(toHex(bytes));
        }
      }
    }
  });
});

it('leaves the first codec as it was, and skips undefined options', () => {
  expect(base64.with({ padding: 'none' }).with({ padding: undefined }).encode(fromHex('41'))).toBe('QQ');
  expect(base64.encode(fromHex('41'))).toBe('QQ==');
});

it.each(
  [
    [hex, { padding: 'none' }],
    [hex, { prefix: 'ab' }],
    [hex, { prefix: '0 x' }],
    [hex, { prefix: 0 }],
    [hex, { wrap: -1 }],
    [hex, 'upper'],
    [hex, null],
    [base64, { case: 'any' }],
    [base64, { padding: true }],
    [base64, { whitespaces: 'ignore' }],
    [base58, { limit: Number.NaN }],
  ].map(([codec, options]) => [options, codec]),
)('refuses the options %j', (options, codec) => {
  expectError(() => codec.with(options), 'invalid-argument');
});
