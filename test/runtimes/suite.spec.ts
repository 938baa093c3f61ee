// The shared suite on every runtime.

import { describe, expect, it } from 'vitest';
import { withPage } from './browser.ts';
import { runWorker } from './engines.ts';
import { bundle, SERVER_PATHS } from './packed.ts';
import { describeSuite } from './report.ts';
import { PLAIN_WORKER, RUNTIMES } from './runtimes.ts';

describeSuite(RUNTIMES);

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
