// Runs each `sh` block of the manual. A `text` block directly after one is its output, with standard error.

import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { expect, it } from 'vitest';
import { COMMANDS } from '../../src/cli/run.ts';
import { folder, MAIN } from './support.ts';

const page = readFileSync('docs/command.md', 'utf8');
const blocks = [...page.matchAll(/```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?/gs)];

it
  .skipIf(process.platform === 'win32')
  .each(blocks.map(([, script, shown]) => [script.split('\n')[0], script, shown]))(
  'runs %s',
  (_, script, shown) => {
    const bin = folder();
    symlinkSync(MAIN, bin('hardbytes'));
    const PATH = [bin(), dirname(process.execPath), process.env.PATH].join(delimiter);
    const options = { cwd: folder()(), env: { ...process.env, PATH }, encoding: 'utf8' };
    const { status, stdout } = spawnSync('bash', ['-eo', 'pipefail', '-c', `exec 2>&1\n${script}`], options);
    expect({ status, stdout }).toEqual({ status: 0, stdout: shown ?? stdout });
  },
);

it('runs every sample, and shows every command in one', () => {
  expect(blocks.length).toBe(page.split('```sh').length - 1);
  const scripts = blocks.map(([, script]) => script).join('');
  for (const name of Object.keys(COMMANDS)) expect(scripts).toContain(`hardbytes ${name}`);
});

it('lists every warning code', () => {
  const files = readdirSync('src/cli', { recursive: true }).filter((name) => name.endsWith('.ts'));
  const source = files.map((name) => readFileSync(`src/cli/${name}`, 'utf8')).join('');
  const codes = Array.from(source.matchAll(/\.warn\(\s*'([\w-]+)'/g), ([, code]) => code);
  expect(codes).toContain('label-lost');
  expect(codes.filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});
