import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { bech32 } from '../../src/bech32/index.ts';
import { bip39 } from '../../src/bip39/index.ts';
import { base16, base58, base64, base64urlnopad, createCodec, hex } from '../../src/codecs/index.ts';
import { readSecret } from '../../src/io/index.ts';
import { errorOf, expectError, seededBytes } from '../support/index.ts';
import { expectSilentAbout, FORMS, fileOf, KEY, KEY_HEX } from './support.ts';

const read = (contents, codec = hex) => readSecret(fileOf(contents), { codec }).expose();
const loose = hex.with({ whitespace: 'ignore' });
const age = bech32.codec('age-secret-key-').with({ case: 'upper' });
const ageFile = (key) =>
  `# created: 2026-01-02T03:04:05Z\n# public key: age1${'q'.repeat(58)}\n${age.encode(key)}\n`;
const OTHER = seededBytes(32);
const fullWidth = (text) =>
  text.replace(/[!-~]/g, (char) => String.fromCharCode(char.charCodeAt(0) + 0xfee0));
const WORDS = bip39.encode(KEY).split(' ');

describe.each(Object.entries(FORMS))('in %s', (_, save) => {
  it.each([
    ['0x', `0x${KEY_HEX}\n`, hex],
    ['0X and capitals', `0X${KEY_HEX.toUpperCase()}`, base16],
    ['quotes, as cmd echoes them', `"${KEY_HEX}" \r\n`, hex],
    ['curly quotes and 0x', `\u201c0x${KEY_HEX}\u201d`, hex],
    ['a Markdown fence', `\`\`\`\n${KEY_HEX}\n\`\`\`\n`, hex],
    ['comments on both sides', `# cl\u00e9\r\n\r\n'${KEY_HEX}'\r\n  #end`, hex],
    ['an old key in a comment', `#${hex.encode(OTHER)}\n${KEY_HEX}\n`, hex],
    ['a comment over wrapped lines', `# key\n${hex.with({ wrap: 20 }).encode(KEY)}`, loose],
    ['full-width letters', fullWidth(KEY_HEX), hex],
    ['a ligature and invisible marks', `\u202a${KEY_HEX.replace('ff', '\ufb00\u00ad\u200e')}\u202c`, hex],
    ['an escaped line end', `"${KEY_HEX}\\n"`, hex],
    ["JSON's escaped slash", `"${base64.encode(KEY).replaceAll('/', '\\/')}"`, base64],
    ["Laravel's label", `base64:${base64.encode(KEY)}`, base64],
    ['an age identity', ageFile(KEY), age],
    ['numbered words', WORDS.map((word, i) => `${i + 1}. ${word}\r\n`).join(''), bip39],
    ['words numbered with #', WORDS.map((word, i) => `#${i + 1} ${word}\n`).join(''), bip39],
    ['words with bullets', WORDS.map((word) => `\u2022 ${word}\n`).join(''), bip39],
  ])('reads a key with %s', (_, text, codec) => {
    expect(read(save(`\ufeff${text}`), codec)).toEqual(KEY);
  });

  it('reads a key in curly quotes with no byte-order mark', () => {
    expect(read(save(`\u201c${KEY_HEX}\u201d`))).toEqual(KEY);
  });

  it('places an error past comments, quotes and wide letters', () => {
    const before = `\ufeff# \u00e9\n\n\u201c0x${fullWidth('00')}`;
    const error = expectError(
      () => read(save(`${before}z0\u201d`)),
      'invalid-character',
      save(before).length,
    );
    expect(error.message).toMatch(/^line 3: /);
  });
});

it('reads the quotes of Windows-1252', () => {
  expect(read(Buffer.from(`\x93${KEY_HEX}\x94\xa0`, 'latin1'))).toEqual(KEY);
});

it('gives the number of a wrong word, also where # numbers them', () => {
  const text = WORDS.map((word, i) => `#${i + 1} ${i === 2 ? 'zzzz' : word}\n`).join('');
  expect(errorOf(() => read(text, bip39)).message).toMatch(/word 3\b/);
});

describe('two keys', () => {
  it.each([
    ['age identities', ageFile(KEY) + ageFile(OTHER), age],
    ['keys with 0x', `0x${KEY_HEX}\n0x${KEY_HEX}`, hex],
    ['keys under a comment', `# keys\n${KEY_HEX}\n${KEY_HEX}`, loose],
    ['keys with a comment between', `${KEY_HEX}\n# next\n${KEY_HEX}`, loose],
    ['keys with an escaped line end between', `${KEY_HEX}\\n${KEY_HEX}`, loose],
  ])('are refused: %s', (_, text, codec) => {
    expect(errorOf(() => read(text, codec)).message).toContain('several keys');
  });

  it('get a warning where the codec itself joins them, and wrapped text gets none', () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    for (const codec of [base64.with({ wrap: 64 }), base64.with({ wrap: 76 }), hex.with({ wrap: 60 })]) {
      for (const size of [32, 64, 96]) read(codec.encode(seededBytes(size)), codec);
    }
    expect(warn).not.toHaveBeenCalled();
    expect(read(`${KEY_HEX}\n${KEY_HEX}`, loose)).toHaveLength(64);
    expect(warn.mock.calls[0][1].code).toBe('HARDBYTES_JOINED_KEYS');
  });
});

describe('what could be part of the key is kept', () => {
  const marks = createCodec('#"\'0x\\abcd');

  it.each(['#abc', '"abc"', "'#a'", '0xab', 'a\\"b'])('%s under an alphabet that holds it', (text) => {
    expect(read(`${text}\n`, marks)).toEqual(marks.decode(text));
  });

  it.each([
    ['a line that starts with a digit #', '#abc\nabcd', marks],
    ['quotes that are digits', '"\nabc\n"', marks],
    ['a damaged line of wrapped text', '00ff\n#0ff\n', loose],
    ['0x before base58', '0xabc', base58],
    ['quotes that do not pair', `"${KEY_HEX}'`, hex],
    ['a long dash among hyphens', 'ab\u2013cd', base64urlnopad],
    ['a soft hyphen among hyphens', 'ab\u00adcd', base64urlnopad],
  ])('so this is refused: %s', (_, text, codec) => {
    expectError(() => read(text, codec), 'invalid-character');
  });
});

it.each([
  [`APP_KEY=${KEY_HEX}`, 'variable'],
  [`# settings\nexport PORT = 80\nAPP_KEY="${KEY_HEX}"`, 'variable'],
  [`-----BEGIN PRIVATE KEY-----\n${KEY_HEX}\n-----END PRIVATE KEY-----`, 'is PEM'],
  [`{"k": "${KEY_HEX}"}`, 'is JSON'],
  [ageFile(KEY), 'age identity'],
  [btoa(`-----BEGIN PRIVATE KEY-----\n${KEY_HEX}`), 'PEM in base64'],
  [`ssh-ed25519 ${KEY_HEX} laptop`, 'OpenSSH'],
  [`# ${KEY_HEX}\n`, 'comments'],
])('says what %j is', (text, word) => {
  const error = errorOf(() => read(text));
  expect(error.message).toContain(word);
  expectSilentAbout(error, KEY_HEX.slice(0, 8));
});

it('does not take the padding of base64 for a variable', () => {
  for (const text of ['QQ==', 'QUI=', `${base64.encode(KEY)}x`]) {
    expect(errorOf(() => read(text)).message, text).not.toContain('variable');
  }
});

describe("a caller's codec", () => {
  it('sees only the key, in views that are revoked, and cannot spoil a later reading', () => {
    const seen = [];
    const views = [];
    const decodeInto = (text, out) => {
      views.push(text);
      seen.push(Buffer.from(text.buffer).toString('latin1'));
      try {
        return hex.decodeInto(text, out);
      } finally {
        text.fill(0x30);
      }
    };
    const path = fileOf(`OTHER=hunter2\nKEY=0x${KEY_HEX}\n`);
    expect(readSecret(path, { variable: 'KEY', codec: { ...hex, decodeInto } }).expose()).toEqual(KEY);
    expect(seen.join()).not.toContain('hunter2');
    expect(views.filter((view, i) => view.length > 0 && seen[i].includes(KEY_HEX))).toEqual([]);
  });

  it.each([undefined, -1, 1e9, '32', Promise.resolve(32)])('may not return %s as its count', (count) => {
    expectError(() => read(KEY_HEX, { ...hex, decodeInto: () => count }), 'invalid-argument');
  });

  it('has its own errors passed on', () => {
    const own = new Error('own');
    const decodeInto = () => {
      throw own;
    };
    expect(() => read(KEY_HEX, { ...hex, decodeInto })).toThrow(own);
  });
});

it('reads each option once', () => {
  let reads = 0;
  const options = {
    get codec() {
      return reads++ === 0 ? hex : base64;
    },
  };
  expect(readSecret(fileOf(`"${KEY_HEX}"`), options).expose()).toEqual(KEY);
  expect(reads).toBe(1);
});
