import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { bip39 } from '../../src/bip39/index.ts';
import { readSecret, writeSecret } from '../../src/io/index.ts';
import { Secret } from '../../src/secret/index.ts';

const ENTROPY = new Uint8Array(16).fill(0x7f);
const WORDS = bip39.encode(ENTROPY).split(' ');
const folder = mkdtempSync(join(tmpdir(), 'hardbytes-bip39-'));
const path = join(folder, 'words');
const hashed = (words) => words.map((word, i) => `#${i + 1} ${word}\r\n`).join('');

afterAll(() => rmSync(folder, { recursive: true }));

function read(contents) {
  writeFileSync(path, contents);
  return readSecret(path, { codec: bip39 }).expose();
}

it('writes a phrase on one line', () => {
  writeSecret(path, Secret.from(ENTROPY), { codec: bip39, overwrite: true });
  expect(readFileSync(path, 'utf8')).toBe(`${WORDS.join(' ')}\n`);
});

it.each([
  ['# numbers under a comment', `# cold wallet\r\n${hashed(WORDS)}`],
  ['UTF-16', Buffer.from(`\ufeff${hashed(WORDS)}`, 'utf16le')],
  ['quotes', `"${WORDS.join(' ')}"\n`],
  ['a JSON list', JSON.stringify(WORDS, null, 2)],
])('reads a file with %s', (_, contents) => expect(read(contents)).toEqual(ENTROPY));

it('gives the line and the number of a wrong word', () => {
  expect(() => read(hashed(WORDS.with(4, 'wavy')))).toThrow(/^line 5: word 5 is not/);
});
