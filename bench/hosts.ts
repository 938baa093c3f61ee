// The engines that a suite can run on.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import { onHermes } from '../test/platforms/hermes.ts';
import { withPage } from '../test/runtimes/browser.ts';
import { findBinary } from '../test/runtimes/tools.ts';
import type { Job } from './job.ts';
import type { Measured } from './measure.ts';

/** Runs a job, reports each result as it comes, and gives the engine's name and version. */
export type Host = (job: Job, report: (result: Measured) => void) => Promise<string>;

/** The suite and its runner as one file, so that the measured process has no loader. Packages stay where they are. */
async function programFor(job: Job, preamble: string): Promise<string> {
  const outfile = `${import.meta.dirname}/../.bench/${job.suite}.mjs`;
  const contents = `${preamble}
    const [{ serve }, { cases }] = await Promise.all([import('./child.ts'), import('./suites/${job.suite}.ts')]);
    await serve(cases, ${JSON.stringify(job)});`;
  await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    outdir: dirname(outfile),
    entryNames: job.suite,
    outExtension: { '.js': '.mjs' },
  });
  return outfile;
}

/** The allocator keeps its default settings, as in a user's process. */
function nodeHost(binary: () => string, label = '', flags: readonly string[] = [], preamble = ''): Host {
  return async (job, report) => {
    const program = await programFor(job, preamble);
    const child = spawn(binary(), [...flags, '--expose-gc', program], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const closed = once(child, 'close');
    for await (const line of createInterface(child.stdout)) report(JSON.parse(line));
    if ((await closed)[0] !== 0) throw new Error(`the ${job.suite} suite failed`);
    return `Node ${execFileSync(binary(), ['-p', 'process.versions.node'], { encoding: 'utf8' }).trim()}${label}`;
  };
}

async function inChromium(job: Job, report: (result: Measured) => void): Promise<string> {
  const contents = `import { results } from './job.ts';
    import { cases } from './suites/${job.suite}.ts';
    globalThis.results = results(cases, ${JSON.stringify(job)});`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    format: 'esm',
    write: false,
  });
  return withPage(
    { 'main.js': outputFiles[0].text },
    async (page, version) => {
      const next = (): Promise<Measured | undefined> =>
        page.evaluate('results.next().then(({ value }) => value)');
      for (let result = await next(); result !== undefined; result = await next()) report(result);
      return `Chromium ${version.split('.')[0]}`;
    },
    { isolated: true, flags: ['--js-flags=--expose-gc'], timeout: 3_600_000 },
  );
}

/** Hermes has no clock finer than a millisecond. */
const HERMES_PRELUDE = 'globalThis.performance = { now: Date.now };';

/** Metro follows no links, so the package and its rival are copied into a project. */
async function inHermes(job: Job, report: (result: Measured) => void): Promise<string> {
  const project = mkdtempSync(join(tmpdir(), 'hardbytes-bench-'));
  try {
    for (const part of ['dist', 'package.json'])
      cpSync(part, join(project, 'node_modules/hardbytes', part), { recursive: true });
    for (const name of ['@exodus/bytes', '@noble/hashes']) {
      cpSync(join('node_modules', name), join(project, 'node_modules', name), { recursive: true });
    }
    writeFileSync(join(project, 'package.json'), '{}');
    const contents = `import { serve } from './child.ts';
      import { cases } from './suites/${job.suite}.ts';
      serve(cases, ${JSON.stringify(job)}).catch((error) => console.log(error.stack));`;
    const stdin = { contents, resolveDir: import.meta.dirname };
    await build({
      stdin,
      bundle: true,
      format: 'esm',
      packages: 'external',
      outfile: join(project, 'main.js'),
    });
    const [output] = onHermes(project, 'main.js', [HERMES_PRELUDE]);
    for (const line of output.trim().split('\n')) {
      if (!line.startsWith('{')) throw new Error(`the ${job.suite} suite failed: ${output}`);
      report(JSON.parse(line));
    }
    return 'Hermes 0.12';
  } finally {
    rmSync(project, { recursive: true });
  }
}

export const HOSTS: Readonly<Record<string, Host>> = {
  node: nodeHost(() => process.execPath),
  node26: nodeHost(() => findBinary('node26')),
  'no-wasm': nodeHost(() => process.execPath, ', no WebAssembly', [], 'delete globalThis.WebAssembly;'),
  jitless: nodeHost(() => process.execPath, ', `--jitless`', ['--jitless', '--no-expose-wasm']),
  chromium: inChromium,
  hermes: inHermes,
};

/** The hosts that run no kernel, and so only the `portable` suite. */
export const PORTABLE_HOSTS: readonly string[] = ['no-wasm', 'jitless', 'hermes'];

/** The suites that need Node. */
export const NODE_SUITES: readonly string[] = ['crypto', 'secret'];
