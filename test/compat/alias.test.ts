// Bundles a program with the aliases that the manual gives, and runs it.

import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import * as esbuild from 'esbuild';
import * as rolldown from 'rolldown';
import * as vite from 'vite';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { expectMoved, MANUAL, WALLET } from './support.ts';

let root = '';
let project = '';

beforeAll(() => {
  root = mkdtempSync(join(tmpdir(), 'hardbytes-alias-'));
  project = join(root, 'project');
  mkdirSync(join(project, 'node_modules'), { recursive: true });
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'), 'junction');
  // Some bundlers look the alias up from each importer, so the library goes where all of them find it.
  mkdirSync(join(project, 'node_modules/@scure'));
  for (const name of ['nostr-tools', '@scure/bip32'])
    symlinkSync(resolve('node_modules', name), join(project, 'node_modules', name), 'junction');
  symlinkSync(resolve('.'), join(project, 'node_modules/hardbytes'), 'junction');
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  copyFileSync(WALLET, join(project, 'wallet.js'));
});
afterAll(() => rmSync(root, { recursive: true }));

/** The setting in the manual's row for `bundler`. */
function settingOf(bundler) {
  const [, setting] = MANUAL.match(new RegExp(`^\\|[^|]*${bundler}[^|]*\\| \`(.*alias.*)\` \\|$`, 'm'));
  return new Function(`return { ${setting} }`)();
}

const BUNDLERS = {
  esbuild: (setting, input, file) =>
    esbuild.build({
      ...setting,
      absWorkingDir: project,
      entryPoints: [input],
      bundle: true,
      format: 'esm',
      outfile: file,
    }),
  Rolldown: (setting, input, file) =>
    rolldown.build({
      cwd: project,
      input,
      resolve: { ...setting.resolve, symlinks: false },
      output: { file },
    }),
  Vite: (setting, input) =>
    vite.build({
      configFile: false,
      root: project,
      logLevel: 'error',
      resolve: { ...setting.resolve, preserveSymlinks: true },
      build: {
        outDir: project,
        emptyOutDir: false,
        lib: { entry: input, formats: ['es'], fileName: 'Vite' },
      },
    }),
};

it.each(Object.keys(BUNDLERS))(
  'moves nostr-tools and @scure/bip32 over with the alias of %s',
  async (name) => {
    const file = join(project, `${name}.js`);
    await BUNDLERS[name](settingOf(name), join(project, 'wallet.js'), file);
    expectMoved(file);
  },
);

it('leaves the other coders out of a bundle that imports one', async () => {
  const { outputFiles } = await esbuild.build({
    stdin: { contents: "export { hex } from 'hardbytes/compat/scure';", resolveDir: project },
    bundle: true,
    format: 'esm',
    minify: true,
    write: false,
  });
  expect(outputFiles[0].text.match(/bech32|base58|base64url|utf-8|SHA/g)).toBeNull();
});
