import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { apiSurface, exportsByPath } from '../scripts/api-surface.ts';
import { filesUnder } from './support/files.ts';

const codesIn = (text, pattern) => [...new Set([...text.matchAll(pattern)].map(([, code]) => code))].sort();
const read = (path) => readFileSync(path, 'utf8');
const CODES = codesIn(read('src/core/errors.ts'), /^ {2}\| '(.+)'/gm);

it('has the public declarations of the snapshot', async () => {
  await expect(apiSurface()).toMatchFileSnapshot('../api/declarations.txt');
});

it('has the error codes of the snapshot', async () => {
  await expect(`${CODES.join('\n')}\n`).toMatchFileSnapshot('../api/error-codes.txt');
});

it.each([...exportsByPath()])(
  'finds a declaration for every value that %s exports',
  async (path, { file, names }) => {
    const values = Object.keys(await import(`${process.cwd()}/${file.replace(/\.d\.ts$/, '.js')}`));
    const surface = apiSurface();
    expect(values.length, path).toBeGreaterThan(0);
    expect(
      values.filter(
        (name) =>
          !names.includes(name) || !new RegExp(`^(const|function|class) ${name}\\b`, 'm').test(surface),
      ),
    ).toEqual([]);
  },
);

it.each([...exportsByPath()])('gives servers and bundlers the same values from %s', (path, { file }) => {
  const source = `const modules = await Promise.all(['${path}', './${file.replace(/\.d\.ts$/, '.js')}'].map((name) => import(name)));
    console.log(JSON.stringify([import.meta.resolve('${path}'), ...modules.map(Object.keys)]));`;
  const [url, joined, apart] = JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', source]),
  );
  expect(url).toContain('/dist/node/');
  expect(joined).toEqual(apart);
});

it('throws and documents every error code', () => {
  const source = filesUnder('src', '.ts')
    .filter((path) => !path.endsWith('core/errors.ts'))
    .map(read)
    .join('');
  expect(CODES.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
  expect(CODES.filter((code) => !read('docs/core.md').includes(`\`${code}\``))).toEqual([]);
});
