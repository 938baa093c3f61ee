import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  base32,
  base32crockford,
  base58,
  base58xmr,
  base64,
  base64nopad,
  base64url,
  hex,
} from '../../src/codecs/index.ts';
import { setBackend } from '../../src/engine/index.ts';
import { ascii, errorOf, expectError, onEveryBackend, seededBytes, toHex } from '../support/index.ts';
import { BLOCK, verdict, WITH_PEER } from './all.ts';
import { damaged } from './damage.ts';

onEveryBackend('strict decoding', () => {
  it.each(
    [
      [hex, 'c0zz11', 'invalid-character', 2],
      [hex, 'c0ffee1', 'invalid-length', 7],
      [hex, '0xc0', 'invalid-character', 1],
      [hex, 'c0=', 'invalid-character', 2],
      [hex, '\u0161a', 'invalid-character', 0],
      [base64, 'QR==', 'invalid-padding', 1],
      [base64, 'Q!Q=', 'invalid-character', 1],
      [base64, 'QQ ==', 'invalid-character', 2],
      [base64, 'QQ==\n', 'invalid-character', 4],
      [base64, 'QQ', 'invalid-padding', 2],
      [base64, 'QQ=', 'invalid-padding', 3],
      [base64, 'QQ===', 'invalid-padding', 4],
      [base64, 'QQ=Q', 'invalid-padding', 3],
      [base64, 'QQ==QQ==', 'invalid-padding', 4],
      [base64, 'Q===', 'invalid-padding', 1],
      [base64, '====', 'invalid-padding', 0],
      [base64, 'QUJD====', 'invalid-padding', 4],
      [base64, 'QUJDR', 'invalid-length', 5],
      [base64, '-_8=', 'invalid-character', 0],
      [base64url, '+/8=', 'invalid-character', 0],
      [base64nopad, 'QQ==', 'invalid-padding', 2],
      [base32, 'me======', 'invalid-character', 0],
      [base32, 'MF======', 'invalid-padding', 1],
      [base32, 'MFR=====', 'invalid-padding', 3],
      [base32crockford, 'CU', 'invalid-character', 1],
      [base58, '2\u0141z', 'invalid-character', 1],
      [base58, '11O', 'invalid-character', 2],
      [base58xmr, '11111111111zz', 'out-of-range', 11],
      [base58xmr, 'jpXCZedGfVR', 'out-of-range', 0],
      [base58xmr, '1111', 'invalid-length', 4],
      [base58xmr, '111111111111110', 'invalid-character', 14],
    ].map(([codec, text, code, position]) => [text, code, position, codec]),
  )('refuses %j as %s at %s', (text, code, position, codec) => {
    expectError(() => codec.decode(text), code, position);
    expectError(() => codec.decodeInto(text, new Uint8Array(16)), code, position);
    expect(codec.tryDecode(text)).toBeUndefined();
  });

  it('gives a token one spelling', () => {
    expect(toHex(base64.decode('QQ=='))).toBe('41');
    expect(toHex(base58xmr.decode('jpXCZedGfVQ'))).toBe('ffffffffffffffff');
  });

  it.each(WITH_PEER)('$name agrees with the peer on every byte in every lane', ({ codec, peer }) => {
    const text = codec.encode(new Uint8Array(120).fill(1));
    const wrong = [];
    for (let char = 0; char < 0x180; char++) {
      for (const at of [char % 32, 33 + (char % 31)]) {
        const changed = text.slice(0, at) + String.fromCharCode(char) + text.slice(at + 1);
        const expected = verdict(() => peer.decode(changed));
        for (const input of char < 0x100 ? [changed, ascii(changed)] : [changed]) {
          const got = verdict(() => codec.decode(input));
          const agrees = typeof expected === 'string' ? got === expected : got.name === 'HardbytesError';
          if (!agrees || (got.code === 'invalid-character' && got.position !== at)) wrong.push([char, at]);
        }
      }
    }
    expect(wrong).toEqual([]);
  });

  it.each(BLOCK)('$name finds an error past the first chunk, and takes back what it wrote', ({ codec }) => {
    const text = ascii(codec.encode(seededBytes(30_000)));
    text[35_000] = 0x21;
    const out = new Uint8Array(30_000);
    expectError(() => codec.decodeInto(text, out), 'invalid-character', 35_000);
    expectError(() => codec.decode(Buffer.from(text).toString()), 'invalid-character', 35_000);
    expect(out.some((byte) => byte !== 0)).toBe(false);
  });

  it('refuses base58 past its limit', () => {
    expect(expectError(() => base58.decode('z'.repeat(100_000)), 'too-long').message).toContain('limit');
    // A bad first character would be reported if any of the text were read.
    expectError(() => base58.decode('!'.repeat(100_000)), 'too-long');
    expectError(() => base58.decode('1'.repeat(4097)), 'too-long');
    expectError(() => base58.encode(new Uint8Array(4097)), 'too-long');
    expect(base58.with({ limit: 8192 }).decode('1'.repeat(4097))).toHaveLength(4097);
  });
});

it.each(WITH_PEER)(
  '$name gives the peer its verdict on damaged text, and one error on every path',
  ({ codec, peer }) => {
    fc.assert(
      fc.property(damaged(codec), (text) => {
        const verdicts = ['portable', 'simd', 'auto'].flatMap((backend) => {
          setBackend(backend);
          const out = new Uint8Array(text.length);
          return [
            verdict(() => codec.decode(text)),
            verdict(() => out.subarray(0, codec.decodeInto(text, out))),
          ];
        });
        expect(new Set(verdicts.map((item) => JSON.stringify(item))).size).toBe(1);
        const expected = verdict(() => peer.decode(text));
        if (typeof expected === 'string') expect(verdicts[0]).toBe(expected);
        else expect(verdicts[0].name).toBe('HardbytesError');
      }),
      { numRuns: 400 },
    );
  },
);

it.each(WITH_PEER)('$name puts no input in an error', ({ codec }) => {
  const [first, second] = [1, 2].map((seed) => {
    const text = codec.encode(seededBytes(32, seed));
    return errorOf(() => codec.decode(`${text.slice(0, 20)}${'~!'[seed - 1]}${text.slice(21)}`));
  });
  expect(first.message).toBe(second.message);
  expect(first.cause).toBeUndefined();
});
