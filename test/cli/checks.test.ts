// hash --check, both ways against the real tools, and --expect.

import { execFileSync, spawnSync } from 'node:child_process';
import { createHash, createHmac } from 'node:crypto';
import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { hmac } from '../../src/crypto/index.ts';
import { toHex } from '../support/index.ts';
import { changed, cli, fails, folder, has, output, SAVED, warns } from './support.ts';

const digest = (name, text, form = 'hex') => createHash(name).update(text).digest(form);
const NAMES = [
  'plain',
  'two  spaces ',
  'a) = b (c',
  'é日本',
  ...(process.platform === 'win32' ? [] : ['back\\n', 'line\nfeed', 'esc\x1b[0m']),
];

describe('hash --check', () => {
  it.for([
    ['sha256sum', 'sha256'],
    ['sha256sum --tag', 'sha256 --tag'],
    ['sha1sum --binary', 'sha1'],
    ['sha512sum', 'sha512'],
    ['md5sum --tag', 'md5 --legacy --tag'],
    ['b2sum --tag', 'blake2b512 --tag'],
    ['shasum -a 512256 --tag', 'sha512-256 --tag'],
    ['sha256sum --zero', undefined],
    ['openssl dgst -sha256', undefined],
    ['openssl dgst -sha3-256', undefined],
  ])('agrees with %s', async ([theirs, ours], { skip }) => {
    const [tool, ...options] = theirs.split(' ');
    if (!has(tool)) skip();
    const path = folder();
    const files = NAMES.slice(0, tool === 'openssl' ? 4 : undefined).map((name) => path(name, name));
    const report = await output('hash --check --legacy', execFileSync(tool, [...options, ...files]));
    expect(report.match(/: OK\n/g)).toHaveLength(files.length);
    expect(report).not.toContain('\x1b');
    if (ours === undefined) return;
    const input = await output(['hash', ...ours.split(' '), ...files]);
    const { status, stdout } = spawnSync(tool, ['--check', '--strict'], { input, encoding: 'utf8' });
    expect([status, stdout.match(/: OK\n/g).length]).toEqual([0, files.length]);
  });

  it.each(Object.keys(SAVED).filter((way) => way !== 'no-break spaces'))(
    'reads a list saved with %s',
    async (way) => {
      const file = folder()('a', 'a');
      expect(await output('hash sha256 -c', SAVED[way](`${digest('sha256', 'a')}  ${file}\n`))).toBe(
        `${file}: OK\n`,
      );
    },
  );

  it('reports each file, and leaves no report in a file after a failure', async () => {
    const path = folder();
    const line = (name) => `${digest('sha256', 'a')}  ${path(name)}\n`;
    path('same', 'a');
    path('changed', 'b');
    const list = ['same', 'changed', 'absent'].map(line).join('');
    expect(await cli('hash -c', list)).toMatchObject({
      status: 1,
      out: `${path('same')}: OK\n${path('changed')}: FAILED\n${path('absent')}: FAILED open or read\n`,
      err: 'hardbytes: 1 file did NOT match, and 1 file could not be read\n',
    });
    const { valid, results } = JSON.parse((await cli('hash -c --json', list)).out);
    expect([valid, ...results.map(({ result }) => result)]).toEqual([false, 'ok', 'changed', 'missing']);
    await fails(['hash', '-c', '-o', path('report')], list, 1, /NOT match/);
    expect(existsSync(path('report'))).toBe(false);
    expect(await output('hash -cq --ignore-missing', line('same') + line('absent'))).toBe('');
    await fails('hash -c --ignore-missing', line('absent'), 1, /none of the files/);
  });

  it('reads only the signed part of a signed list', async () => {
    const file = folder()('a', 'a');
    const line = `SHA256 (${file}) = ${digest('sha256', 'a')}`;
    const list = `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n${line}\n-----BEGIN PGP SIGNATURE-----\n\nAAAA\n-----END PGP SIGNATURE-----\n${line}\n`;
    expect(await warns('hash -c', list, /gpg --verify/)).toBe(`${file}: OK\n`);
  });

  it.each([
    ['nothing', '', '# none\n', /names no file/],
    ['a damaged line', '', `${digest('sha256', '')}  a\nz!${digest('sha256', '')}  b\n`, /line 2/],
    ['a digest alone', '', digest('sha256', ''), /--expect/],
    [
      'a digest that is cut',
      'sha256',
      `${digest('sha256', '').slice(0, 40)}  a`,
      /20 bytes, and sha256 gives 32/,
    ],
    ['a weaker algorithm than was named', 'sha256', `SHA1 (a) = ${digest('sha1', '')}`, /not for sha256/],
    ['MD5 without --legacy', '', `${digest('md5', '')}  a`, /pass --legacy/],
    ['standard input in a list from there', '', `${digest('sha256', '')}  -`, /cannot both/],
  ])('cannot check %s', (_, algorithm, list, pattern) =>
    fails(`hash ${algorithm} --check`, list, 2, pattern),
  );
});

it('hashes with Keccak-256, and with MD5 under --legacy', async () => {
  expect(await output('hash keccak256')).toBe(
    'c5d2460186f7233c927e7db2dcc703c0e500b653ca82273b7bfad8045d85a470\n',
  );
  expect(await output('hash MD5 --legacy', 'abc')).toBe(`${digest('md5', 'abc')}\n`);
  await fails('hash md5', '', 2, /pass --legacy/);
  await fails('hash', '', 2, /algorithm is missing/);
});

describe('--expect', () => {
  const mac = createHmac('sha256', 'secret').update('body').digest();
  const [right, wrong] = [mac.toString('hex'), digest('sha256', '')];
  const line = (algorithm, ...rest) => [
    'hmac',
    algorithm,
    '-k',
    folder()('key', 'secret\n'),
    '--from',
    'text',
    ...rest,
  ];

  it.each([
    right,
    right.toUpperCase(),
    `sha256=${right}`,
    `v0=${right}`,
    `t=1700000000,v1=${wrong},v1=${right}`,
    mac.toString('base64'),
    mac.toString('base64url'),
    `sha256=${mac.toString('base64')}`,
    `v1,${mac.toString('base64')} v1,AAAA`,
  ])('takes the MAC %s', async (text) => {
    expect(await output(line('sha256', `--expect=${text}`), 'body')).toBe('The MAC matches.\n');
    await fails(line('sha256', `--expect=${text}`), 'body\n', 1, /^hardbytes: the MAC does NOT match\n/);
  });

  it.each([
    right.slice(0, 32),
    `${right}00`,
    changed(right, 63, right[63] === '0' ? '1' : '0'),
    'sha256=',
    ',',
    '--help',
  ])('refuses the MAC %s, and does not show the right one', async (text) =>
    expect(await fails(line('sha256', `--expect=${text}`), 'body', 1, /NOT match/)).not.toContain(
      right.slice(0, 8),
    ),
  );

  it('has status 2 where the check cannot be made', async () => {
    await fails(line('sha256', '--expect='), 'body', 2, /needs a value/);
    await fails(
      ['hmac', 'sha256', '-k', folder()('key', '\n'), '--from', 'text', '--expect', right],
      'body',
      2,
      /empty/,
    );
  });

  it('takes a digest as a page or an image names it', async () => {
    await output(`hash sha256 --expect sha256:${digest('sha256', 'a')}`, 'a');
    await output(`hash sha384 --expect sha384-${digest('sha384', 'a', 'base64')}`, 'a');
  });

  it.each(['keccak256', 'md5'])('hmac has %s, as the library does', async (name) => {
    const expected = toHex(hmac(name, Buffer.from('secret'), 'body', { legacy: true }));
    expect(await output(line(name, '--legacy'), 'body')).toBe(`${expected}\n`);
  });
});
