import { readdirSync, readFileSync, statSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { describeFailure } from '../../src/cli/failure.ts';
import { PIECE, progressLine } from '../../src/cli/io/input.ts';
import { COMMANDS } from '../../src/cli/run.ts';
import { cli, fails, folder, ON_TERMINAL, output, SEED } from './support.ts';

it.each(Object.keys(COMMANDS))('has help with examples for %s, within 80 columns', async (name) => {
  const help = await output(`${name} --bogus --help`);
  expect(help).toContain(`Examples\n  `);
  expect(help.split('\n').filter((line) => line.length > 80)).toEqual([]);
  expect(await output(`help ${name}`)).toBe(help);
});

it('has an overview and a version', async () => {
  expect(await cli('')).toMatchObject({ status: 2, out: '', err: await output('--help') });
  expect(await output('--version')).toBe(`${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`);
});

it.each([
  'KEY',
  '--KEY',
  'help KEY',
  'constructor',
  'encode',
  'encode KEY',
  'decode hex KEY',
  'decode hex - KEY',
  'decode hex --KEY',
  'decode hex -KEY',
  'decode hex --lenient=KEY',
  'decode hex --to KEY',
  'decode hex -o KEY/KEY',
  'decode hex -o',
  'decode hex -o --force',
  'decode hex -t hex -t KEY',
  'encode hex --wrap KEY',
  'encode bech32 --prefix KEYKEYKEY',
  'inspect KEY',
  'repair KEY',
  'combine KEY KEY',
  'random KEY',
  'hash KEY',
  'hmac sha256 --key KEY',
  'hmac sha256 -k KEY',
  'split -k 2 -n 3 --from KEY',
  'split -k 2 -n 3 --id KEY',
  'convert --from KEY',
])('refuses `%s` and does not repeat it', async (line) => {
  expect(await fails(line.replaceAll('KEY', SEED), '', 2, /./)).not.toContain(SEED.slice(0, 6));
});

it('keeps the message of a foreign error to itself', () => {
  expect(JSON.stringify(describeFailure(new TypeError(SEED)))).not.toContain(SEED);
});

describe('an output file', () => {
  it('is private, and replaced only by force', async () => {
    const path = folder();
    expect(await output(['random', '-o', path('key')])).toBe('');
    const key = readFileSync(path('key'), 'utf8');
    if (process.platform !== 'win32') expect(statSync(path('key')).mode & 0o777).toBe(0o600);
    await fails(['random', '-o', path('key')], '', 2, /--force/);
    await output(['decode', 'hex', path('key'), '-fo', path('key')]);
    expect(`${readFileSync(path('key'), 'hex')}\n`).toBe(key);
  });

  it('is refused before anyone is asked for a key', async () => {
    expect(await cli(['combine', '-o', folder()('taken', '')], '', ON_TERMINAL)).toMatchObject({
      status: 2,
      asked: [],
    });
  });

  it('is whole or absent', async () => {
    const path = folder();
    const long = '41'.repeat(4 * PIECE);
    await fails(['decode', 'hex', '-o', path('new')], `${long}z`, 1, /byte offset/);
    await fails(['decode', 'hex', '-fo', path('old', 'old')], `${long}z`, 1, /byte offset/);
    expect(readdirSync(path())).toEqual(['old']);
    expect(readFileSync(path('old'), 'utf8')).toBe('old');
    await output(['decode', 'hex', '-o', path('new')], long);
    expect(readFileSync(path('new'), 'hex') === long).toBe(true);
    await output(['decode', 'hex', '-o', path('empty')], '');
    expect(statSync(path('empty')).size).toBe(0);
  });
});

it('draws progress with and without a total', () => {
  expect(progressLine(5e8, 1e9, 2)).toBe(
    `${'█'.repeat(12)}${'░'.repeat(12)} 50%  500 MB of 1.00 GB  250 MB/s  2 s left`,
  );
  expect(progressLine(5e8, 0, 2)).toBe('500 MB  250 MB/s');
});
