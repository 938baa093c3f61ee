// A call may fail anywhere, for want of stack or of memory. No copy of the key may outlive it.

import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { hex } from '../../src/codecs/index.ts';
import { readSecret } from '../../src/io/index.ts';
import { pinnedMemory } from '../../src/secret/index.ts';
import { allocatorOf, defineMemory } from '../../src/secret/memory.ts';
import { fileOf, KEY_HEX } from './support.ts';

it.each([
  ['codec', `# key\n"0x${KEY_HEX}"`],
  ['variable', `A=${KEY_HEX}`],
  ['text', `${KEY_HEX}\n`],
  ['write', ''],
  ['control', ''],
])('%s: a stack overflow at any depth leaves no secret and no file', (name, text) => {
  const path = fileOf(text);
  const report = JSON.parse(execFileSync(process.execPath, ['test/io/overflow-sweep.js', name, path]));
  expect(report).toEqual({ thrown: ['RangeError'], worked: 5, left: name === 'control' });
  expect(readdirSync(dirname(path))).toEqual(['key']);
});

/** Pinned memory that remembers who took it. */
function watchedMemory() {
  const owners = [];
  const allocate = allocatorOf(pinnedMemory());
  const memory = defineMemory('pinned', (capacity, owner) => {
    const block = allocate(capacity, owner);
    owners[owners.length] = owner;
    return block;
  });
  return { memory, countLive: () => owners.filter(({ wiped }) => !wiped).length };
}

it('an allocation that fails, whichever it is, leaves nothing', () => {
  const path = fileOf(`A="# keys\\n0x${KEY_HEX}"`);
  const { memory: watched, countLive } = watchedMemory();
  let failures = 0;
  for (let done = false; !done; failures++) {
    let left = failures;
    const memory = defineMemory('pinned', (capacity, owner) => {
      if (left-- === 0) throw new RangeError('no memory');
      return allocatorOf(watched)(capacity, owner);
    });
    try {
      readSecret(path, { variable: 'A', codec: hex, memory }).wipe();
      done = true;
    } catch (error) {
      expect(error.message).toBe('no memory');
    }
    expect(countLive(), `after allocation ${failures}`).toBe(0);
  }
  expect(failures).toBeGreaterThan(5);
});
