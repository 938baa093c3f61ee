import { expect, it, vi } from 'vitest';
import { diagnose } from '../../src/codecs/errors.ts';
import {
  base16,
  base32,
  base36,
  base58,
  base58check,
  base58xmr,
  base64,
  base64url,
  binary,
  chain,
  createCodec,
  hex,
} from '../../src/codecs/index.ts';
import { incrementalDecoder } from '../../src/codecs/stream.ts';
import { detailOf } from '../../src/core/errors.ts';
import { ascii, errorOf, expectError, onEveryBackend } from '../support/index.ts';

vi.mock('../../src/codecs/errors.ts', { spy: true });

const spaced = (codec) => codec.with({ whitespace: 'ignore' });

/** The case, the codec, the text, the position, words of the message, and the option that it names. */
const CASES = [
  ['0x before hex', hex, '0x00ff', 1, 'holds 0x', 'prefix'],
  ['0x inside hex', hex, '000xff', 3, 'outside its alphabet'],
  ['0x twice', hex.with({ prefix: '0x' }), '0x0x00', 3, 'outside its alphabet'],
  ['0b before binary', binary, '0b00000001', 1, 'holds 0b', 'prefix'],
  ['hex given to base58', base58, '0x00ff', 0, 'starts with 0x'],
  ['double quotes', hex, '"00ff"', 0, 'quotes'],
  ['a quote after padding', base64, "QQ=='", 4, 'quotes'],
  ['a fingerprint', hex, '00:ff:00', 2, 'separators'],
  ['a UUID', hex, '00ff00ff-00ff', 8, 'separators'],
  ['base64url as base64', base64, 'QUJD-_8=', 4, 'base64url alphabet', 'alphabet'],
  ['base64 as base64url', base64url, 'QUJD+/8=', 4, 'base64 alphabet', 'alphabet'],
  ['lower-case base32', base32, 'me======', 0, 'wrong case', 'case'],
  ['lower-case base16', base16, '00ff', 2, 'wrong case', 'case'],
  ['upper-case base36', base36, '0A', 1, 'wrong case', 'case'],
  ['a custom alphabet', createCodec('abcd'), 'abcD', 3, 'wrong case', 'case'],
  ['base58, which has no case option', base58, '11O', 2, 'outside its alphabet'],
  ['a letter of neither case', base16, '00zz', 2, 'outside its alphabet'],
  ['a data URI', base64, 'data:image/png;base64,QQ==', 4, 'data: scheme'],
  ['an otpauth URI', base32, 'otpauth://totp/a?secret=ME', 0, 'otpauth: scheme'],
  ['a payment URI', base58check, 'BITCOIN:1111?amount=1', 1, 'bitcoin: scheme'],
  ['a URI after whitespace', spaced(base64), '\n data:,QQ==', 6, 'data: scheme'],
  ['a URI to hex', hex, 'data:,00', 2, 'data: scheme'],
  ['PEM to hex', hex, '-----BEGIN X-----', 0, 'is PEM'],
  ['UTF-16 to hex', hex, '0\x000\x00', 1, 'UTF-16'],
  ['a label', base64, 'base64:QUJD', 6, 'label'],
  ['percent escapes', base64, 'QQ%3D%3D', 2, 'percent escapes'],
  ['a line end', hex, '00ff\n', 4, 'whitespace', 'whitespace'],
  ['a space in base64', base64, 'QU D', 2, 'plus sign', 'whitespace'],
  ['an escaped line end', base64, 'QUJD\\nQUJD', 4, 'backslash'],
  ['a zero-width space', base58xmr, '11\u200b', 2, 'invisible'],
  ['a Cyrillic letter', hex, '00\u0430f', 2, 'look-alike'],
  ['UTF-16', base64, 'Q\0Q\0', 1, 'UTF-16'],
  ['PEM', spaced(base64), '-----BEGIN X-----\nQQ==', 0, 'is PEM'],
  ['a token', base64url, 'QUJD.QUJD', 4, 'JSON Web Token'],
  ['a chain', chain(hex, base64), '"QUJD"', 0, 'quotes'],
];

onEveryBackend('a refusal', () => {
  it.each(CASES)('names the cause for %s', (_, codec, text, position, words, about) => {
    const error = expectError(() => codec.decode(text), 'invalid-character', position);
    expect(error.message).toContain(words);
    expect(detailOf(error).advice?.about).toBe(about);
    const bytes = new TextEncoder().encode(text);
    expect(errorOf(() => codec.decodeInto(bytes, new Uint8Array(64))).message).toBe(error.message);
  });
});

it.each([
  ['in one piece', ['data:,QQ=='], 'data: scheme'],
  ['from a start that came earlier', ['da', 'ta', ':,QQ=='], 'data: scheme'],
  ['at a character that was held back', ['QUJD'.repeat(20), 'Q%', '3'], 'percent'],
  ['far into a piece', ['QUJD', `${'QUJD'.repeat(20)}-_8=QUJD`], 'base64url'],
])('a stream names the cause %s', (_, pieces, words) => {
  const decoder = incrementalDecoder(base64);
  const error = errorOf(() => {
    for (const piece of pieces) decoder.push(ascii(piece));
    decoder.finish();
  });
  expect(error.message).toContain(words);
  expect(error.message).toBe(errorOf(() => base64.decode(pieces.join(''))).message);
});

it('looks for no cause on success or in tryDecode', () => {
  vi.mocked(diagnose).mockClear();
  base58.decode('11');
  for (const codec of [base58, base58check, base64]) expect(codec.tryDecode('"11"')).toBeUndefined();
  expect(diagnose).not.toHaveBeenCalled();
  errorOf(() => base58check.decode('"11"'));
  expect(diagnose).toHaveBeenCalledTimes(1);
});
