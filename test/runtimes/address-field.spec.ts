// The example page, built on the packed package and used as a person would.

import { readFileSync } from 'node:fs';
import { bech32m } from '@scure/base';
import { transform } from 'esbuild';
import { expect, it } from 'vitest';
import { withPage } from './browser.ts';
import { bundle } from './packed.ts';

const read = (name) => readFileSync(`examples/address-field/${name}`, 'utf8');

const ADDRESS = bech32m.encode('bc', [1, ...bech32m.toWords(new Uint8Array(32).map((_, i) => i * 37))]);
const withTypos = (...places) =>
  [...ADDRESS].map((right, at) => (places.includes(at) ? (right === 'q' ? 'p' : 'q') : right)).join('');

it('marks typos in an address, under a strict CSP, and suggests no correction', async () => {
  const main = await bundle((await transform(read('main.ts'), { loader: 'ts' })).code);
  const files = { 'index.html': read('index.html'), 'style.css': read('style.css'), 'main.js': main };

  async function use(page) {
    const field = page.getByLabel('Address');
    const shown = () =>
      page.evaluate(() => ({
        message: document.querySelector('#verdict').textContent,
        invalid: document.querySelector('#address').ariaInvalid === 'true',
        marks: [...document.querySelector('#marks').childNodes].flatMap((node, at) =>
          node.nodeName === 'MARK' ? [at] : [],
        ),
      }));
    const after = (text) => field.fill(text).then(shown);

    await field.pressSequentially(ADDRESS.slice(0, 12));
    expect(await shown()).toEqual({ message: '', invalid: false, marks: [] });
    await field.blur();
    expect(await shown()).toMatchObject({ invalid: true });

    const valid = { message: 'Valid: witness version 1, 32 bytes.', invalid: false, marks: [] };
    expect(await after(ADDRESS)).toEqual(valid);
    expect(await after(` ${ADDRESS.toUpperCase()}\n`)).toEqual(valid);
    expect(await after(`  ${withTypos(20)}`)).toMatchObject({ invalid: true, marks: [22] });
    expect(await after(withTypos(9, 44))).toEqual({
      message: 'Check characters 10 and 45 against the original.',
      invalid: true,
      marks: [9, 44],
    });
    expect(await field.inputValue()).toBe(withTypos(9, 44));
    if (process.env.HARDBYTES_SCREENSHOT) await page.screenshot({ path: process.env.HARDBYTES_SCREENSHOT });

    expect(await after(withTypos(9, 20, 31, 44))).toMatchObject({ invalid: true, marks: [] });
    expect((await after(`tb${ADDRESS.slice(2)}`)).message).toContain('start with bc1');
    await page.getByRole('button').click();
    expect(await shown()).toMatchObject({ invalid: true, marks: [24] });
  }
  await withPage(files, use, { csp: "default-src 'self'" });
});
