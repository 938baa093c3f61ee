import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { fromHex } from '../support/index.ts';

export const KEY_HEX = '8f1d3c5a7be49620d1f0a3b4c5968778695a4b3c2d1e0ffeeddccbbaa0998877';
export const KEY = fromHex(KEY_HEX);

/** An empty folder for this test. Returns a function that gives paths in it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-io-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return (name = '') => join(folder, name);
}

export function fileOf(contents) {
  const path = scratchFolder()('key');
  writeFileSync(path, contents);
  return path;
}

const utf32le = (text) => Buffer.from(Uint32Array.from([...text], (char) => char.codePointAt(0)).buffer);
export const FORMS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
  'UTF-32LE': utf32le,
  'UTF-32BE': (text) => utf32le(text).swap32(),
};

export function expectSilentAbout(error, text) {
  expect(inspect(error, { showHidden: true, depth: null })).not.toContain(text);
}

/** Node's arguments for a script that has the built package's `io` and `hex` in scope. */
export const nodeArguments = (script) => [
  '--input-type=module',
  '-e',
  `import * as io from 'hardbytes/io'; import { hex } from 'hardbytes/codecs'; ${script}`,
];

export const shellCommand = (script) =>
  [process.execPath, ...nodeArguments(script)].map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ');
