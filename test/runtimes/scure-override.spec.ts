// Runs the manual's npm commands, as they stand, in a project whose dependencies use two versions of `@scure/base`.

import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, inject, it } from 'vitest';
import { expectMoved, MANUAL, WALLET } from '../compat/support.ts';

const project = mkdtempSync(join(tmpdir(), 'hardbytes-override-'));
afterAll(() => rmSync(project, { recursive: true }));

const settings = { ignore_scripts: 'true', prefer_offline: 'true', audit: 'false', omit: 'optional' };
const env = { ...process.env };
for (const [name, value] of Object.entries(settings)) env[`npm_config_${name}`] = value;

const shell = (script) => execFileSync('sh', ['-ec', script], { cwd: project, env, encoding: 'utf8' });
const installed = (name) => JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version;

it.skipIf(process.platform === 'win32')(
  'moves a project and its dependencies over, for later installs too',
  () => {
    const dependencies = {
      '@scure/bip32': installed('@scure/bip32'),
      hardbytes: `file:${inject('tarball')}`,
      'nostr-tools': installed('nostr-tools'),
    };
    const program = join(project, 'wallet.js');
    writeFileSync(join(project, 'package.json'), JSON.stringify({ type: 'module', dependencies }));
    copyFileSync(WALLET, program);
    shell('npm install');

    const [, recipe] = MANUAL.match(/### With npm[\s\S]*?```sh\n([\s\S]*?)```/);
    const copies = shell(recipe).match(/@scure\/base@.*/g);
    expect(copies.length).toBeGreaterThan(3);
    expect(copies.filter((line) => !line.endsWith('-> ./scure-base'))).toEqual([]);
    expectMoved(program);

    for (const again of ['npm ci', 'rm -r node_modules package-lock.json && npm install']) {
      shell(again);
      expectMoved(program);
    }
  },
);
