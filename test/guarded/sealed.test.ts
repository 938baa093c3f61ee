import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { nodeArguments } from '../secret/support.ts';
import { parseSmaps } from './smaps.ts';

/** The secret, and every writable mapping of a child that holds it idle after some loans. */
async function idleChild(memory, length) {
  const body = `
    const { readSync, writeSync } = await import('node:fs');
    globalThis.secret = Secret.random(${length}, { memory: ${memory}() });
    secret.edit((view) => view.reverse());
    secret.use((view) => writeSync(1, view));
    writeSync(2, 'idle');
    readSync(0, Buffer.alloc(1));`;
  const child = spawn(process.execPath, nodeArguments(body));
  try {
    const [[plain], [state]] = await Promise.all([once(child.stdout, 'data'), once(child.stderr, 'data')]);
    expect(`${state}`).toBe('idle');
    const file = openSync(`/proc/${child.pid}/mem`, 'r');
    const regions = parseSmaps(readFileSync(`/proc/${child.pid}/smaps`, 'latin1'))
      .filter(({ access, flags }) => access.startsWith('rw') || flags.includes('lo'))
      .map(({ start, end, access, flags }) => {
        const bytes = Buffer.alloc(end - start);
        readSync(file, bytes, 0, bytes.length, BigInt(start));
        return { bytes, access, locked: flags.includes('lo') };
      });
    closeSync(file);
    return { plain, regions };
  } finally {
    child.kill();
  }
}

/** How many regions hold the first or the last 16 bytes of `value`. */
const holders = (regions, value) =>
  regions.filter(({ bytes }) => bytes.includes(value.subarray(0, 16)) || bytes.includes(value.subarray(-16)))
    .length;

describe.runIf(process.platform === 'linux')('an idle sealed secret', () => {
  it.each([32, 1000])('of %i bytes leaves no plaintext, keystream or copy of its key', async (length) => {
    const { plain, regions } = await idleChild('sealedMemory', length);
    const lockedWith = (access) => regions.find((region) => region.locked && region.access === access).bytes;
    const ciphertext = lockedWith('rw-').subarray(0, length);
    const keystream = plain.map((byte, index) => byte ^ ciphertext[index]);
    const key = lockedWith('---').subarray(-32);
    expect([plain, keystream, key].map((value) => holders(regions, value))).toEqual([0, 0, 1]);
  });

  it('differs from a locked one, which the same search finds', async () => {
    const { plain, regions } = await idleChild('lockedMemory', 32);
    expect(holders(regions, plain)).toBeGreaterThan(0);
  });
});
