import { createHash, createHmac } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { PIECE } from '../../src/cli/io/input.ts';
import { fromHex, seededBytes } from '../support/index.ts';
import { cli, fails, folder, ON_TERMINAL, output, SAVED, SEED } from './support.ts';

const DATA = seededBytes(2 * PIECE + 5, 9);
const mac = (key) => `${createHmac('sha256', key).update(DATA).digest('hex')}\n`;

it('makes random keys', async () => {
  const key = await output('random');
  expect(key).toMatch(/^[0-9a-f]{64}\n$/);
  expect(await output('random')).not.toBe(key);
  expect((await cli('random 200000 --to raw')).bytes).toHaveLength(200_000);
  expect(await output('random 200000')).toHaveLength(400_001);
  await fails('random 0', '', 2, /the length/);
});

describe('hash', () => {
  it('streams, in any codec and length', async () => {
    expect(await output('hash SHA-256 --to base64', DATA)).toBe(
      `${createHash('sha256').update(DATA).digest('base64')}\n`,
    );
    expect(await output('hash blake3 --bits 32', '')).toBe('af1349b9\n');
    await fails('hash md9', '', 2, /must be one of/);
  });

  it('lists files, with their names escaped on a terminal', async () => {
    const path = folder();
    const digest = createHash('sha1').update('x').digest('hex');
    const files = [path('a', 'x'), path('b\x1b[2J\u009b', 'x')];
    expect((await cli(['hash', 'sha1', ...files], '', ON_TERMINAL)).out).toBe(
      `${digest}  ${path('a')}\n${digest}  ${path('b')}\\x1b[2J\\x9b\n`,
    );
    const json = await output(['hash', 'sha1', '--json', ...files]);
    expect(json).not.toContain('\u009b');
    expect(JSON.parse(json).results).toEqual(files.map((file) => ({ file, digest })));
    await fails(['hash', 'sha1', path('a'), path('absent')], '', 2, /file 2: .* does not exist/);
  });
});

describe('hmac', () => {
  const withKey = (key, ...rest) => ['hmac', 'sha256', '-k', folder()('key', key), ...rest];

  it.each(Object.entries(SAVED))('reads a key saved with %s', async (_, save) => {
    expect(await output(withKey(save(`${SEED}\n`)), DATA)).toBe(mac(fromHex(SEED)));
  });

  it('trims text, and never raw bytes', async () => {
    expect(await output(withKey('\ufeffpass phräse\r\n', '--from', 'text'), DATA)).toBe(mac('pass phräse'));
    expect(await output(withKey('pass\n', '--from', 'raw'), DATA)).toBe(mac('pass\n'));
    expect(await output(withKey(Buffer.from('\ufeffphräse', 'utf16le'), '--from', 'text'), DATA)).toBe(
      mac('phräse'),
    );
    expect(await output(withKey('voilà', '--from', 'text'), DATA)).toBe(mac('voilà'));
    await fails(withKey('\n'), DATA, 1, /the key: .*empty/);
  });

  it('asks for the key while the data is piped', async () => {
    expect((await cli('hmac sha256', DATA, { terminal: ['stderr'], typed: [SEED] })).out).toBe(
      mac(fromHex(SEED)),
    );
    await fails('hmac sha256', DATA, 2, /--key-file/);
    await fails('hmac sha256 -k -', DATA, 2, /cannot both/);
  });
});

describe('convert', () => {
  it('streams characters that pieces cut', async () => {
    const text = `a${'日本語'.repeat(PIECE)}`;
    const { bytes } = await cli('convert --to shift_jis', text);
    expect(bytes.subarray(0, 3)).toEqual(Buffer.from('6193fa', 'hex'));
    expect((await output('convert --from sjis', bytes)) === text).toBe(true);
  });

  it('obeys, drops and writes a BOM', async () => {
    const little = Buffer.from('\ufeffé', 'utf16le');
    expect(await output('convert', little)).toBe('é');
    expect(await output('convert --from utf-16', Buffer.from(little).swap16())).toBe('é');
    expect((await cli('convert --to utf-16', 'é')).bytes).toEqual(little);
    expect(await output('convert --bom', '\ufeffé')).toBe('\ufeffé');
  });

  it('refuses what it would have to guess or lose', async () => {
    await fails('convert', Buffer.from('caf\xe9', 'latin1'), 1, /byte offset 3: .*--lossy/);
    await fails('convert --to ascii', 'café', 1, /character offset 3/);
    await fails('convert', Buffer.from('abc', 'utf16le'), 1, /pass --from/);
    await fails('convert', SAVED['UTF-32']('abc'), 1, /UTF-32/);
    await fails('convert --to klingon', '', 2, /--to must be a charset/);
    expect(await output('convert --to ascii --lossy', 'café')).toBe('caf?');
  });

  it('escapes controls on a terminal', async () => {
    expect((await cli('convert -q', 'a\x1b[2J\tb\r\n', ON_TERMINAL)).out).toBe('a\\x1b[2J\tb\r\n');
  });
});

it('reports the back end and each memory', async () => {
  const { backend, memory } = JSON.parse(await output('doctor --json'));
  expect(backend).toBe('simd');
  expect(Object.keys(memory)).toEqual(['pinned', 'locked', 'guarded', 'sealed']);
  expect(memory.pinned).toMatchObject({ available: true, protections: { locked: false } });
  expect(await output('doctor')).toMatch(/back end +simd/);
});
