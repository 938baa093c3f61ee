import { mnemonicToSeedSync } from '@scure/bip39';
import { afterEach, expect, it, vi } from 'vitest';
import { bip39, bip39Seed } from '../../src/bip39/index.ts';
import { withNfkd } from '../../src/bip39/seed.ts';
import { Secret } from '../../src/secret/index.ts';
import { conformance, toHex, vectors } from '../support/index.ts';

const PHRASE = bip39.encode(Uint8Array.from({ length: 32 }, (_, i) => 7 * i));
const nfkd = (text) => withNfkd(Buffer.from(text), (bytes) => Buffer.from(bytes).toString());

afterEach(() => vi.restoreAllMocks());

conformance('agrees with the reference vectors', () => {
  for (const { phrase, seed } of vectors('bip39/english.json')) {
    expect(toHex(bip39Seed(phrase, { passphrase: 'TREZOR' }).expose()), phrase).toBe(seed);
  }
});

it.each([
  '',
  ' two  words ',
  'caf\u00e9',
  'cafe\u0301',
  'пароль й',
  '㍍ガバヴァ十人十色',
  '한글 🔑 \ufdfa',
  'a\u0301\u0323',
])('agrees with @scure/bip39 under the passphrase %j', (passphrase) => {
  const expected = mnemonicToSeedSync(PHRASE, passphrase);
  for (const form of [(text) => text, (text) => Buffer.from(text), Secret.fromText]) {
    expect(bip39Seed(form(PHRASE), { passphrase: form(passphrase) }).expose()).toEqual(expected);
  }
});

it('derives from the canonical phrase, however it was written', () => {
  const written = PHRASE.split(' ').map((word, i) => `${i + 1}. ${word.slice(0, 4).toUpperCase()}\n`);
  expect(bip39Seed(written.join('')).expose()).toEqual(mnemonicToSeedSync(PHRASE));
});

it('normalizes as the engine does', () => {
  const all = Array.from({ length: 0x2_0000 }, (_, point) =>
    point >> 11 === 0x1b ? '' : String.fromCodePoint(point),
  );
  const marks = all.filter((char) => /\p{M}/u.test(char));
  const mixed = marks.map((_, i) => (i % 5 ? '' : '\u1ebf') + marks[(i * 7919) % marks.length]);
  for (const text of [all.join(''), mixed.join(''), '\ufdfa'])
    expect(nfkd(text) === text.normalize('NFKD')).toBe(true);
});

it('refuses entropy, a bad phrase and a passphrase that is not text', () => {
  for (const length of [16, 20, 24, 28, 32]) {
    expect(() => bip39Seed(Secret.random(length)), `${length}`).toThrow(/length of entropy/);
  }
  expect(() => bip39Seed('00'.repeat(16))).toThrow(/words/);
  expect(() => bip39Seed('abandon '.repeat(12))).toThrow(/checksum/);
  expect(() => bip39Seed(PHRASE, 'passphrase')).toThrow(/unknown option/);
  expect(() => bip39Seed(PHRASE, { passphrase: null })).toThrow(/passphrase must be/);
  expect(() => bip39Seed(PHRASE, { passphrase: Uint8Array.of(0xe9) })).toThrow(/UTF-8/);
  expect(() => bip39Seed(PHRASE, { passphrase: '\ud800' })).toThrow(/surrogate/);
  expect(() => bip39Seed(PHRASE, { passphrase: 'x'.repeat(1025) })).toThrow(/limit of 1024/);
});

it('warns of a line end in the passphrase, and keeps it', () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  expect(bip39Seed(PHRASE, { passphrase: 'x\n' }).expose()).toEqual(mnemonicToSeedSync(PHRASE, 'x\n'));
  expect(warn.mock.calls[0][1].code).toBe('HARDBYTES_PASSPHRASE_FROM_FILE');
});
