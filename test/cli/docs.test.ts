// Runs each `sh` block of the manual. A `text` block directly after one is its output, with standard error.

import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { expect, it } from 'vitest';
import { COMMON_OPTIONS } from '../../src/cli/arguments.ts';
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

it('names every command and option', async () => {
  expect(blocks.length).toBe(page.split('```sh').length - 1);
  for (const [name, { load }] of Object.entries(COMMANDS)) {
    expect(page).toContain(`hardbytes ${name}`);
    for (const option of Object.keys({ ...(await load()).command.options, ...COMMON_OPTIONS })) {
      expect(page).toContain(`--${option}`);
    }
  }
});
