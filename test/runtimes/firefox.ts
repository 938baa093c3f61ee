// Opens a page on loopback in the machine's own Firefox, which Playwright cannot drive, and waits for it to report.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { findOnPath, INDEX } from './browser.ts';

/** No updates and no telemetry. Names do not resolve, and the page's own server is the proxy, which forwards nothing. */
const preferences = (port) => ({
  'app.normandy.enabled': false,
  'app.update.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.max_script_run_time': 0,
  'extensions.update.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disabled': true,
  'network.proxy.allow_bypass': false,
  'network.proxy.failover_direct': false,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': port,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': port,
  'network.proxy.type': 1,
  'network.trr.mode': 5,
  'toolkit.telemetry.enabled': false,
});

/** Runs the module `main` in a page, and gives what it posts to `report`. */
export async function reportFromFirefox(main) {
  const binary = process.env.HARDBYTES_FIREFOX || findOnPath('firefox-esr', 'firefox');
  if (!binary) throw new Error('Firefox is not on PATH: install it, or set HARDBYTES_FIREFOX to its path');
  const files = { '/': ['text/html', INDEX], '/main.js': ['text/javascript', main] };
  const server = createServer(async (request, response) => {
    if (request.url === '/report') server.emit('report', await text(request));
    const [type, body] = files[request.url] ?? ['text/plain'];
    response.writeHead(body ? 200 : 404, { 'Content-Type': type }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();

  const profile = mkdtempSync(join(tmpdir(), 'hardbytes-firefox-'));
  const lines = Object.entries(preferences(port)).map(
    (pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`,
  );
  writeFileSync(join(profile, 'user.js'), lines.join('\n'));
  const browser = spawn(
    binary,
    ['--headless', '--no-remote', '--profile', profile, `http://127.0.0.1:${port}/`],
    {
      env: { ...process.env, HOME: profile, MOZ_CRASHREPORTER_DISABLE: '1' },
      stdio: 'ignore',
      timeout: 200_000,
    },
  );
  const ended = once(browser, 'exit');
  try {
    const early = ended.then((how) => Promise.reject(new Error(`Firefox ended before it reported: ${how}`)));
    return (await Promise.race([once(server, 'report'), early]))[0];
  } finally {
    browser.kill();
    server.close();
    server.closeAllConnections();
    await ended;
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}
