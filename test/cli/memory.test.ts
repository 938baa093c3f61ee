// Which runs lock their memory, and what becomes of it.

import { existsSync, readFileSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Arguments } from '../../src/cli/arguments.ts';
import { processHost } from '../../src/cli/host.ts';
import { Session } from '../../src/cli/session.ts';
import { lockedMemory } from '../../src/guarded/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { cli, ON_TERMINAL, SEED } from './support.ts';

const probe = Secret.random(1, { memory: lockedMemory({ bestEffort: true }) });
const canLock = probe.protections.locked;
probe.wipe();

it.each([
  ...[
    'random',
    'keygen',
    'pubkey',
    'sign -k -',
    'split -k 2 -n 2',
    'combine',
    'inspect',
    'repair',
    'hmac sha256',
    'decrypt',
  ].map((line) => [line, true]),
  ...['decode wif', 'decode hex --to bip39', 'decode hex --variable KEY', 'encode bech32 -p nsec'].map(
    (line) => [line, true],
  ),
  ...['hash sha256', 'verify', 'convert', 'encode base64', 'decode hex'].map((line) => [line, false]),
])('`%s` locks its memory: %s', async (line, locks) => {
  const spy = vi.spyOn(Session.prototype, 'lockMemory');
  onTestFinished(() => spy.mockRestore());
  await cli(line, SEED);
  expect(spy.mock.calls.length > 0).toBe(locks);
});

it('locks its memory for whatever is typed unseen', async () => {
  const spy = vi.spyOn(Session.prototype, 'lockMemory');
  onTestFinished(() => spy.mockRestore());
  expect((await cli('decode hex --to hex', '', { ...ON_TERMINAL, typed: [SEED] })).out).toBe(`${SEED}\n`);
  expect(spy).toHaveBeenCalled();
});

it.skipIf(!canLock || !existsSync('/proc/self/status'))(
  'has the system lock its pieces, and revokes them at the end',
  async () => {
    const lockedKiB = () => Number(readFileSync('/proc/self/status', 'utf8').match(/VmLck:\s*(\d+)/)[1]);
    const session = new Session(processHost(), new Arguments([], {}));
    const before = lockedKiB();
    const pinned = session.allocate(0x8000).fill(1);
    expect(lockedKiB()).toBe(before);
    await session.lockMemory();
    const locked = session.allocate(0x8000).fill(1);
    expect(lockedKiB()).toBeGreaterThanOrEqual(before + 32);
    session.end();
    expect([pinned.includes(1), locked.length]).toEqual([false, 0]);
  },
);
