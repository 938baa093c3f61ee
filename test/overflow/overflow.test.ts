import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';

/** HARDBYTES_STRIDE=8 tries every depth. */
const stride = process.env.HARDBYTES_STRIDE ?? '2048';

function sweep(dist, groups, bytes = stride) {
  const args = ['--stack-size=200', 'test/overflow/sweep.js', dist, groups, bytes];
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`the sweep of ${groups} ended with ${signal ?? status}: ${stderr}`);
  return JSON.parse(stdout);
}

it.each([
  'pinned',
  'locked',
  'guarded,trapping',
  'sealed',
  'codecs,bytes,text',
  'bech32,backup',
  'crypto,keys,io',
])('a failure at any depth does no harm: %s', { timeout: 1_800_000 }, (groups) => {
  const { tries, problems } = sweep('dist', groups);
  expect(problems).toEqual([]);
  expect(tries).toBeGreaterThan(50);
});

it('finds the harm in a copy of the library that never checks the stack', () => {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-control-'));
  try {
    cpSync('dist', join(folder, 'dist'), { recursive: true });
    cpSync('package.json', join(folder, 'package.json'));
    symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
    const path = join(folder, 'dist/core/stack.js');
    writeFileSync(path, readFileSync(path, 'utf8').replace(/function checkStack\(size\) \{/, '$& return;'));
    expect(sweep(join(folder, 'dist'), 'pinned', '64').problems.join()).toContain('a view is not revoked');
  } finally {
    rmSync(folder, { recursive: true });
  }
});
