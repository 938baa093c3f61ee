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
    [SHARE_A, /needs 1 more/],
    [`${SHARE_A}\n\n${SHARE_A}`, /line 3 has the same index as the share on line 1/],
    [`${SHARE_A}\n${changed(SHARE_C, 20, 'q')}`, /line 2: the checksum .* try hardbytes repair/],
    [`${SHARE_A}\n${changed(SHARE_C, 2, 'l')}`, /line 2: .* try hardbytes repair/],
    [`${SHARE_A}\n${SHARE_C}q`, /line 2: .* try hardbytes repair/],
    [`${SHARE_A}\n`.repeat(300), /more than 256/],
  ])('names the error, and no share: %#', async (page, pattern) => {
    expect(await fails('combine', page, 1, pattern)).not.toMatch(/name|zyxw|defg/);
  });

  it('asks until it has enough, and again after a slip', async () => {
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
