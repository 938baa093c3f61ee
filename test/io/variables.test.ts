// Passwords, .env files and the environment.

import { generateKeyPairSync } from 'node:crypto';
import { parse } from 'dotenv';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { hex } from '../../src/codecs/index.ts';
import { attempt } from '../../src/core/attempt.ts';
import { importPrivateKey } from '../../src/crypto/index.ts';
import { readEnvSecret, readSecret } from '../../src/io/index.ts';
import { copyValue, findVariable } from '../../src/reader/variable.ts';
import { expectError } from '../support/index.ts';
import { expectSilentAbout, FORMS, fileOf, KEY, KEY_HEX } from './support.ts';

const password = (contents) => readSecret(fileOf(contents), { text: true }).exposeText();
const variable = (contents, options?) => readSecret(fileOf(contents), { variable: 'A', ...options });

describe('text', () => {
  it.each(Object.entries(FORMS))('in %s becomes UTF-8, with nothing folded', (_, save) => {
    for (const text of [
      'a  b',
      '"#0x\\n"',
      'voil\u00e0',
      '\u043f\u0430\uff41\u2014\u{1f511}\u2764\ufe0f',
      'a\r\nb',
    ]) {
      expect(password(save(`\ufeff ${text}\u00a0\r\n`))).toBe(text);
    }
  });

  it.each([
    ['nothing', '', 'invalid-length', undefined],
    ['blanks', '\ufeff \r\n', 'invalid-length', undefined],
    ['Windows-1252', Buffer.from(' caf\xe9\n', 'latin1'), 'invalid-character', 4],
    ['a quote of Windows-1252', Buffer.from('it\x92s', 'latin1'), 'invalid-character', 2],
    ['a lone surrogate', Buffer.from('\ufeffa\ud800', 'utf16le'), 'invalid-character', 4],
    ['UTF-16 that nothing marks', Buffer.from('\u043f\u0430', 'utf16le'), 'invalid-character', 1],
    ['binary', KEY, 'invalid-character', 0],
  ])('is refused when it is %s', (_, contents, code, position) => {
    expectError(() => password(contents), code, position);
  });

  it('excludes a codec', () => {
    expectError(() => readSecret('absent', { text: true, codec: hex }), 'invalid-argument');
    expectError(() => readSecret('absent', { text: 'yes' }), 'invalid-argument');
  });
});

describe('variable', () => {
  const VALUES = [
    ['A=b', 'b'],
    ['AA=1\r\na=2\r\n# A=3\r\n  export  A = b c \r\nA_FILE=4', 'b c'],
    ['export=1\nA: b', 'b'],
    ['A=b # note', 'b'],
    ['A=b==\rB=1', 'b=='],
    ['A=b\\nc"d"$', 'b\\nc"d"$'],
    ['A=" b #\\n\\r\'" # note', " b #\n\r'"],
    ["A='$b\\n\"'", '$b\\n"'],
    ['A="b\r\nc"', 'b\nc'],
    ['B="\\"\nA=1\n"\nA=b', 'b'],
    ["B=it's\nC=$D#`\nnot a setting\nA=\u00e9\u{1f511}", '\u00e9\u{1f511}'],
  ];

  it.each(VALUES)('reads %j as dotenv does, in every encoding', (text, value) => {
    expect(parse(text).A).toBe(value);
    for (const [form, save] of Object.entries(FORMS)) {
      for (const mark of ['', '\ufeff']) expect(variable(save(mark + text)).exposeText(), form).toBe(value);
    }
  });

  it.each([
    ['B=1\n#A=2\na=3', 'does not set', undefined],
    ['A=1\nexport A=1', 'set twice', 4],
    ['A=b#c', 'a #', 3],
    ['A=b$c', 'a $', 3],
    ['A="$\u007bB}"', 'a $', 3],
    ['A="b\\tc"', 'an escape', 4],
    ['A="b\\"c"', 'an escape', 4],
    ["A='b\\'c'", 'escaped quote', 4],
    ['A=`b`', 'backticks', 2],
    ['A="b\nB=1', 'pair up', 2],
    ['A="b" c', 'pair up', 2],
    ['B=`\nA=1\n`', 'earlier line', 4],
    ['B="x\nA=1\nC="y"', 'earlier line', 5],
  ])('refuses %j', (text, words, position) => {
    expect(expectError(() => variable(text), 'invalid-format', position).message).toContain(words);
  });

  it.each(['A=', 'A=""', 'A= # note'])('refuses %j as empty', (text) => {
    expectError(() => variable(text), 'invalid-length');
  });

  it('gives what dotenv gives, or refuses', () => {
    const piece = fc.constantFrom(...'b b b b " " \' \' ` \\ \\n # $ = \u00e9'.split(' '), ' ', '\t', '\r\n');
    const name = fc.constantFrom('A=', 'A = ', 'export A=', 'A: ', 'B=', 'B=', 'B="', "B='", '#', 'x');
    const line = fc.tuple(name, fc.array(piece, { maxLength: 4 })).map((parts) => parts.flat().join(''));
    let accepted = 0;
    const agrees = (lines) => {
      const file = Buffer.from(lines.join('\n'));
      const out = Buffer.alloc(2 * file.length);
      const result = attempt(() => out.toString('utf8', 0, copyValue(file, findVariable(file, 'A'), out)));
      if (result.ok) expect(result.value).toBe(parse(file).A);
      accepted += Number(result.ok);
    };
    fc.assert(fc.property(fc.array(line, { minLength: 1, maxLength: 4 }), agrees), { numRuns: 5000 });
    expect(accepted).toBeGreaterThan(400);
  });

  it('hands the value to a codec, and places its errors in the file', () => {
    expect(variable(`A="0x${KEY_HEX}"`, { codec: hex }).expose()).toEqual(KEY);
    const before = `B=1\nA="\\n${KEY_HEX}`;
    const file = FORMS['UTF-16BE'](`${before}z0"`);
    const error = expectError(() => variable(file, { codec: hex }), 'invalid-character', 2 * before.length);
    expect(error.message).toMatch(/^line 2: /);
    expectSilentAbout(error, KEY_HEX.slice(0, 8));
  });

  it('trims and checks the value with text', () => {
    expect(variable('A=" b\\n"', { text: true }).exposeText()).toBe('b');
    const file = Buffer.from('A=caf\xe9', 'latin1');
    expect([...variable(file).expose()]).toEqual([...file.subarray(2)]);
    expectError(() => variable(file, { text: true }), 'invalid-character', 5);
  });

  it('gives a PEM that imports', () => {
    const { privateKey } = generateKeyPairSync('ed25519');
    const pem = privateKey.export({ format: 'pem', type: 'pkcs8' });
    const escaped = pem.replaceAll('\n', '\\n');
    for (const text of [`A="${escaped}"`, `A="${pem}"`, `A='${pem}'`.replaceAll('\n', '\r\n')]) {
      expect(importPrivateKey(variable(text), { format: 'pem' }).type, text.slice(0, 3)).toBe('ed25519');
    }
  });

  it('does not repeat a name, which may be a key by mistake', () => {
    expectSilentAbout(
      expectError(() => variable('A=1', { variable: KEY_HEX }), 'invalid-format'),
      '8f1d3c5a',
    );
    for (const name of ['', 'A=1', 1, null])
      expectError(() => variable('A=1', { variable: name }), 'invalid-argument');
  });
});

describe('readEnvSecret', () => {
  afterEach(() => vi.unstubAllEnvs());
  const read = (value, path, options?) => {
    vi.stubEnv('TEST_KEY', value);
    vi.stubEnv('TEST_KEY_FILE', path);
    return readEnvSecret('TEST_KEY', options);
  };

  it('gives the same secret from the variable and from the file', () => {
    expect(read(`"${KEY_HEX}"`, undefined, { codec: hex }).expose()).toEqual(KEY);
    expect(read('', fileOf(`${KEY_HEX}\n`), { codec: hex }).expose()).toEqual(KEY);
    expect(read('p\u00e4ss\n', '').exposeText()).toBe('p\u00e4ss');
    expect(read(undefined, fileOf('p\u00e4ss\r\n')).exposeText()).toBe('p\u00e4ss');
  });

  it('reads raw bytes with text: false, but not none', () => {
    expect(read(undefined, fileOf(KEY), { text: false }).expose()).toEqual(KEY);
    expectError(() => read(undefined, fileOf(''), { text: false }), 'invalid-length');
  });

  it.each([
    ['neither', undefined, undefined, 'invalid-format'],
    ['both', 'a', 'b', 'invalid-format'],
    ['an empty variable', '', undefined, 'invalid-length'],
    ['a blank variable', ' ', undefined, 'invalid-length'],
    ['an empty path', undefined, '', 'invalid-length'],
    ['a lost character', 'a\ufffd', undefined, 'invalid-character'],
    ['a missing file', undefined, KEY_HEX, 'io-failed'],
  ])('refuses %s', (_, value, path, code) => {
    expectSilentAbout(
      expectError(() => read(value, path), code),
      KEY_HEX.slice(0, 8),
    );
  });

  it('checks its arguments and its limit', () => {
    expectError(() => readEnvSecret('constructor'), 'invalid-format');
    expectError(() => readEnvSecret(undefined), 'invalid-argument');
    expectError(() => read('a', undefined, { variable: 'A' }), 'invalid-argument');
    expectError(() => read('abc', undefined, { limit: 2 }), 'too-long');
  });
});

describe('a value that was meant to go on', () => {
  const wrapped = (text, width) => `${text.slice(0, width)}\n${text.slice(width)}`;
  const bytes = Buffer.concat([KEY, KEY]);
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const pem = generateKeyPairSync('ed25519').privateKey.export({ format: 'pem', type: 'pkcs8' });

  it.each(
    Object.entries({
      'base64 as OpenSSL wraps it': `A=${wrapped(bytes.toString('base64'), 64)}\n`,
      'base64 as coreutils wraps it': `A=${wrapped(bytes.toString('base64'), 76)}\r\nB=1`,
      'hex as xxd wraps it': `A=${wrapped(KEY_HEX, 60)}\n`,
      'PEM without quotes': `A=${pem}`,
      'a folded block of YAML': 'A: >-\n  hunter2\n',
      'a literal block of YAML': 'A: |\n  hunter2\n',
      'UTF-16 and then ASCII': Buffer.concat([utf16('A=old\r\n'), Buffer.from('A=newer\n')]),
      'ASCII and then UTF-16': Buffer.concat([Buffer.from('A=old\n'), utf16('A=new\r\n')]),
    }),
  )('is refused as %s', (_, contents) => {
    expectError(() => variable(contents), 'invalid-format');
  });

  it.each(['B=', 'DEBUG', 'port=', 'b=1', '# abcd', ''])('is not seen in a next line of "%s"', (line) => {
    expect(variable(`A=${KEY_HEX}\n${line}\n`, { codec: hex }).equals(KEY)).toBe(true);
  });

  it('is refused in a password in UTF-16 that ends with a one-byte line end', () => {
    expectError(() => password(Buffer.concat([utf16('pw\r\n'), Buffer.from('\r\n')])), 'invalid-character');
  });
});

it('passes over a comment after a key', () => {
  expect(readSecret(fileOf(`${KEY_HEX}  # production\n`), { codec: hex }).equals(KEY)).toBe(true);
});
