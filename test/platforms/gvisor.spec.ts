// gVisor, the sandbox of Cloud Run and GKE Sandbox.

import { expect, it } from 'vitest';
import { imported } from '../runtimes/engines.ts';
import { outputOf, PATHS, write } from '../runtimes/packed.ts';
import { describeSuite } from '../runtimes/report.ts';

const SANDBOX = [
  ...(process.getuid() === 0 ? [] : ['--rootless']),
  ...['--network=none', '--ignore-cgroups', 'do', process.execPath],
];

describeSuite([
  { name: 'gVisor', column: 'gVisor', start: () => imported('runsc', SANDBOX, PATHS), backend: 'simd' },
]);

async function inSandbox(body) {
  const source = `import { execFile, execFileSync } from 'node:child_process';
    import { promisify } from 'node:util';
    import { guardedMemory, lockedMemory, sealedMemory } from 'hardbytes/guarded';
    import { pinnedMemory, Secret } from 'hardbytes/secret';
    import koffi from 'koffi';
    const memories = [lockedMemory(), guardedMemory(), sealedMemory()];
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  return JSON.parse(await outputOf('runsc', [...SANDBOX, write('gvisor.js', source)]));
}

it('spawns children while secrets are idle or on loan, and keeps the secrets', async () => {
  const found = await inSandbox(`return Promise.all(memories.map(async (memory) => {
    const key = Secret.fromText('key', { memory });
    const lent = key.use((input) => execFileSync('cat', { input, encoding: 'utf8' }));
    const { stdout } = await promisify(execFile)('echo', ['idle']);
    return [key.protections.wipeOnFork, lent, stdout, key.exposeText()];
  }));`);
  expect(found).toEqual(Array(3).fill([true, 'key', 'idle\n', 'key']));
});

it('gives a forked child no key, where pinned memory gives it one', async () => {
  // The child runs only strlen on the key, and exits with the result. Without the page it ends on a signal.
  const [pinned, ...others] = await inSandbox(`const libc = koffi.load(null);
    const clone = libc.func('int clone(void *run, void *stack, int signal, void *argument)');
    const wait = libc.func('int waitpid(int pid, _Out_ int *status, int options)');
    const [stack, SIGCHLD] = [koffi.alloc('char', 65536) + 65536n, 17];
    // Node's own handler of SIGSEGV cannot run in a child that has no heap.
    libc.func('void *signal(int number, void *handler)')(11, null);
    return [pinnedMemory(), ...memories].map((memory) =>
      Secret.from(Uint8Array.of(7, 7, 7, 0), { memory }).use((view) => {
        const status = [-1];
        wait(clone(libc.symbol('strlen'), stack, SIGCHLD, view), status, 0);
        return status[0] & 0x7f ? 'signal ' + (status[0] & 0x7f) : 'length ' + (status[0] >> 8);
      }));`);
  expect(pinned).toBe('length 3');
  expect(others).toEqual(Array(3).fill(expect.stringMatching(/^(signal 11|length 0)$/)));
});
