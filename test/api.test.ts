import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { apiSurface, removedFrom } from '../scripts/api-surface.ts';
import { filesUnder } from './support/files.ts';

const codesIn = (text, pattern) => [...new Set([...text.matchAll(pattern)].map(([, code]) => code))].sort();
const read = (path) => readFileSync(path, 'utf8');
const CODES = codesIn(read('src/core/errors.ts'), /^ {2}\| '(.+)'/gm);

const SURFACE = apiSurface();

// Removal is checked first, so that `--update` cannot write a snapshot that has shrunk.
it('has the public declarations of the snapshot, which only grows', async () => {
  expect(removedFrom(read('api/declarations.txt'), SURFACE)).toEqual([]);
  await expect(SURFACE).toMatchFileSnapshot('../api/declarations.txt');
});

it('has the error codes of the snapshot, which only grows', async () => {
  expect(CODES).toEqual(expect.arrayContaining(read('api/error-codes.txt').trim().split('\n')));
  await expect(`${CODES.join('\n')}\n`).toMatchFileSnapshot('../api/error-codes.txt');
});

it.each([
  ['an export', '\nbase36\n', '\n', 'hardbytes exports base36'],
  ['a method', 'exposeText(): string;', '', 'api.Secret.exposeText'],
  ['an option', 'readonly cloneable?: boolean | undefined;', '', 'api.KindOptions.cloneable'],
  ['a value', "type Backend = 'simd' |", 'type Backend =', "api.Backend 'simd'"],
])('notices that %s was removed', (_, before, after, removed) => {
  expect(removedFrom(SURFACE, SURFACE.replace(before, after))).toEqual([removed]);
});

it('documents every warning code', () => {
  const source = filesUnder('src', '.ts').map(read).join('');
  const warnings = codesIn(source, /'(HARDBYTES_\w+)'/g);
  expect(warnings).toContain('HARDBYTES_EMPTY_KEY');
  expect(warnings.filter((code) => !read('docs/rules.md').includes(`\`${code}\``))).toEqual([]);
});

it('throws and documents every error code', () => {
  const source = filesUnder('src', '.ts')
    .filter((path) => !path.endsWith('core/errors.ts'))
    .map(read)
    .join('');
  expect(CODES.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
  expect(CODES.filter((code) => !read('docs/rules.md').includes(`\`${code}\``))).toEqual([]);
});
