import { spawn } from 'node:child_process';
import { createHmac, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { exampleArguments, runExample, temporaryPaths } from './support.ts';

const path = temporaryPaths();
const onLinux = it.runIf(process.platform === 'linux');

afterEach(() => vi.unstubAllEnvs());

function provideKey(text) {
  writeFileSync(path('key'), `${text}\n`);
  vi.stubEnv('SIGNING_KEY_FILE', path('key'));
}

async function start() {
  const child = spawn(process.execPath, exampleArguments('signing-server', '0'), {
    timeout: 60_000,
    killSignal: 'SIGKILL',
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  const origin = await new Promise((resolve, reject) => {
    child.stderr.on('data', (chunk) => (output += chunk));
    child.stdout.on('data', (chunk) => {
      output += chunk;
      const found = /listening on (\S+)\n/.exec(output);
      if (found) resolve(found[1]);
    });
    child.on('close', () => reject(new Error(output)));
  });
  return {
    issue: async (user) => (await (await fetch(`${origin}/tokens/${user}`, { method: 'POST' })).json()).token,
    whoami: (token) => fetch(`${origin}/whoami`, { headers: { authorization: `Bearer ${token}` } }),
    async stop() {
      child.kill('SIGTERM');
      return { status: (await once(child, 'close'))[0], output };
    },
  };
}

onLinux('signs with a guarded key, refuses altered tokens, and keeps the key across a restart', async () => {
  const key = randomBytes(32).toString('hex');
  provideKey(key);
  const first = await start();
  const signed = (body) =>
    `${body.toString('base64url')}.${createHmac('sha256', Buffer.from(key, 'hex')).update(body).digest('base64url')}`;
  const token = await first.issue('ada');
  const [body, mac] = token.split('.');
  expect(token).toBe(signed(Buffer.from(body, 'base64url')));

  const expired = signed(Buffer.from(JSON.stringify({ user: 'ada', expires: Date.now() - 1 })));
  const other = (await first.issue('bob')).split('.')[0];
  for (const bad of ['', body, `${token}=`, `${token}.`, `${other}.${mac}`, `${body}.AAAA`, expired])
    expect((await first.whoami(bad)).status).toBe(401);

  const { status, output } = await first.stop();
  expect(status).toBe(0);
  expect(output).toMatch(/^Secret<SigningKey>\(32 bytes\): locked, .*guarded.*\n.*\nkey wiped\n$/);

  const second = await start();
  expect(await (await second.whoami(token)).json()).toMatchObject({ user: 'ada' });
});

onLinux('refuses a key of the wrong length in one line', () => {
  provideKey('c0ffee');
  const { status, stderr } = runExample('signing-server', '0');
  expect(status).toBe(1);
  expect(stderr).toMatch(/^cannot load SIGNING_KEY: .*32.*\n$/);
});

onLinux('does not start without a key', () => {
  const { status, stderr } = runExample('signing-server', '0');
  expect(status).toBe(1);
  expect(stderr).toMatch(/^cannot load SIGNING_KEY: .*not set.*\n$/);
});
