// A call may start with any amount of stack left. Whether it fails or not, no copy of the key may outlive it.

import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { hex } from '../../src/codecs/index.ts';
import { readSecret, writeSecret } from '../../src/io/index.ts';
import { pinnedMemory, Secret } from '../../src/secret/index.ts';
import { allocatorOf, defineMemory } from '../../src/secret/memory.ts';
import { scratchIsClean } from '../support/index.ts';
import { fileOf, KEY, KEY_HEX, scratchFolder } from './support.ts';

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

/** Fills the stack, and runs `call` in each frame on the way back until it has worked some times. */
function atEveryDepth(call) {
  const results = [];
  const errors = [];
  (function descend() {
    try {
      descend();
    } catch {}
    if (results.length === 5) return;
    try {
      const result = call();
      results[results.length] = result;
    } catch (error) {
      errors[errors.length] = error;
    }
  })();
  expect(errors.length).toBeGreaterThan(0);
  expect(errors.filter((error) => !(error instanceof RangeError))).toEqual([]);
  expect(scratchIsClean()).toBe(true);
  return results;
}

it.each([
  ['a key under a comment', `# key\n"0x${KEY_HEX}"`, { codec: hex }],
  ['a variable', `A=${KEY_HEX}`, { variable: 'A', codec: hex }],
  ['a password', `${KEY_HEX}\n`, { text: true }],
])('reading %s leaves only its results', (_, text, options) => {
  const path = fileOf(text);
  const { memory, countLive } = watchedMemory();
  const results = atEveryDepth(() => readSecret(path, { ...options, memory }));
  expect(countLive()).toBe(5);
  for (const secret of results) {
    expect(secret.equals(options.codec ? KEY : Buffer.from(KEY_HEX))).toBe(true);
    secret.wipe();
  }
  expect(countLive()).toBe(0);
});

it('writing leaves the key free, and no text or temporary file', () => {
  const path = scratchFolder();
  const { memory, countLive } = watchedMemory();
  const key = Secret.from(KEY, { memory });
  const target = path('key');
  atEveryDepth(() => writeSecret(target, key, { codec: hex, overwrite: true }));
  expect(countLive()).toBe(1);
  expect(readdirSync(path())).toEqual(['key']);
  key.borrow({ write: true }).release();
  expect(key.equals(KEY)).toBe(true);
});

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
