import { spawnSync } from 'node:child_process';
import { describe } from 'vitest';
import { guardedMemory, lockedMemory, sealedMemory } from '../../src/guarded/index.ts';
import { pinnedMemory } from '../../src/secret/index.ts';

/** Runs the tests in `body` once for each kind of memory. Only Linux is sure to grant every protection. */
export function inEveryMemory(name, body) {
  const bestEffort = process.platform !== 'linux';
  describe.each([
    ['pinned', pinnedMemory()],
    ['locked', lockedMemory({ bestEffort })],
    ['guarded', guardedMemory({ bestEffort })],
    ['trapping', guardedMemory({ bestEffort, trapWrites: true })],
    ['sealed', sealedMemory({ bestEffort })],
  ])(`${name} [%s]`, (_, memory) => body({ memory }));
}

export const contents = (secret) => secret.use((view) => [...view]);

/** Moves a buffer's memory to a new owner, in a way that Node 20 has for every buffer. Resolves to the new view. */
export async function transferAway(view) {
  const stream = new ReadableStream({ type: 'bytes', start: (controller) => controller.enqueue(view) });
  return (await stream.getReader().read()).value;
}

/** The arguments that make Node run `body` as a module, with the built package in scope. */
export const nodeArguments = (body, before = '') => [
  '--expose-gc',
  '--input-type=module',
  '--eval',
  `import assert from 'node:assert/strict';
  ${before}
  const { Secret, pinnedMemory } = await import('hardbytes/secret');
  const { guardedMemory, lockedMemory, sealedMemory } = await import('hardbytes/guarded');
  const report = (value) => console.log(JSON.stringify(value));
  const collect = async () => {
    for (let i = 0; i < 5; i++) { gc(); await new Promise((resolve) => setTimeout(resolve, 2)); }
  };
  ${body}`,
];

/** Runs `body` in a child process, after `before` and under the command `wrapper`. */
export function spawnChild(body, { before = '', wrapper = [] } = {}) {
  const [command, ...rest] = [...wrapper, process.execPath, ...nodeArguments(body, before)];
  return spawnSync(command, rest, { encoding: 'utf8' });
}

/** What `body` passes to `report`. A child that fails, fails the test. */
export function inChild(body, options) {
  const { status, signal, stdout, stderr } = spawnChild(body, options);
  if (status !== 0) throw new Error(`the child ended with ${signal ?? status}: ${stderr}`);
  return JSON.parse(stdout);
}
