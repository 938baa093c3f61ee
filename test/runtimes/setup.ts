// Packs the library and installs the tarball in a new project outside the checkout.

import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { answers } from './answers.ts';
import { installTools, TOOLS } from './tools.ts';

const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, stdio: 'pipe', timeout: 300_000 });

export default function setup({ provide }) {
  installTools();
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'hardbytes-packed-')));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    // Packing runs `prepare`, so the tarball is built as a release is.
    npm('.', 'pack', '--pack-destination', folder);
    const tarball = join(folder, readdirSync(folder)[0]);
    writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
    npm(folder, 'install', '--ignore-scripts', '--prefer-offline', '--no-audit', tarball);
    cpSync(join(TOOLS, 'suite'), join(folder, 'suite'), { recursive: true });
    writeFileSync(join(folder, 'suite/answers.js'), `export default ${JSON.stringify(answers())};`);
    provide('folder', folder);
    provide('tarball', tarball);
  } catch (error) {
    remove();
    throw error;
  }
  return remove;
}
