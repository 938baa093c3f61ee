import { describe, expect, it } from 'vitest';
import { codex32 } from '../../src/backup/index.ts';
import { fromHex, seededBytes, toHex } from '../support/index.ts';
import {
  ADDRESS,
  changed,
  cli,
  fails,
  folder,
  grouped,
  ON_TERMINAL,
  output,
  SAVED,
  SEED,
  SHARE_A,
  SHARE_C,
  warns,
} from './support.ts';

const both = (write) => [SHARE_A, SHARE_C].map((share, i) => write(share, i + 1)).join('\n');

const sharesOf = (id) =>
  codex32
    .split(new Uint8Array(16).fill(7), { id, threshold: 2, count: 4 })
    .map((share) => share.exposeText());
const OTHER = sharesOf('cash');
const SAME_ID = sharesOf('name');

describe('split', () => {
  it.each([16, 20, 32, 64])('gives groups of four that recover %i bytes', async (length) => {
    const seed = toHex(seededBytes(length, 3));
    const lines = (await output('split -k 3 -n 5 --id cash', seed)).trimEnd().split('\n');
    expect(lines).toHaveLength(5);
    for (const line of lines) expect(line).toMatch(/^ms13 cash( \w{4})+( \w{1,3})?$/);
    expect(
      codex32.combine(lines.slice(2).map((line) => line.replaceAll(' ', ''))).equals(fromHex(seed)),
    ).toBe(true);
    expect(await output('combine', lines.slice(0, 3).join('\n'))).toBe(`${seed}\n`);
  });

  it.each([16, 32, 64])('is read back from JSON and from a screen, for %i bytes', async (length) => {
    const seed = toHex(seededBytes(length, 4));
    const json = await output('split -k 2 -n 3 --json', seed);
    expect(JSON.parse(json)).toMatchObject({ threshold: 2, shares: { length: 3 } });
    expect(await output('combine', json)).toBe(`${seed}\n`);
    const { out, err } = await cli('split -k 2 -n 31 --case upper', '', {
      ...ON_TERMINAL,
      typed: [seed, seed],
    });
    expect(Math.max(...out.split('\n').map((line) => line.length))).toBeLessThan(80);
    expect(await output('combine', err + out)).toBe(`${seed}\n`);
  });

  it.each(Object.entries(SAVED))('reads a seed saved with %s', async (_, save) => {
    expect(await output('combine', await output('split -k 2 -n 2', save(`${SEED}\n`)))).toBe(`${SEED}\n`);
  });

  it('never guesses the form of the seed', async () => {
    await fails('split -k 2 -n 2', fromHex(SEED), 1, /pass --from/);
    expect(await output('combine --to raw', await output('split -k 2 -n 2 --from raw', SEED))).toBe(SEED);
  });

  it('refuses what it cannot back up', async () => {
    await fails('split -k 2 -n 2', '\n', 1, /empty/);
    await fails('split -k 2 -n 2', 'abcd', 1, /16, 20/);
    await fails('split -k 3 -n 2', SEED, 2, /--count/);
    await fails('split -k 2 -n 2 --id bobo', SEED, 2, /--id/);
    await fails('split -k 2 -n 2', '', 1, /differ/, { ...ON_TERMINAL, typed: [SEED, changed(SEED, 0, 'e')] });
  });
});

describe('combine', () => {
  it.each(
    Object.entries({
      numbered: both((share, n) => `${n}. ${grouped(share)}`),
      labelled: both((share, n) => `Share ${n} of 3 (Zoë's): ${share} kept at home`),
      'under headings': `My ms1 shares\n\n${both((share, n) => `Share ${n}\n-------\n${grouped(share)}\nBob\n`)}`,
      'upper case with dashes': both((share) => grouped(share.toUpperCase(), '-')),
      'with en dashes': both((share) => grouped(share, '\u2013')),
      'with a capital from a phone': both((share) => `M${grouped(share).slice(1)}`),
      'a group a line': both((share) => grouped(share, '\n')),
      'with soft hyphens': both((share) => grouped(share, '\u00ad')),
      'in full-width letters': both((share) =>
        share.replace(/./g, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0)),
      ),
      'with Cyrillic look-alikes': both((share) => share.replaceAll('a', '\u0430')),
      'in colour': both((share) => `\x1b[1;32m${share}\x1b[0m`),
      'on one line': `${SHARE_A}, ${SHARE_C}`,
      'in Markdown': both((share, n) => `| ${n} | \`${share}\` |`),
      'in CSV': `name,share\n${both((share, n) => `${n},"${share}"`)}`,
    }),
  )('reads shares %s', async (_, page) => {
    expect(await output('combine', page)).toBe(`${SEED}\n`);
  });

  it.each(Object.entries(SAVED))('reads shares saved with %s', async (_, save) => {
    expect(await output('combine', save(`${both((share) => grouped(share))}\n`))).toBe(`${SEED}\n`);
  });

  it('reads a share from each file', async () => {
    const path = folder();
    expect(await output(['combine', path('a', SHARE_A), path('c', SHARE_C)])).toBe(`${SEED}\n`);
    await fails(['combine', path('a'), path('x', 'nothing')], '', 1, /file 2: no share/);
  });

  it.each([
    ['one share', SHARE_A, /needs 1 more/],
    ['another backup', `${SHARE_A}\n${OTHER[0]}`, /line 2 has a different id from the share on line 1/],
    ['another split', `${SHARE_A}\n${SHARE_C}\n${SAME_ID[3]}`, /line 3 does not agree with the first 2/],
    ['a damaged prefix', `${SHARE_A}\n${changed(SHARE_C, 1, 'z')}`, /line 2 does not start with ms1/],
    ['a damaged prefix alone', changed(SHARE_C, 0, 'n'), /line 1 does not start with ms1/],
    [
      'a damaged prefix under an address',
      `${SHARE_A}\n${ADDRESS}\n${grouped(changed(SHARE_C, 1, 'z'))}`,
      /line 3 does not start/,
    ],
    ['a lost prefix', `${SHARE_A}\n${SHARE_C.slice(3)}`, /line 2 does not start with ms1/],
    ['a damaged threshold', `${SHARE_A}\n${SHARE_C}\n${changed(SHARE_C, 3, 'z')}`, /line 3.*repair/],
    ['a label that touches it', `${SHARE_A}\nbank${SHARE_C}`, /line 2 does not start with ms1/],
    [
      'a damaged prefix beside enough shares',
      `${SHARE_A}\n${SHARE_C}\nThe bank ${grouped(changed(OTHER[0], 1, 'z').toUpperCase()).replace(/.{30}/g, '$&\n')}`,
      /line 3 does not start with ms1/,
    ],
    [
      'damage all over',
      `${SHARE_A}\n${changed(changed(OTHER[0], 1, 'z'), 30, '?')}`,
      /needs 1 more; .*line 2/,
    ],
    ['a share twice', `${SHARE_A}\n\n${SHARE_A}`, /line 3 has the same index as the share on line 1/],
    [
      'a wrong letter',
      `${SHARE_A}\n${changed(SHARE_C, 20, 'q')}`,
      /line 2: the checksum .* try hardbytes repair/,
    ],
    ['l for 1', `${SHARE_A}\n${changed(SHARE_C, 2, 'l')}`, /line 2: .* try hardbytes repair/],
    ['an added letter', `${SHARE_A}\n${SHARE_C}q`, /line 2: .* try hardbytes repair/],
    ['too many', `${SHARE_A}\n`.repeat(300), /more than 256/],
  ])('names the error, and no share, for %s', async (_, page, pattern) => {
    expect(await fails('combine', page, 1, pattern)).not.toMatch(/name|zyxw|defg/);
  });

  it('warns of text that may be a share, and not of notes', async () => {
    const shares = `${SHARE_A}\n${SHARE_C}\n`;
    await warns('combine', shares + changed(changed(OTHER[0], 1, 'z'), 30, '?'), /line 3 .* was not used/);
    const notes = [
      'keep this card very safe when they ask for the next one send them home with the key',
      `first address ${ADDRESS}`,
      `sha256 ${SEED}${SEED}`,
      'made 2024 0101 1200 call 0123 4567 8901 2345 6789 0123 4567',
    ];
    for (const note of notes) expect(await output('combine', shares + note), note).toBe(`${SEED}\n`);
  });

  it('shows a share with a damaged prefix to inspect and repair too', async () => {
    const page = `${SHARE_A}\n${grouped(changed(SHARE_C, 1, 'z')).replace(/.{30}/, '$&\n')}`;
    await fails('inspect', page, 1, /line 2 looks like a codex32 share/);
    expect(await output('repair --strings --guess', page)).toBe(`${SHARE_A}\n${SHARE_C}\n`);
  });

  it('asks until it has enough, and again after a typo', async () => {
    const typed = [grouped(SHARE_A), changed(SHARE_C, 20, 'q'), SHARE_A, '', SHARE_C.toUpperCase()];
    const { out, err, asked } = await cli('combine', '', { ...ON_TERMINAL, typed });
    expect(out).toBe(`${SEED}\n`);
    expect(asked.map((question) => question[6]).join('')).toBe('12222');
    expect(err.match(/Not taken/g)).toHaveLength(3);
    expect(err).toContain('1 more share needed');
  });

  it.each([16, 20, 32, 64])('takes shares of %i bytes row by row, and as one paste', async (length) => {
    const seed = toHex(seededBytes(length, 6));
    const shown = await cli('split -k 2 -n 2', seed, {
      terminal: ['stdout'],
      env: { NO_COLOR: '1' },
      columns: 50,
    });
    const rows = shown.out.split('\n').filter((row) => row.startsWith('  '));
    expect(rows.length).toBeGreaterThan(2);
    for (const typed of [rows, [shown.out], shown.out.split('\n\n')]) {
      const { out, err } = await cli('combine', '', { ...ON_TERMINAL, typed });
      expect(out).toBe(`${seed}\n`);
      expect(err).not.toContain('Not taken');
    }
  });

  it('lets an unfinished share be given up, by Enter or by a new start', async () => {
    const typed = [SHARE_A.slice(0, 32), '', SHARE_A.slice(0, 32), SHARE_A, SHARE_C];
    const { out, err, asked } = await cli('combine', '', { ...ON_TERMINAL, typed });
    expect(out).toBe(`${SEED}\n`);
    expect(asked.map((question) => question.includes('next line'))).toEqual([
      false,
      true,
      false,
      true,
      false,
    ]);
    expect(err.match(/Not taken/g)).toHaveLength(2);
  });

  it('takes what repair --strings writes, and that writes no guess in silence', async () => {
    const damaged = `A: ${grouped(changed(SHARE_A, 20, 'q'))}\nC: ${grouped(SHARE_C, '-')}\n`;
    expect(await output('repair --strings', damaged)).toBe(`${SHARE_A}\n${SHARE_C}\n`);
    const dropped = `${SHARE_A}\n${changed(SHARE_C, 20, '')}\n`;
    await fails('repair --strings', dropped, 1, /line 2: .*not certain.*--guess/);
    const guessed = await warns('repair --strings --guess', dropped, /line 2: .*other means/);
    expect(await output('combine', guessed)).toBe(`${SEED}\n`);
    await fails('repair --strings --guess', changed(ADDRESS, 20, 'q'), 1, /never repaired/);
    await fails('repair --strings', 'hello world', 1, /no repair/);
    await fails('repair --guess', SHARE_A, 2, /needs --strings/);
  });

  it('takes the unsplit string alone, and stops when cancelled', async () => {
    const whole = codex32.encode(fromHex(SEED), { id: 'name', threshold: 2 }).exposeText();
    expect(await cli('combine', '', { ...ON_TERMINAL, typed: [whole] })).toMatchObject({ out: `${SEED}\n` });
    expect(await cli('combine', '', { ...ON_TERMINAL, typed: [SHARE_A] })).toMatchObject({
      status: 130,
      out: '',
    });
  });
});
