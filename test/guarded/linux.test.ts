import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { inChild, spawnChild } from '../secret/support.ts';
import { INSPECT } from './smaps.ts';

const run = (body, wrapper) => inChild(body, { before: INSPECT, wrapper });
const NONE = {
  locked: false,
  noDump: false,
  wipeOnFork: false,
  guarded: false,
  trapWrites: false,
  sealed: false,
};
const LOCKED = { ...NONE, locked: true, noDump: true, wipeOnFork: true, revocable: true };

/** Runs a command that may lock only this much. Root also gives up the capability that would lift the limit. */
const limitedTo = (KiB) => [
  ...(process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-ipc_lock', '--inh-caps=-ipc_lock'] : []),
  'prlimit',
  `--memlock=${KiB * 1024}`,
];
const canLimit = spawnSync(limitedTo(64)[0], [...limitedTo(64).slice(1), 'true']).status === 0;

describe.runIf(process.platform === 'linux')('on Linux', () => {
  it.each([
    ['pinnedMemory()', { ...NONE, revocable: true }],
    ['lockedMemory()', LOCKED],
    ['guardedMemory()', { ...LOCKED, guarded: true }],
    ['guardedMemory({ trapWrites: true })', { ...LOCKED, guarded: true, trapWrites: true }],
    ['sealedMemory()', { ...LOCKED, sealed: true }],
  ])('the kernel agrees with the protections of %s', (memory, expected) => {
    const found = run(`report([32, 10000].map((length) => {
      const secret = Secret.random(length, { memory: ${memory} });
      const { flags } = secret.use((view) => mapAt(addressOf(view) + length - 1));
      return [secret.protections, ['lo', 'dd', 'wf'].map((flag) => flags.includes(flag))];
    }));`);
    const row = [expected, [expected.locked, expected.noDump, expected.wipeOnFork]];
    expect(found).toEqual([row, row]);
  });

  it.each([
    [false, 'rw-'],
    [true, 'r--'],
  ])('opens guarded pages only on loan, flush against a guard (trapWrites: %s)', (trapWrites, reading) => {
    const found = run(`
      const secret = Secret.random(33, { memory: guardedMemory({ trapWrites: ${trapWrites} }) });
      const at = secret.use(addressOf);
      const around = () => [mapAt(at).start - 1, at + 32, at + 33].map((address) => mapAt(address).access);
      report([secret.use(around), secret.edit(around), mapAt(at).access, mapAt(at).flags.includes('lo')]);`);
    expect(found).toEqual([['---', reading, '---'], ['---', 'rw-', '---'], '---', true]);
  });

  it('stops the process at a stray write only with trapWrites', () => {
    const write = (options) =>
      spawnChild(`Secret.random(32, { memory: guardedMemory(${options}) }).use((view) => view.fill(1));`, {
        wrapper: ['sh', '-c', 'ulimit -c 0; exec "$@"', 'sh'],
      });
    expect(write('').status).toBe(0);
    expect(write('{ trapWrites: true }').signal).toBe('SIGSEGV');
  });

  it('wipes a guarded secret whose canary was spoiled', () => {
    const found = run(`
      const secret = Secret.random(32, { memory: guardedMemory() });
      const underflow = (view) => { new Uint8Array(koffi.view(BigInt(addressOf(view) - 1), 1))[0] ^= 1; };
      assert.throws(() => secret.edit(underflow), { code: 'corrupted' });
      report([secret.wiped, lockedKiB()]);`);
    expect(found).toEqual([true, 0]);
  });

  it('shows a forked child zeros, where pinned memory shows it the key', () => {
    // V8's heap is not inherited, so the child runs only strlen on the key, and exits with the result.
    const found = run(`
      const clone = libc.func('int clone(void *run, void *stack, int signal, void *argument)');
      const wait = libc.func('int waitpid(int pid, _Out_ int *status, int options)');
      const [stack, SIGCHLD] = [koffi.alloc('char', 65536) + 65536n, 17];
      report([pinnedMemory(), lockedMemory(), guardedMemory()].map((memory) =>
        Secret.from(Uint8Array.of(7, 7, 7, 0), { memory }).use((view) => {
          const status = [-1];
          wait(clone(libc.symbol('strlen'), stack, SIGCHLD, view), status, 0);
          return status[0];
        })));`);
    expect(found).toEqual([3 << 8, 0, 0]);
  });

  it('locks at most 1 MiB for 10,000 keys, keeps them apart, and gives the pages back', () => {
    const [held, left, page] = run(`
      const memory = lockedMemory();
      const make = (id) => Secret.create(32, (view) => new Uint32Array(view.buffer).fill(id), { memory });
      const keys = Array.from({ length: 10000 }, (_, id) => make(id));
      for (let id = 0; id < 10000; id += 3) keys[id].wipe();
      for (let id = 0; id < 10000; id += 3) keys[id] = make(id);
      const held = lockedKiB();
      for (const [id, key] of keys.entries()) {
        assert(new Uint32Array(key.expose().buffer).every((word) => word === id));
        key.wipe();
      }
      report([held, lockedKiB(), libc.func('int getpagesize()')() / 1024]);`);
    expect(held).toBeGreaterThan(312);
    expect(held).toBeLessThanOrEqual(312 + page);
    expect(left).toBe(page);
  });

  it.runIf(canLimit)('fits 1,000 keys in an unprivileged 64 KiB, then names the fix', () => {
    const found = run(
      `const keys = [];
      const memory = lockedMemory();
      let error;
      try { while (keys.length < 5000) keys.push(Secret.random(32, { memory })); } catch (caught) { error = caught; }
      const lesser = Secret.random(32, { memory: lockedMemory({ bestEffort: true }) });
      const { flags } = lesser.use((view) => mapAt(addressOf(view)));
      assert.throws(() => Secret.random(32, { memory }), { code: 'protection-unavailable' });
      assert.throws(() => keys[0].append(new Uint8Array(99)), { code: 'protection-unavailable' });
      assert.equal(keys[0].expose().length, 32);
      keys[1].wipe();
      assert(Secret.random(32, { memory }).protections.locked);
      report([keys.length, error.message, lesser.protections, flags.includes('lo')]);`,
      limitedTo(64),
    );
    expect(found).toEqual([2048, expect.stringContaining('ulimit -l'), { ...LOCKED, locked: false }, false]);
  });

  it.runIf(canLimit)('leaks nothing from a refusal, and keeps the other protections with bestEffort', () => {
    const found = run(
      `const memories = [lockedMemory, guardedMemory, sealedMemory];
      for (const memory of memories) {
        assert.throws(() => Secret.random(32, { memory: memory() }), { code: 'protection-unavailable' });
      }
      const made = (memory) => Secret.random(32, { memory: memory({ bestEffort: true }) }).protections;
      report([ours().length, ...memories.map(made)]);`,
      limitedTo(0),
    );
    const lesser = { ...LOCKED, locked: false };
    expect(found).toEqual([0, lesser, { ...lesser, guarded: true }, { ...lesser, sealed: true }]);
  });

  it('refuses more guarded secrets than the kernel could map', () => {
    const found = run(`
      const memory = guardedMemory({ bestEffort: true });
      const keys = Array.from({ length: 16385 }, () => Secret.random(1, { memory }));
      assert.throws(() => Secret.random(1, { memory: guardedMemory() }), /16384 guarded secrets/);
      const last = keys.slice(-2).map((key) => key.protections.guarded);
      keys[0].wipe();
      report([...last, Secret.random(1, { memory }).protections.guarded]);`);
    expect(found).toEqual([true, false, true]);
  });

  // HARDBYTES_CYCLES=1000000 runs the slow memories as long as the first.
  const cycles = Number(process.env.HARDBYTES_CYCLES ?? 5000);
  it.each([
    ['lockedMemory', 1_000_000],
    ['guardedMemory', cycles],
    ['sealedMemory', cycles],
  ])('leaks no mapping or locked page from %s in %i cycles', { timeout: 600_000 }, (memory, count) => {
    const [before, after, control] = run(`
      const [memory, bytes] = [${memory}(), new Uint8Array(32)];
      const state = () => [lockedKiB(), ours().reduce((sum, { start, end }) => sum + end - start, 0)];
      Secret.from(bytes, { memory }).wipe();
      const before = state();
      for (let i = 0; i < ${count}; i++) Secret.from(bytes, { memory }).wipe();
      const after = state();
      const kept = Secret.random(70000, { memory });
      report([before, after, state(), kept.length]);`);
    expect(after).toEqual(before);
    expect(control.map((value, index) => value > after[index])).toEqual([true, true]);
  });

  it('unmaps the guard pages too, and the pages of a collected secret', () => {
    const found = run(`
      const at = Secret.random(32, { memory: guardedMemory() }).use(addressOf);
      const wiped = Secret.random(32, { memory: guardedMemory() });
      const { start, end } = wiped.use((view) => mapAt(addressOf(view)));
      const msync = libc.func('int msync(uintptr_t address, size_t size, int flags)');
      const mapped = () => [2 * start - end, start, end].map((page) => msync(page, end - start, 1) === 0);
      const before = mapped();
      wiped.wipe();
      const after = mapped();
      const held = lockedKiB();
      await collect();
      report([before, after, held > 0, lockedKiB()]);`);
    expect(found).toEqual([[true, true, true], [false, false, false], true, 0]);
  });

  it('works in a worker thread, which leaves no page behind', () => {
    const inWorker = `
      import { parentPort } from 'node:worker_threads';
      import { guardedMemory, lockedMemory, sealedMemory } from 'hardbytes/guarded';
      import { Secret } from 'hardbytes/secret';
      globalThis.keys = [lockedMemory, guardedMemory, sealedMemory].map((memory) =>
        Secret.fromText('key', { memory: memory() }));
      parentPort.postMessage(keys.map((key) => [key.exposeText(), key.use((view) => view).length]));
      parentPort.once('message', () => {});`;
    const found = run(`
      const { Worker } = await import('node:worker_threads');
      const { once } = await import('node:events');
      const worker = new Worker(${JSON.stringify(inWorker)}, { eval: true });
      const [seen] = await once(worker, 'message');
      const held = lockedKiB();
      worker.postMessage('end');
      await once(worker, 'exit');
      report([seen, held > 0, lockedKiB(), ours().length]);`);
    expect(found).toEqual([Array(3).fill(['key', 0]), true, 0, 0]);
  });
});
