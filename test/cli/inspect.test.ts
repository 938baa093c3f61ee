import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { codex32 } from '../../src/backup/index.ts';
import { bech32, bech32m, cashaddr, kaspa, segwit } from '../../src/bech32/index.ts';
import { base58check, base64, wif } from '../../src/codecs/index.ts';
import { conformance, fromHex, seededBytes, toHex, vectors } from '../support/index.ts';
import { ADDRESS, changed, cli, fails, grouped, output, SAVED, SHARE_A, SHARE_C } from './support.ts';

const KEY = seededBytes(32, 5);
const HASH = KEY.subarray(0, 20);
const NSEC = bech32.encode('nsec', KEY);
const AGE = bech32.encode('age-secret-key-', KEY, { case: 'upper' });
const CASH = cashaddr.encode({ prefix: 'bitcoincash', type: 0, hash: HASH });
const XPRV = base58check.encode(fromHex(`0488ade4${'00'.repeat(9)}${'11'.repeat(32)}00${toHex(KEY)}`));

const results = async (line, text) => JSON.parse((await cli(`${line} --json`, text)).out).results;

describe('inspect', () => {
  it.each([
    ['wif', 'privateKey', wif.encode({ version: 0x80, privateKey: KEY, compressed: true })],
    ['nsec', 'privateKey', NSEC],
    ['age-identity', 'privateKey', `# created: today\n# public key: ${bech32.encode('age', HASH)}\n${AGE}\n`],
    ['extended-private-key', 'privateKey', XPRV],
    ['codex32-secret', 'seed', codex32.encode(KEY, { id: 'test' }).exposeText()],
    ['base58check', 'payload', base58check.encode(KEY)],
    ['bech32m', 'data', bech32m.encode('other', KEY)],
    ['plain', 'hex', `0x${toHex(KEY)}`],
    ['plain', 'base64', base64.with({ wrap: 16 }).encode(KEY)],
  ])('hides the secret of %s (%s) unless told', async (type, field, text) => {
    expect(await results('inspect', text)).toMatchObject([{ type, fields: { [field]: null } }]);
    expect(await results('inspect --reveal', text)).toMatchObject([{ fields: { [field]: toHex(KEY) } }]);
    expect(await output('inspect', text)).not.toContain(toHex(KEY).slice(0, 8));
    expect(await output('inspect --reveal', text)).toContain(toHex(KEY));
  });

  it.each([
    ['segwit', { kind: 'P2WPKH', network: 'Bitcoin' }, ADDRESS.toUpperCase()],
    [
      'segwit',
      { kind: 'P2TR', program: toHex(KEY) },
      segwit.encode({ prefix: 'tb', version: 1, program: KEY }),
    ],
    ['cashaddr', { hash: toHex(HASH) }, CASH],
    ['cashaddr', { prefix: 'bitcoincash' }, CASH.split(':')[1]],
    ['kaspa', { payload: toHex(KEY) }, kaspa.encode({ prefix: 'kaspa', version: 0, payload: KEY })],
    ['base58-address', { kind: 'P2SH' }, base58check.encode(Uint8Array.of(5, ...HASH))],
    ['npub', { publicKey: toHex(KEY) }, `My key: "${bech32.encode('npub', KEY)}",`],
    ['codex32-share', { id: 'name', threshold: 2, index: 'a' }, `1. ${grouped(SHARE_A)}`],
  ])('shows the fields of %s', async (type, fields, text) => {
    expect(await results('inspect', text)).toMatchObject([{ type, fields }]);
  });

  conformance('reads mk1 cards, and their parts', async () => {
    for (const { input, expected } of vectors('mk1/v0.1.json').vectors.filter((row) => !row.expected_error)) {
      const strings = expected.strings.map((text) => grouped(text));
      expect(await results('inspect', strings.join('\n'))).toMatchObject([{ fields: { xpub: input.xpub } }]);
      expect(await results('inspect', strings[0])).toMatchObject([{ type: 'mk1-part', fields: { part: 1 } }]);
      const [{ suggestions }] = await results('repair', changed(expected.strings[0], 20, '?'));
      expect(suggestions[0].text).toBe(expected.strings[0]);
    }
  });

  it.each(Object.entries(SAVED))('reads a list saved with %s', async (_, save) => {
    const found = await results('inspect', save(`${ADDRESS}\n${NSEC}\n`));
    expect(found.map(({ type }) => type)).toEqual(['segwit', 'nsec']);
  });

  it('does not take base64 for a damaged share', async () => {
    const text = `AAA/ms12${base64.encode(KEY)}`;
    expect(await results('inspect', text)).toMatchObject([{ type: 'plain', fields: { base64: null } }]);
  });

  it.each([changed(ADDRESS, 9, 'q'), changed(NSEC, 9, 'b'), changed(SHARE_A, 9, 'q'), `${NSEC}\n${CASH}q`])(
    'sends a damaged string to repair: %s',
    (text) => fails('inspect', text, 1, /try hardbytes repair/),
  );

  it('refuses what fits nothing', async () => {
    await fails('inspect', '\x1b[2J!', 1, /fits no known/);
    await fails('inspect', ' \n', 1, /empty/);
  });
});

describe('repair', () => {
  it('marks a change under the input', async () => {
    expect((await output('repair', grouped(changed(SHARE_A, 9, 'b')))).split('\n')).toEqual([
      'Damaged codex32 share',
      `  input       ${grouped(changed(SHARE_A, 9, 'b'))}`,
      `  suggestion  ${grouped(SHARE_A)}`,
      `${' '.repeat(14 + 11)}^`,
      'Certain: 1 change, within what the checksum can correct.',
      '12 checksum characters left to confirm the repair.',
      '',
    ]);
  });

  it.each([
    ['a dropped character', changed(SHARE_A, 20, ''), SHARE_A, false],
    ['a dropped last character', SHARE_A.slice(0, -1), SHARE_A, false],
    ['an extra character', changed(SHARE_A, 20, `q${SHARE_A[20]}`), SHARE_A, false],
    ['an unreadable run', `${SHARE_A.slice(0, 20)}????????${SHARE_A.slice(28)}`, SHARE_A, true],
    ['a damaged prefix', changed(SHARE_A, 0, 'n'), SHARE_A, true],
    ['a foreign letter', changed(SHARE_A, 8, 'ж'), SHARE_A, true],
    [
      'rows under a heading',
      `Share 1\n${changed(SHARE_A, 9, 'q').replace(/.{16}/g, '$&\n')}Bob`,
      SHARE_A,
      true,
    ],
    ['a Nostr key', changed(NSEC, 30, 'b'), NSEC, true],
    ['a wrapped key', changed(NSEC, 30, 'b').replace(/.{40}/, '$&\n'), NSEC, true],
    ['a key with dashes', grouped(NSEC, '-'), NSEC, true],
    ['an age key', changed(AGE, 30, 'B'), AGE, true],
  ])('corrects %s', async (_, text, original, certain) => {
    const [{ suggestions }] = await results('repair', text);
    expect(suggestions[0]).toMatchObject({ text: original, certain });
    const shown = await output('repair', text);
    expect(shown.match(/suggestion(.*)/)[1].replace(/[ -]/g, '')).toBe(original.replaceAll('-', ''));
    expect(shown).toContain(certain ? 'Certain:' : 'Not certain:');
  });

  it.each([
    [ADDRESS, 20],
    [ADDRESS, 1],
    [CASH, 30],
    [segwit.encode({ prefix: 'vtc', version: 0, program: HASH }), 20],
  ])('only marks the slip in %s at %i', async (address, at) => {
    const text = changed(address, at, address[at] === 'v' ? 'w' : 'v');
    expect(await results('repair', text)).toMatchObject([
      { address: true, positions: [at], suggestions: [] },
    ]);
    const { status, out } = await cli('repair', text);
    expect(status).toBe(1);
    expect(out).toContain(`${text}\n${' '.repeat(14 + at)}^\n`);
    expect(out).not.toContain(address);
  });

  it('goes through a list', async () => {
    const found = await results('repair', `A: ${SHARE_A}\n\nC: ${changed(SHARE_C, 20, 'q')} (bank)\n`);
    expect(found).toMatchObject([
      { line: 1, valid: true },
      { line: 3, suggestions: { 0: { text: SHARE_C } } },
    ]);
    expect(await cli('repair', 'hello world')).toMatchObject({
      status: 1,
      out: expect.stringContaining('No repair'),
    });
    await fails('repair', 'word\n'.repeat(33), 1, /more than 32/);
  });

  it('does not pass over a share that has lost its prefix', async () => {
    const found = await results('repair', `1. ${SHARE_A}\n2. ${grouped(changed(SHARE_C, 0, 'n'))}\n`);
    expect(found).toMatchObject([{ valid: true }, { line: 2, suggestions: { 0: { text: SHARE_C } } }]);
  });

  it('escapes control characters, and keeps the marks in line', async () => {
    const out = await output('repair', changed(changed(SHARE_A, 10, '\x1b'), 12, 'q'));
    expect(out).not.toContain('\x1b');
    expect(out).toContain(`\n${' '.repeat(24)}^    ^\n`);
  });

  it('fits a narrow terminal, in colour unless NO_COLOR is set', async () => {
    const text = grouped(changed(SHARE_A, 40, 'q'));
    const options = { terminal: ['stdout'], columns: 50 };
    expect((await cli('repair', text, options)).out).toContain('\x1b[32m');
    const { out } = await cli('repair', text, { ...options, env: { NO_COLOR: '1' } });
    expect(out).not.toContain('\x1b');
    expect(out.match(/suggestion.*/g).map((line) => line.length < 48)).toEqual([true, true]);
  });
});

it('answers any mix of fragments with a verdict', async () => {
  const fragments = [
    'm',
    'ms',
    'ms1',
    'ms12',
    'mk1',
    'bc1',
    'q',
    'qpzry9x8',
    ':',
    ': ',
    '# ',
    '-',
    '?',
    '"',
    ' ',
    '\n',
    '\r',
    '\0',
    'é',
    '\x1b',
  ];
  const pages = fc.sample(fc.string({ unit: fc.constantFrom(...fragments), maxLength: 8 }), 60);
  for (const page of [...fragments, ...pages]) {
    for (const command of ['inspect', 'repair', 'combine', 'decode bech32']) {
      const { status, out, err } = await cli(command, page);
      expect([0, 1]).toContain(status);
      expect(err).not.toContain('internal');
      expect(out + err).not.toContain('\x1b');
    }
  }
});
