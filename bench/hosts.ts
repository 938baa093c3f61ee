// The engines that a suite can run on.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import { withPage } from '../test/runtimes/browser.ts';
import { findBinary } from '../test/runtimes/tools.ts';
import type { Job } from './job.ts';
import type { Measured } from './measure.ts';

/** Runs a job, reports each result as it comes, and gives the engine's name and version. */
export type Host = (job: Job, report: (result: Measured) => void) => Promise<string>;

/**
 * Keeps glibc from handing freed memory back to the system. Otherwise every row that allocates measures page faults,
 * whose cost swings tenfold on a virtual machine, for us and the peers alike.
 */
const GLIBC_TUNABLES = 'glibc.malloc.mmap_threshold=33554432:glibc.malloc.trim_threshold=2147483648';

function nodeHost(binary: () => string, flags: readonly string[]): Host {
  return async (job, report) => {
    const child = spawn(
      binary(),
      [...flags, '--expose-gc', `${import.meta.dirname}/child.ts`, JSON.stringify(job)],
      {
        env: { GLIBC_TUNABLES, ...process.env },
        stdio: ['ignore', 'pipe', 'inherit'],
      },
    );
    const closed = once(child, 'close');
    for await (const line of createInterface(child.stdout)) report(JSON.parse(line));
    if ((await closed)[0] !== 0) throw new Error(`the ${job.suite} suite failed`);
    return `Node ${execFileSync(binary(), ['-p', 'process.versions.node'], { encoding: 'utf8' }).trim()}`;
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

export const HOSTS: Readonly<Record<string, Host>> = {
  node: nodeHost(() => process.execPath, process.execArgv),
  node26: nodeHost(() => findBinary('node26'), []),
  chromium: inChromium,
};

/** The suites that need Node. */
export const NODE_SUITES: readonly string[] = ['crypto', 'secret'];
