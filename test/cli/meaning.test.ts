// No conversion loses, weakens or swaps a key in silence.

import { createHmac, generateKeyPairSync } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { bech32, bech32m, segwit } from '../../src/bech32/index.ts';
import { base58, base64, base64urlnopad, wif } from '../../src/codecs/index.ts';
import { seededBytes, toHex } from '../support/index.ts';
import { cli, fails, folder, output, SAVED, warns } from './support.ts';

const KEY = seededBytes(32, 11);
const OTHER = seededBytes(32, 12);
const HEX = toHex(KEY);
const wifOf = (version, compressed) => `${wif.encode({ version, privateKey: KEY, compressed })}\n`;
const UNUSUAL = [
  [0x80, false],
  [0xef, true],
  [0xef, false],
  [0xb0, true],
];
const withKey = (key, ...rest) => ['hmac', 'sha256', '-k', folder()('key', key), ...rest];
const mac = (key) => `${createHmac('sha256', key).update('data').digest('hex')}\n`;

describe('WIF', () => {
  it.each([[0x80, true], ...UNUSUAL])('keeps version %i and flag %s', async (version, compressed) => {
    const text = wifOf(version, compressed);
    expect(await output('decode wif --to wif', text)).toBe(text);
  });

  it('changes only what the options name', async () => {
    expect(await output('decode wif --to wif --network mainnet', wifOf(0xef, false))).toBe(
      wifOf(0x80, false),
    );
    expect(await output('decode wif --to wif --compressed', wifOf(0xef, false))).toBe(wifOf(0xef, true));
    expect(await output('encode wif --network 176 --uncompressed', KEY)).toBe(wifOf(0xb0, false));
    await fails('encode wif --network moon', KEY, 2, /--network must be/);
    await fails('encode wif --compressed --uncompressed', KEY, 2, /cannot be used together/);
    await fails('decode wif --network testnet', wifOf(0xef, true), 2, /only when wif is written/);
  });

  it.each(UNUSUAL)('names the options that restore version %i and flag %s', async (version, compressed) => {
    const text = wifOf(version, compressed);
    const { out, err } = await cli('decode wif --to hex', text);
    expect(await output(`decode hex ${err.match(/--to .*compressed/)[0]}`, out)).toBe(text);
  });
});

it.each([
  ...UNUSUAL.map(([version, compressed]) => ['wif', wifOf(version, compressed)]),
  ['bech32', `${bech32.encode('nsec', KEY)}\n`],
  ['bech32', `${bech32.encode('age-secret-key-', KEY, { case: 'upper' })}\n`],
  ['bech32m', `${bech32m.encode('other', KEY)}\n`],
])('split --from %s names the command that restores the key', async (form, text) => {
  const { out, err } = await cli(`split -k 2 -n 2 -q --from ${form}`, text);
  expect(await output(err.match(/warning: .*hardbytes (combine .*)/)[1], out)).toBe(text);
});

it('keeps a bech32 prefix and its case', async () => {
  const age = bech32.encode('age-secret-key-', KEY, { case: 'upper' });
  expect(await output('decode bech32 --to bech32', age)).toBe(`${age}\n`);
  expect(await output('decode bech32 --to bech32m', bech32.encode('x', KEY))).toBe(
    `${bech32m.encode('x', KEY)}\n`,
  );
});

it.each([
  ['decode wif --to bech32 -p npub', wifOf(0x80, true), /holds the private key/],
  ['decode bech32 --to wif', bech32.encode('npub', KEY), /anyone can make/],
  ['decode bech32 --to bech32m', bech32.encode('nsec', KEY), /not bech32m/],
  ['decode hex --to bech32 -p nsec', '', /32 bytes, and this one has 0/],
  ['decode hex --to bech32 -p bc', HEX, /do not send money/],
  ['decode bech32 --to hex', segwit.encode({ prefix: 'bc', version: 0, program: KEY }), /shifts/],
])('warns of `%s`', (line, input, pattern) => warns(line, input, pattern));

describe('two keys', () => {
  it.each(Object.entries(SAVED))('get a warning when saved with %s', async (_, save) => {
    await warns('split -k 2 -n 2', save(`${HEX}\n${toHex(OTHER)}\n`), /several keys.*64 bytes/);
  });

  it.each([
    ['hex', `${HEX} ${toHex(OTHER)}`],
    ['base58', `${base58.encode(KEY)}\n${base58.encode(OTHER)}`],
    ['text', 'first\nsecond\n'],
  ])('get a warning in %s', (form, text) => warns(withKey(text, '--from', form), 'data', /several/));

  it.each([
    ['hex', toHex(Buffer.concat([KEY, OTHER])).replace(/.{60}/g, '$&\n')],
    ['base64', base64.with({ wrap: 64 }).encode(Buffer.concat([KEY, OTHER]))],
    ['base64urlnopad', base64urlnopad.with({ wrap: 76 }).encode(Buffer.concat([KEY, OTHER]))],
  ])('are not seen in wrapped %s', async (form, text) => {
    expect(await output(withKey(text, '--from', form), 'data')).toBe(mac(Buffer.concat([KEY, OTHER])));
  });
});

it('warns of a text key that is not UTF-8, and uses its bytes', async () => {
  const key = Buffer.from('café', 'latin1');
  expect(await warns(withKey(key, '--from', 'text'), 'data', /Windows-1252/)).toBe(mac(key));
});

it('refuses an empty key, and warns of one that is as good as empty', async () => {
  for (const form of ['hex', 'text', 'raw']) await fails(withKey('', '--from', form), 'data', 1, /empty/);
  for (const text of ['0x', '""', '# none\n']) await fails(withKey(text), 'data', 1, /empty/);
  await warns(withKey('\n', '--from', 'raw'), 'data', /all whitespace/);
  await warns(withKey('0000'), 'data', /all zeros/);
});

it('suggests decode for a file of hex', async () => {
  expect(await warns('encode base64', `${HEX}\n`, /decode hex --to base64/)).toBe(`${btoa(`${HEX}\n`)}\n`);
  await fails('encode wif', `0x${HEX}\n`, 1, /32 bytes; .*decode hex --to wif/);
  await output('encode base64', 'cafe');
});

it('writes a warning as JSON with --json, and none beside an error', async () => {
  const { out, err } = await cli('decode wif --json', wifOf(0xef, true));
  expect(JSON.parse(out)).toEqual({ codec: 'hex', data: HEX });
  expect(JSON.parse(err)).toMatchObject({ warning: { code: 'label-lost' } });
  const failed = await cli('split -k 2 -n 2 --json', `${HEX}\n${HEX}\n${HEX}\n`);
  expect(JSON.parse(failed.err)).toMatchObject({ error: { code: 'invalid-length' } });
});

describe('two keys on two lines', () => {
  const lines = `${HEX.slice(0, 32)}\n${HEX.slice(32)}\n`;
  it.each(['wif', 'bip39', 'bech32 -p nsec', 'bech32m -p key', 'base58check'])(
    'get a warning when they become %s',
    (to) => warns(`decode hex --to ${to}`, lines, /several keys.*32 bytes/),
  );
  it('are data like any other for base64', () => output('decode hex --to base64', lines));
});

describe('a secret with no format of its own', () => {
  it.each(['npub', 'age', 'note', 'nprofile', 'cosmos', 'cosmospub'])(
    'gets a warning under the prefix %s',
    async (prefix) => {
      await warns(`random --to bech32 -p ${prefix}`, '', /looks public/);
      await warns(`combine --to bech32 -p ${prefix}`, await output('split -k 2 -n 2', HEX), /looks public/);
    },
  );
  it.each(['bech32 -p nsec', 'bip39', 'wif'])('gets none as %s', (to) => output(`random --to ${to}`));
});

it.each(['Tr0ub4dor=x9!', 'HUNTER=22', 'correct_horse=battery', 'Tr0ub4dor=x9!\nhunter2=b4'])(
  'inspect shows no part of the password %j',
  async (password) => {
    for (const line of ['inspect', 'inspect --json']) {
      expect(await output(line, password)).not.toMatch(/Tr0ub|hunter|horse/i);
    }
    expect(await output('inspect --reveal', password)).toContain(password.split('=')[0]);
  },
);

it('inspect tells the id of a key from the name of its member', async () => {
  const pem = generateKeyPairSync('ed25519').privateKey.export({ format: 'pem', type: 'pkcs8' });
  const fields = async (json) =>
    JSON.parse(await output('inspect --json', JSON.stringify(json, null, 2))).results[0].fields;
  expect(await fields({ private_key_id: 'a1', private_key: pem })).toMatchObject({ kid: 'a1' });
  for (const member of ['private_key', 'tls.key']) {
    const found = await fields({ type: 'service_account', [member]: pem });
    expect([found.kid, found.member]).toEqual([undefined, member]);
  }
});

it.each(['nsec', 'npub', 'age', 'age-secret-key-'])(
  'repair knows the length of a key under %s',
  async (prefix) => {
    // A string that ends in p stays valid with a q before that, so only its length rules the longer one out.
    const keys = Array.from({ length: 300 }, (_, seed) => bech32.encode(prefix, seededBytes(32, seed)));
    const key = keys.find((text) => text.endsWith('p'));
    const typed = `${key.slice(0, 30)}?${key.slice(31)}`;
    const [{ suggestions }] = JSON.parse(await output('repair --json', typed)).results;
    expect(suggestions).toMatchObject([{ text: key, certain: true }]);
  },
);
