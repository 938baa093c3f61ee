import { execFileSync, spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { bech32 } from '../../src/bech32/index.ts';
import { PLAIN_CODECS } from '../../src/cli/io/codecs.ts';
import { PIECE } from '../../src/cli/io/input.ts';
import * as library from '../../src/codecs/index.ts';
import { onEveryBackend, seededBytes } from '../support/index.ts';
import { cli, fails, ON_TERMINAL, output, SAVED } from './support.ts';

const codecs = { ...library };
const bytesOf = (length) => Buffer.from(seededBytes(length, 7));
const decodes = async (line, text, bytes) => {
  const result = await cli(`decode ${line}`, text);
  expect(result.err).toBe('');
  expect(result.bytes.equals(bytes)).toBe(true);
};

it('offers every codec of the library', () => {
  const names = Object.keys(codecs).filter((name) => 'encodeInto' in codecs[name]);
  expect([...PLAIN_CODECS].sort()).toEqual(names.sort());
});

onEveryBackend('encode and decode', () => {
  it.each(PLAIN_CODECS)('%s agrees with the library', async (name) => {
    const bytes = bytesOf(77);
    const text = await output(`encode ${name}`, bytes);
    expect(text).toBe(`${codecs[name].encode(bytes)}\n`);
    await decodes(name, text, bytes);
  });
});

it('never trims binary input', async () => {
  expect(await output('encode base58', 'A\n')).toBe('5x5\n');
  expect(await output('encode hex', '\ufeff \r\n')).toBe('efbbbf200d0a\n');
});

describe.each(Object.entries(SAVED))('text saved with %s', (_, save) => {
  it.each([
    ['base58', 40],
    ['base64', 200],
    ['base64', 3 * PIECE],
  ])('gives the same bytes in %s, for %i', async (name, length) => {
    const bytes = bytesOf(length);
    await decodes(name, save(`${codecs[name].with({ wrap: 20 }).encode(bytes)}\n`), bytes);
  });
});

it.each([-3, -2, -1, 0])('skips a wide blank that starts %i bytes from the end of a piece', async (shift) => {
  const bytes = bytesOf(PIECE);
  const text = bytes.toString('hex');
  await decodes('hex', `${text.slice(0, PIECE + shift)}\u200b${text.slice(PIECE + shift)}`, bytes);
});

describe.each(['base64', 'base32'])('coreutils %s', (name) => {
  const absent = !spawnSync(name, ['--version']).stdout?.includes('GNU coreutils');
  it.skipIf(absent).each([0, 1, 57, 95, PIECE, 2 * PIECE + 1])(
    'is interchangeable at %i bytes',
    async (length) => {
      const bytes = bytesOf(length);
      const theirs = execFileSync(name, { input: bytes });
      expect(await output(`encode ${name} -w 76`, bytes)).toBe(theirs.toString());
      await decodes(name, theirs, bytes);
      const input = await output(`encode ${name}`, bytes);
      expect(execFileSync(name, ['-d'], { input }).equals(bytes)).toBe(true);
    },
  );
});

describe('bad text', () => {
  it.each([
    ['base64', 'aGVs\r\nb!8=\r\n', /line 2, column 2: .*outside its alphabet/],
    ['hex', '\ufeffc0zz', /line 1, column 3/],
    ['hex', Buffer.from('\ufeffc0zz', 'utf16le'), /line 1, column 3/],
    ['hex', Buffer.from('c0ff1', 'utf16le').subarray(0, -1), /ends within a character/],
    ['base64', 'QQ\n', /line 1, column 3: .*--lenient/],
    ['base64', 'QR==', /spare bits/],
    ['base64', 'QQ==\nQQ==\n', /line 2, column 1: .*after its padding/],
    ['base64', '#GVs\nbG8h\nbG8=\n', /line 1, column 1/],
    ['base64url', 'aG\u2014s', /count of hyphens/],
    ['base64url', `${'aGVs'.repeat(PIECE / 4)}aG\u2014s`, /count of hyphens/],
    ['hex', 'APP_KEY=00ff\n', /--variable/],
    ['base64', 'aGVs\n# Vs\nbG8=\n', /line 2, column 1/],
    ['base58', '2 2\n2Łz', /line 2, column 2/],
    ['base58', '2'.repeat(100_000), /raise --limit/],
  ])('in %s is refused: %j', (name, text, pattern) => fails(`decode ${name}`, text, 1, pattern));

  it('has its offset in a long file', async () => {
    const { err } = await cli('decode hex --json', `${'00'.repeat(PIECE)}\n0z`);
    expect(JSON.parse(err).error).toMatchObject({ code: 'invalid-character', position: 2 * PIECE + 2 });
  });
});

describe('options', () => {
  const key = bytesOf(32);
  const nsec = bech32.encode('nsec', key);

  it('write and check a bech32 prefix', async () => {
    expect(await output('encode bech32 --prefix nsec', key)).toBe(`${nsec}\n`);
    expect(await output('encode bech32 -p AGE-SECRET-KEY-', key)).toMatch(/^AGE-SECRET-KEY-1[A-Z0-9]{58}\n$/);
    expect(await output('decode hex --to bech32 -p nsec', key.toString('hex'))).toBe(`${nsec}\n`);
    await decodes('bech32', nsec, key);
    await decodes('bech32 -p nsec', nsec.toUpperCase(), key);
    await fails('decode bech32 -p npub', nsec, 1, /prefix is not the one expected/);
    await fails('decode bech32m', nsec, 1, /valid bech32/);
    await fails('encode bech32', key, 2, /needs --prefix/);
  });

  it.each(['bech32m -p big', 'base58'])('lift the limit of %s', async (codec) => {
    const bytes = bytesOf(5000);
    await fails(`encode ${codec}`, bytes, 1, /raise --limit/);
    await decodes(`${codec} --limit 9000`, await output(`encode ${codec} --limit 9000`, bytes), bytes);
  });

  it('cover WIF', async () => {
    const text = await output('encode wif', key);
    expect(codecs.wif.decode(text.trim())).toMatchObject({ version: 0x80, compressed: true });
    await decodes('wif', codecs.wif.encode({ version: 0x80, privateKey: key, compressed: true }), key);
  });

  it('shape and relax text', async () => {
    expect(await output('encode hex -p 0x --case upper', '\n')).toBe('0x0A\n');
    expect(await output('decode hex', '0x41')).toBe('A');
    expect(await output('decode base32 --lenient', 'nbsw y3dp ee')).toBe('hello!');
    expect(await output('decode base64 --lenient --to hex', '-_8')).toBe('fbff\n');
    await fails('encode base64 --case upper', '', 2, /--case/);
    await fails('decode base64 --wrap 4', '', 2, /--to/);
  });

  it('give JSON', async () => {
    expect(JSON.parse(await output('encode hex -w 2 --json', 'AB')).data).toBe('41\n42');
    expect(JSON.parse(await output('encode bech32 -p "\\ --json', key)).data).toBe(bech32.encode('"\\', key));
    expect(JSON.parse(await output('decode base64 --json', 'QQ=='))).toEqual({ codec: 'hex', data: '41' });
  });
});

describe('on a terminal', () => {
  const decode = (text) =>
    cli('decode hex', '', { ...ON_TERMINAL, typed: [Buffer.from(text).toString('hex')] });

  it('shows text as text', async () => {
    expect(await decode('héllo')).toMatchObject({
      out: 'héllo\n',
      err: '',
      asked: ['Text in hex (hidden): '],
    });
  });

  it.each(['\x1b[2J', 'a\rb', '\u009b', '\u202e', [0xff]])('shows %j in hex', async (text) => {
    const { out, err } = await decode(text);
    expect(out).toBe(`${Buffer.from(text).toString('hex')}\n`);
    expect(err).toContain('shown in hex');
  });

  it('refuses a long result', () =>
    fails('decode hex -', '00'.repeat(PIECE + 1), 2, /too long for a terminal/, { terminal: ['stdout'] }));
});
