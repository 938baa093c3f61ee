import { expect, it } from 'vitest';
import {
  base32,
  base32crockford,
  base32nopad,
  base58,
  base64,
  base64nopad,
  createCodec,
  hex,
} from '../../src/codecs/index.ts';
import { incrementalDecoder } from '../../src/codecs/stream.ts';
import { ascii, expectError, onEveryBackend, seededBytes, toHex } from '../support/index.ts';

const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';
const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const ignoring = (codec) => codec.with({ spareBits: 'ignore' });

/** The whole bytes of `text` as hex, by way of a string of zeros and ones. */
function wholeBytes(alphabet, text) {
  const bits = Math.log2(alphabet.length);
  const all = [...text].map((char) => alphabet.indexOf(char).toString(2).padStart(bits, '0')).join('');
  return toHex(Uint8Array.from(all.match(/.{8}/g) ?? [], (byte) => Number.parseInt(byte, 2)));
}

function streamed(codec, text) {
  const decoder = incrementalDecoder(codec);
  const pieces = (text.match(/.{1,7}/g) ?? []).map((piece) => toHex(decoder.push(ascii(piece))));
  return pieces.join('') + toHex(decoder.finish());
}

onEveryBackend("spareBits: 'ignore'", () => {
  it.each([
    ['base32', base32nopad, BASE32],
    ['base32crockford', base32crockford, '0123456789ABCDEFGHJKMNPQRSTVWXYZ'],
    ['base64', base64nopad, BASE64],
    ['base64 in any alphabet', base64nopad.with({ alphabet: 'any' }), BASE64],
    ['octal', createCodec('01234567'), '01234567'],
    ['radix 16', createCodec('0123456789abcdef'), '0123456789abcdef'],
  ])('%s reads random characters', (_, strict, alphabet) => {
    const codec = ignoring(strict);
    const bits = Math.log2(alphabet.length);
    for (const length of [...Array(70).keys(), 103, 1026, 1027, 16_385, 16_386]) {
      const text = Array.from(
        seededBytes(length, length + 1),
        (byte) => alphabet[byte % alphabet.length],
      ).join('');
      if (bits !== 5 && (length * bits) % 8 >= bits) {
        expectError(() => codec.decode(text), 'invalid-length', length);
        continue;
      }
      const out = new Uint8Array(codec.maxDecodedLength(length));
      codec.decodeInto(ascii(text), out);
      const results = [toHex(codec.decode(text)), toHex(out), streamed(codec, text)];
      expect(results, `${length} characters`).toEqual(Array(3).fill(wholeBytes(alphabet, text)));
    }
  });

  it('reads an authenticator secret that is otherwise refused', () => {
    const secret = 'KQ7ZP2MXW5HD3RT6BNVC4YLGJF';
    expect(expectError(() => base32nopad.decode(secret), 'invalid-padding', 25).message).toContain(
      'spareBits',
    );
    expect(expectError(() => base32nopad.decode(`${secret}A`), 'invalid-length', 27).message).toContain(
      'spareBits',
    );
    expect(toHex(ignoring(base32).decode(`${secret}======`))).toBe(wholeBytes(BASE32, secret));
    expect(toHex(ignoring(base32).decode(`${secret}A=====`))).toBe(wholeBytes(BASE32, secret));
  });

  it('relaxes nothing else', () => {
    expectError(() => ignoring(base32nopad).decode('AAAAAAAA!'), 'invalid-character', 8);
    expectError(() => ignoring(base32).decode('MFR'), 'invalid-padding', 3);
    expectError(() => ignoring(base32).decode('========'), 'invalid-padding', 0);
    expectError(() => ignoring(base64).decode('QR'), 'invalid-padding', 2);
    expectError(() => ignoring(base64).decode('QR==QQ=='), 'invalid-padding', 4);
    expectError(() => ignoring(base64).decode('Q==='), 'invalid-padding', 1);
    expectError(() => ignoring(base64).with({ spareBits: 'reject' }).decode('QR=='), 'invalid-padding', 1);
    expect(ignoring(base64).encode(ignoring(base64).decode('QR=='))).toBe('QQ==');
    for (const codec of [hex, base58, createCodec('abc')])
      expectError(() => ignoring(codec), 'invalid-argument');
  });
});
