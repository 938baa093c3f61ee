import { mkdtempSync, rmSync } from 'node:fs';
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
