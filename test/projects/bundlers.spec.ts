// Each bundler with its default settings. A server bundle runs where only koffi is installed.

import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { withPage } from '../runtimes/browser.ts';
import { PATHS, PORTABLE_PATHS } from '../runtimes/packed.ts';
import { RUNTIMES } from '../runtimes/runtimes.ts';
import { expectPassed, linked, makeProject, requireTool, tool } from './project.ts';

// Each of these bundles main.js to `file`, and gives its warnings.

async function esbuild({ root }, file, options) {
  const settings = {
    absWorkingDir: root,
    entryPoints: ['main.js'],
    outfile: file,
    bundle: true,
    logLevel: 'silent',
  };
  return (await requireTool('esbuild').build({ ...settings, ...options })).warnings;
}

function webpack({ root }, filename, target) {
  const output = { path: root, filename };
  // Its hint about size is about the suite, which uses every table.
  const config = {
    mode: 'production',
    context: root,
    entry: './main.js',
    target,
    output,
    performance: false,
  };
  return new Promise((resolve, reject) =>
    requireTool('webpack')(config, (error, stats) => {
      if (error) return reject(error);
      const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
      resolve([...errors, ...warnings].map(({ moduleName, message }) => `${moduleName}: ${message}`));
    }),
  );
}

async function vite(project, entryFileNames, ssr) {
  const rollupOptions = { input: 'main.js', output: { entryFileNames } };
  const build = { ssr, outDir: 'out', chunkSizeWarningLimit: 2000, rollupOptions };
  const config = { logLevel: 'warn', ssr: { noExternal: true }, build };
  const source = `const { build } = await import(${JSON.stringify(tool('vite/dist/node/index.js'))});
    await build(${JSON.stringify(config)});
    (await import('node:fs')).renameSync('out/${entryFileNames}', '${entryFileNames}');`;
  const { stdout, stderr } = await project.node('--input-type=module', '-e', source);
  // Rollup takes a sentence in one of noble's comments for an annotation, says so, and drops it.
  return [
    stdout,
    stderr.replace(/^node_modules\/@noble\/.*: A comment\n[\s\S]*?avoid issues\.\n/gm, ''),
  ].filter(Boolean);
}

const BROWSER_GAPS = RUNTIMES.find(({ name }) => name === 'Chromium').gaps;

const SERVER = { platform: 'node', external: ['koffi'] };

function uninstall({ root }, keep) {
  for (const name of readdirSync(join(root, 'node_modules'))) {
    if (!keep.includes(name)) rmSync(join(root, 'node_modules', name), { recursive: true });
  }
}

describe.each([
  ['esbuild as CommonJS', 'out.cjs', (...args) => esbuild(...args, { ...SERVER, format: 'cjs' })],
  ['esbuild as an ES module', 'out.mjs', (...args) => esbuild(...args, { ...SERVER, format: 'esm' })],
  ['webpack', 'out.cjs', (...args) => webpack(...args, 'node')],
  ['Vite', 'out.mjs', (...args) => vite(...args, true)],
])('a server bundle from %s', (_, file, build) => {
  it('builds with no warning, and passes the suite', async () => {
    const project = makeProject({ 'main.js': `${linked(PATHS)} start().then(console.log);` });
    expect(await build(project, file)).toEqual([]);
    uninstall(project, ['koffi', '@koromix']);
    expectPassed((await project.node(file)).stdout, PATHS);
  });

  it('says what to install when koffi is missing, and keeps the cause', async () => {
    const project = makeProject({
      'main.js': `import { attempt } from 'hardbytes';
        import { guardedMemory } from 'hardbytes/guarded';
        const { error } = attempt(guardedMemory);
        console.log(error.code, error.cause.code, error.message);`,
    });
    await build(project, file);
    uninstall(project, []);
    expect((await project.node(file)).stdout).toMatch(
      /^protection-unavailable MODULE_NOT_FOUND .*npm install koffi/,
    );
  });
});

it('passes the suite from a bundle whose own conditions make esbuild take the CommonJS build', async () => {
  const project = makeProject({ 'main.js': `${linked(PATHS)} start().then(console.log);` });
  expect(await esbuild(project, 'out.cjs', { ...SERVER, conditions: ['production'] })).toEqual([]);
  uninstall(project, ['koffi', '@koromix']);
  expectPassed((await project.node('out.cjs')).stdout, PATHS);
});

describe.each([
  ['esbuild', (...args) => esbuild(...args, { minify: true })],
  ['webpack', (...args) => webpack(...args, 'web')],
  ['Vite', (...args) => vite(...args, false)],
])('a browser bundle from %s', (_, build) => {
  async function bundleOf(files) {
    const project = makeProject(files);
    expect(await build(project, 'out.js')).toEqual([]);
    return readFileSync(join(project.root, 'out.js'), 'utf8');
  }

  it("passes the suite in Chromium, without the curves' WebAssembly", async () => {
    const code = await bundleOf({ 'main.js': `${linked(PORTABLE_PATHS)} globalThis.report = start();` });
    expect(code).not.toContain('AGFzbQ');
    expectPassed(
      await withPage({ 'main.js': code }, (page) => page.evaluate('report'), {}),
      PORTABLE_PATHS,
      BROWSER_GAPS,
    );
  });

  it('drops what hex does not use, and stays under 9 KB gzipped', async () => {
    const code = await bundleOf({ 'main.js': "import { hex } from 'hardbytes'; globalThis.hex = hex;" });
    expect(gzipSync(code, { level: 9 }).length).toBeLessThan(9000);
  });
});

it.each([
  ['esbuild', (...args) => esbuild(...args, SERVER)],
  ['webpack', (...args) => webpack(...args, 'node')],
])('has one Secret for import and require in a bundle from %s', async (_, build) => {
  const project = makeProject({
    'other.cjs': "module.exports = require('hardbytes/secret').Secret;",
    'main.js':
      "import { Secret } from 'hardbytes'; import other from './other.cjs'; console.log(Secret === other);",
  });
  await build(project, 'out.cjs');
  expect((await project.node('out.cjs')).stdout).toBe('true\n');
});
