// What only a real process shows: pipes, signals, a terminal and the use of memory.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { whyNoTerminal } from '../../proofs/residue/platform.ts';
import { folder, grouped, MAIN, SEED, SHARE_A, SHARE_C } from './support.ts';

const COMMAND = `'${process.execPath}' '${MAIN}'`;
const PATIENT = { timeout: 60_000 };
const shell = (script) => spawnSync('bash', ['-o', 'pipefail', '-c', script], { encoding: 'utf8' });

function onTerminal(script) {
  const env = { ...process.env, TERM: 'xterm', NO_COLOR: '1' };
  const child = spawn('script', ['-qec', script, '/dev/null'], { env });
  let screen = '';
  child.stdout.on('data', (data) => {
    screen += data;
  });
  const closed = once(child, 'close');
  return {
    shows: (pattern) => vi.waitFor(() => expect(screen).toMatch(pattern), PATIENT),
    type: (keys) => child.stdin.write(keys),
    end: async () => ({ status: (await closed)[0], screen }),
  };
}

describe.skipIf(process.platform === 'win32')('a process', () => {
  it('ends quietly when its pipe closes', () => {
    expect(shell(`${COMMAND} encode hex /dev/zero | head -c 4`)).toMatchObject({
      status: 0,
      stdout: '0000',
      stderr: '',
    });
  });

  it.skipIf(!existsSync('/dev/full'))('reports a full disk', () => {
    expect(shell(`${COMMAND} random > /dev/full`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^[^\n]*no space[^\n]*\n$/),
    });
  });

  it('leaves no file when it is interrupted', async () => {
    const path = folder();
    const child = spawn(process.execPath, [MAIN, 'encode', 'hex', '-o', path('out')]);
    await new Promise((resolve) => child.stdin.write(Buffer.alloc(1 << 20), resolve));
    await vi.waitFor(() => expect(readdirSync(path())).toHaveLength(1), PATIENT);
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
    expect(readdirSync(path())).toEqual([]);
  });

  it.skipIf(process.platform !== 'linux')('streams more than it holds', () => {
    const report = `--import 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))'`;
    const command = `'${process.execPath}' ${report} '${MAIN}'`;
    const { stdout, stderr } = shell(
      `head -c 160000000 /dev/zero | ${command} encode base64 | ${command} decode base64 | wc -c`,
    );
    expect(stdout).toBe('160000000\n');
    expect(
      stderr
        .trim()
        .split('\n')
        .map((kib) => kib * 1024 < 150e6),
    ).toEqual([true, true]);
  });
});

describe.skipIf(whyNoTerminal())('a terminal', () => {
  it('does not echo shares', async () => {
    const terminal = onTerminal(`${COMMAND} combine`);
    await terminal.shows(/Share 1/);
    terminal.type(`${grouped(SHARE_A)}\r`);
    await terminal.shows(/Share 2/);
    terminal.type(`${SHARE_C}\r`);
    const { status, screen } = await terminal.end();
    expect(status).toBe(0);
    expect(screen).toContain(SEED);
    expect(screen).not.toContain('ms12');
  });

  it('shows progress, and clears it', async () => {
    const stop = folder()('stop');
    const source = `until [ -e '${stop}' ]; do head -c 65536 /dev/zero; sleep 0.05; done`;
    const terminal = onTerminal(`${source} | ${COMMAND} encode hex > /dev/null`);
    await terminal.shows(/B\/s/).finally(() => shell(`touch '${stop}'`));
    expect((await terminal.end()).screen.endsWith('\r\x1b[K')).toBe(true);
  });
});
