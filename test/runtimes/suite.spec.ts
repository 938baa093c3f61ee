// The shared suite on every runtime.

import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { withPage } from './browser.ts';
import { runWorker } from './engines.ts';
import { bundle, PATHS, SERVER_PATHS } from './packed.ts';
import { PLAIN_WORKER, RUNTIMES } from './runtimes.ts';

describe.each(RUNTIMES.map((runtime) => [runtime.name, runtime]))(
  '%s',
  (_, { start, backend, paths = PATHS, gaps = {}, facts = {} }) => {
    let report = {};
    beforeAll(async () => {
      report = JSON.parse(await start());
    });

    it(`runs on the ${backend} back end, and can report a failure`, () => {
      expect(report).toMatchObject({ backend, simd: backend === 'simd' ? 'ok' : 'unsupported', ...facts });
      // The first kernel is only the probe.
      if (backend === 'simd') expect(report.kernels).toBeGreaterThan(1);
      else expect(report.kernels).toBe(0);
      expect(report.control).toContain('expected 1,3, got 1,2');
    });

    it.each(paths)('%s', (path) => {
      const outcomes = Object.entries(report.outcomes[path]);
      expect(outcomes.length).toBeGreaterThan(0);
      expect(Object.fromEntries(outcomes.filter(([, outcome]) => outcome !== 'ok'))).toEqual(
        gaps[path] ?? {},
      );
    });
  },
);

describe.each(SERVER_PATHS)("%s names what it lacks without Node's modules", (path) => {
  const source = `import * as all from '${path}'; export default { test() { console.log(all); } };`;

  it('in a browser bundle', async () => {
    await expect(bundle(source)).rejects.toThrow(/Could not resolve "node:/);
  });

  it('in workerd', async () => {
    await expect(runWorker(source, PLAIN_WORKER)).rejects.toThrow(/No such module "node:/);
  });
});

it('a page that chooses the portable back end first breaks no policy', async () => {
  const main = await bundle(`import { activeBackend, hex, setBackend } from 'hardbytes';
    const violations = [];
    addEventListener('securitypolicyviolation', (event) => violations.push(event.blockedURI));
    globalThis.after = async (backend) => {
      setBackend(backend);
      const { length } = hex.encode(new Uint8Array(5000));
      const ran = activeBackend();
      await new Promise((resolve) => setTimeout(resolve, 300));
      return [length, ran, ...violations];
    };`);
  async function use(page) {
    // Playwright's own calls are exempt from the policy, so the page does the work in a later task.
    const after = (backend) =>
      page.evaluate(`new Promise((go) => setTimeout(go)).then(() => after('${backend}'))`);
    expect(await after('portable')).toEqual([10_000, 'portable']);
    expect(await after('auto')).toEqual([10_000, 'portable', 'wasm-eval']);
  }
  await withPage({ 'main.js': main }, use, { csp: "script-src 'self'" });
});

it('docs/runtimes.md shows what these tests assert', () => {
  const rows = readFileSync('docs/runtimes.md', 'utf8')
    .split('\n')
    .map((line) => line.split('|').map((cell) => cell.replaceAll('`', '').trim()));
  const rowOf = (name) => rows.find((cells) => cells[1] === name);
  const shown = RUNTIMES.filter((runtime) => runtime.column);
  for (const { column, backend, paths = PATHS, gaps = {} } of shown) {
    const cell = (name) => rowOf(name)?.[rowOf('Import path').indexOf(column)];
    const verdict = (path) => (paths.includes(path) ? (gaps[path] ? 'partly' : 'yes') : 'no');
    expect([column, cell('Back end'), ...PATHS.map(cell)]).toEqual([column, backend, ...PATHS.map(verdict)]);
  }
});
