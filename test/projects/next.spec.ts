// Next.js runs a static route and renders a page while it builds, so a build tries both without a server.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, it } from 'vitest';
import { PATHS, PORTABLE_PATHS } from '../runtimes/packed.ts';
import { expectPassed, linked, makeProject, requireTool } from './project.ts';

const FILES = {
  'server.js': linked(PATHS),
  'client.js': linked(PORTABLE_PATHS),
  'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;',
  'app/page.js': `'use client';
    import { hex } from 'hardbytes';
    import { start } from '../client.js';
    export default () => <p onClick={start}>{hex.encode(Uint8Array.of(0xc0, 0xff, 0xee))}</p>;`,
  'app/report/route.js': `import { start } from '../../server.js';
    export const dynamic = 'force-static';
    export const GET = async () => new Response(await start());`,
};

const STANDALONE = { output: 'standalone', serverExternalPackages: ['hardbytes'] };

async function built(files, ...flags) {
  const project = makeProject({ ...FILES, ...files }, { installed: false });
  // Turbopack follows no link out of a project, so Next.js is installed in it, at the version of the lockfile.
  const packages = ['next', 'react', 'react-dom'].map(
    (name) => `${name}@${requireTool(`${name}/package.json`).version}`,
  );
  await project.execute(
    'npm',
    'install',
    '--ignore-scripts',
    '--prefer-offline',
    '--no-audit',
    ...packages,
    inject('tarball'),
  );
  const { stdout, stderr } = await project.node('node_modules/next/dist/bin/next', 'build', ...flags);
  expect(stdout + stderr).not.toMatch(/warning/i);
  const read = (file) => readFileSync(join(project.root, '.next/server/app', file), 'utf8');
  expect(read('index.html')).toContain('c0ffee');
  expectPassed(read('report.body'), PATHS);
  return project;
}

it.each([['--turbopack'], ['--webpack']])(
  'builds with next build %s, and passes the suite in a route',
  (flag) => built({}, flag),
);

it('takes koffi along into a standalone build, under the setting that the error names', async () => {
  const project = await built({ 'next.config.mjs': `export default ${JSON.stringify(STANDALONE)};` });
  const source = `require('node:fs').rmSync('node_modules', { recursive: true });
    const { guardedMemory } = require('node:module').createRequire(process.cwd() + '/.next/standalone/')('hardbytes/guarded');
    guardedMemory();
    console.log('granted');`;
  expect((await project.node('-e', source)).stdout).toBe('granted\n');

  // The tracer reads another entry than Node's own `import` does.
  const imports = `process.chdir('.next/standalone');
    require('node:fs').writeFileSync('use.mjs', "import { hex } from 'hardbytes/codecs'; console.log(hex.encode(hex.decode('0F')));");
    import(process.cwd() + '/use.mjs');`;
  expect((await project.node('-e', imports)).stdout).toBe('0f\n');
});
