// `encrypt` and `decrypt`. The age command must be installed.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { decrypt, encrypt } from '../../src/age/index.ts';
import { armored, identityText, recipientText } from '../age/model.ts';
import { expectBytes, fileOf, IDENTITY, KEYS, noise, RECIPIENT } from '../age/support.ts';
import { cli, fails, folder, MAIN, ON_TERMINAL, output, SAVED } from './support.ts';

const OTHER = noise(32, 'other');
const LARGE = noise(2_500_000);
const locked = (text, armor = false) => encrypt(text, { passphrase: KEYS.passphrase, workFactor: 2, armor });
/** A person is there, and the data is piped. */
const typing = (...typed) => ({ terminal: ['stderr'], env: { NO_COLOR: '1' }, typed });

describe('encrypt', () => {
  it.each([
    ['nothing', '', ''],
    ['several pieces', LARGE, ''],
    ['several pieces in armor', LARGE, '-a'],
  ])('exchanges %s with the age command', async (_, message, flag) => {
    const key = folder()('key', IDENTITY);
    const age = (line, input) => execFileSync('age', line.trim().split(' '), { input, maxBuffer: 1e7 });
    expectBytes(age(`-d -i ${key}`, (await cli(`encrypt -r ${RECIPIENT} ${flag}`, message)).bytes), message);
    expectBytes((await cli(`decrypt -i ${key}`, age(`-r ${RECIPIENT} ${flag}`, message))).bytes, message);
  });

  it('takes every recipient of -r, -R and -i, each repeated', async () => {
    const path = folder();
    const scalars = [0, 1, 2, 3, 4, 5, 6].map((i) => noise(32, `${i}`));
    const [a, b, c, d, e] = scalars.map(recipientText);
    const wide = SAVED['UTF-16 from PowerShell'](`# team\n${c}\n${d}\n`);
    const own = `-i ${path('f', identityText(scalars[5]))} -i ${path('g', locked(identityText(scalars[6])))}`;
    const line = `encrypt -r ${a} -r ${b} -R ${path('cd', wide)} -R ${path('e', e)} ${own}`;
    const { bytes } = await cli(line, 'hello', typing('open sesame'));
    for (const identities of scalars) expectBytes(decrypt(bytes, { identities }), 'hello');
  });

  it('confirms a new passphrase', async () => {
    const { bytes, asked } = await cli(
      'encrypt -p --work-factor 3',
      'hello',
      typing('open sesame', 'open sesame'),
    );
    expect(asked).toEqual(['New passphrase (hidden): ', 'The same passphrase (hidden): ']);
    expect(bytes.toString()).toMatch(/^-> scrypt \S+ 3$/m);
    expectBytes(decrypt(bytes, KEYS), 'hello');
    await fails('encrypt -p', 'hello', 1, /entries differ/, typing('open sesame', 'open sesam'));
    await fails('encrypt -p', 'hello', 1, /passphrase is empty/, typing('', ''));
  });

  it('reads a passphrase from a file, in both directions', async () => {
    const path = folder();
    const option = `--passphrase-file ${path('p', SAVED['UTF-16 from PowerShell']('open sesame\n'))}`;
    expectBytes(decrypt((await cli(`encrypt ${option} --work-factor 2`, 'hello')).bytes, KEYS), 'hello');
    expect(await output(`decrypt ${option}`, locked('hello'))).toBe('hello');
    await fails(`encrypt --passphrase-file ${path('two', 'a\nb\n')}`, '', 1, /several lines/);
    await fails(`encrypt ${option} -i ${path('key', IDENTITY)}`, '', 2, /never both/);
  });

  it('writes only armor to a terminal', async () => {
    await fails(`encrypt -r ${RECIPIENT}`, '', 2, /--output or --armor/, ON_TERMINAL);
    const { out } = await cli(`encrypt -a -r ${RECIPIENT}`, '', { ...ON_TERMINAL, typed: ['hello'] });
    expectBytes(decrypt(out, KEYS), 'hello');
  });

  it('writes JSON that decrypt agrees with', async () => {
    const [file] = Object.values(JSON.parse(await output(`encrypt --json -r ${RECIPIENT}`, 'hi'))).slice(-1);
    expect(
      await output(`decrypt --json -i ${folder()('key', IDENTITY)}`, Buffer.from(file, 'hex')),
    ).toContain('"6869"');
  });

  it.each([
    ['no key', '', 2, /say who can decrypt/],
    ['both kinds of key', `-p -r ${RECIPIENT}`, 2, /never both/],
    ['a stray work factor', `--work-factor 9 -r ${RECIPIENT}`, 2, /needs --passphrase/],
    ['no terminal', '-p', 2, /--passphrase-file/],
    ['two uses of standard input', '-R -', 2, /standard input/],
    ['a missing file', '-R /no/such/file', 2, /--recipients-file: .*does not exist/],
    ['a path for a key', '-r team.txt', 1, /--recipient: .*not a path/],
    ['an identity for a recipient', `-r ${RECIPIENT} -r ${IDENTITY}`, 1, /--recipient number 2: .*private/],
  ])('refuses %s', async (_, line, status, pattern) => {
    expect(await fails(`encrypt ${line}`, 'hello', status, pattern)).not.toContain(IDENTITY.slice(16, 24));
  });
});

describe('decrypt', () => {
  it.each(Object.keys(SAVED))('reads an identity file saved with %s', async (name) => {
    const path = folder();
    const keys = `-i ${path('a', identityText(OTHER))} -i ${path('b', SAVED[name](`# mine\n${IDENTITY}\n`))}`;
    expect(await output(`decrypt ${keys}`, fileOf('hello'))).toBe('hello');
  });

  it('reads an identity from standard input', async () => {
    expect(await output(`decrypt -i - ${folder()('file', fileOf('hello'))}`, IDENTITY)).toBe('hello');
  });

  it('asks for a passphrase once, and only for a file that has one', async () => {
    const key = folder()('key', IDENTITY);
    const result = await cli('decrypt', locked(LARGE), typing('open sesame'));
    expectBytes(result.bytes, LARGE);
    expect(result.asked).toHaveLength(1);
    await fails('decrypt', locked('a'), 1, /does not open/, typing('wrong'));
    await fails('decrypt', fileOf('a'), 1, /to a public key: pass --identity/, typing());
    await fails(`decrypt -i ${key}`, locked('a'), 1, /with a passphrase: leave out --identity/, typing());
    await fails('decrypt --max-work-factor 1', locked('a'), 1, /raise --max-work-factor/, typing());
  });

  it.each([false, true])(
    'opens an encrypted identity file when it is needed, with armor %s',
    async (armor) => {
      const path = folder();
      const line = `decrypt -i ${path('locked', locked(`${IDENTITY}\n`, armor))}`;
      expect(await cli(line, fileOf('hello'), typing('open sesame'))).toMatchObject({
        status: 0,
        out: 'hello',
      });
      expect(await output(`${line} --passphrase-file ${path('p', 'open sesame\n')}`, fileOf('hello'))).toBe(
        'hello',
      );
      expect(await output(`${line} -i ${path('plain', IDENTITY)}`, fileOf('hello'))).toBe('hello');
      await fails(line, fileOf('hello'), 1, /--identity: the passphrase does not open/, typing('wrong'));
    },
  );

  it.each([
    ['another key', identityText(OTHER), /not encrypted to any/],
    ['a recipient', RECIPIENT, /--identity: .*is a recipient/],
    ['32 characters', 'a'.repeat(32), /too short/],
    ['the encrypted file', fileOf('hello'), /order of the arguments/],
  ])('refuses %s as the identity', (_, contents, pattern) =>
    fails(`decrypt -i ${folder()('key', contents)}`, fileOf('hello'), 1, pattern),
  );

  it('shows only plain text on a terminal, where armor can be pasted', async () => {
    const line = `decrypt -i ${folder()('key', IDENTITY)}`;
    const pasting = (message) => ({ ...ON_TERMINAL, typed: [armored(fileOf(message))] });
    expect((await cli(line, '', pasting('caf\u00e9\r\n\tau lait'))).out).toBe('caf\u00e9\n\tau lait\n');
    for (const message of [noise(100), '\x1b[2J'])
      await fails(line, '', 2, /not plain text/, pasting(message));
  });
});

describe('--output', () => {
  it('is whole and private, or absent', async () => {
    const [path, out] = [folder(), folder()];
    const line = `decrypt -i ${path('key', IDENTITY)} -o ${out('plain')}`;
    const file = fileOf(LARGE);
    await fails(line, file.subarray(0, -1), 1, /cut short/);
    await fails(line, Buffer.concat([file, file]), 1, /changed/);
    expect(readdirSync(out())).toEqual([]);
    await output(line, file);
    expectBytes(readFileSync(out('plain')), LARGE);
    if (process.platform !== 'win32') expect(statSync(out('plain')).mode & 0o777).toBe(0o600);
  });

  it('may be the input, with --force', async () => {
    const path = folder();
    const rest = `-i ${path('key', IDENTITY)} ${path('data', LARGE)} -o ${path('data')}`;
    await fails(`encrypt ${rest}`, '', 2, /--force/);
    for (const name of ['encrypt', 'decrypt']) await output(`${name} ${rest} -f`);
    expectBytes(readFileSync(path('data')), LARGE);
  });

  it.skipIf(process.platform === 'win32').each(['encrypt', 'decrypt'])(
    'is absent after %s is interrupted',
    async (name) => {
      const out = folder();
      const child = spawn(process.execPath, [
        MAIN,
        name,
        '-i',
        folder()('key', IDENTITY),
        '-o',
        out('result'),
      ]);
      await new Promise((resolve) => child.stdin.write(fileOf(LARGE).subarray(0, -1), resolve));
      await vi.waitUntil(() => readdirSync(out()).length > 0, { timeout: 10_000 });
      child.kill('SIGINT');
      expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
      expect(readdirSync(out())).toEqual([]);
    },
  );
});
