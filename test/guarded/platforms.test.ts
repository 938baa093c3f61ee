// Other systems are tried against stand-ins for their libraries. That checks our calls, and not the systems.

import koffi from 'koffi';
import { describe, expect, it } from 'vitest';
import { guardedMemory, lockedMemory, sealedMemory } from '../../src/guarded/index.ts';
import { freebsd, linux, macos } from '../../src/guarded/posix.ts';
import { openSystem } from '../../src/guarded/system.ts';
import { windows } from '../../src/guarded/windows.ts';
import { inChild } from '../secret/support.ts';
import { expectError } from '../support/index.ts';
import { library } from './stand-in.ts';

const ALL = { locked: true, noDump: true, wipeOnFork: true };

describe('macOS', () => {
  const MAC = {
    mmap: 0x4000,
    mprotect: 0,
    munmap: 0,
    getpagesize: 16384,
    mlock: 0,
    minherit: 0,
    getrlimit: 0,
  };

  it('maps private anonymous pages, and sees MAP_FAILED', () => {
    const calls = [];
    expect(macos(library(MAC, calls)).map(16384)).toBe(0x4000n);
    expect(calls).toContainEqual(['mmap', null, 16384, 0, 0x1002, -1, 0]);
    expect(macos(library({ ...MAC, mmap: 2n ** 64n - 1n })).map(16384)).toBeUndefined();
  });

  it('claims noDump only while core dumps are off', () => {
    const dumping = (_, limits) => limits.fill(1n) && 0;
    expect(macos(library(MAC)).secure(0x4000n, 16384)).toEqual(ALL);
    expect(macos(library({ ...MAC, getrlimit: dumping })).secure(0x4000n, 16384)).toEqual({
      ...ALL,
      noDump: false,
    });
  });
});

const POSIX = { mmap: 0x4000, mprotect: 0, munmap: 0, getpagesize: 4096, mlock: 0, minherit: 0, madvise: 0 };

it('FreeBSD gets MADV_NOCORE and INHERIT_NONE', () => {
  const calls = [];
  const platform = freebsd(library(POSIX, calls));
  expect(platform.secure(platform.map(4096), 4096)).toEqual(ALL);
  expect(calls.slice(1)).toEqual([
    ['mmap', null, 4096, 0, 0x1002, -1, 0],
    ['madvise', 0x4000n, 4096, 8],
    ['minherit', 0x4000n, 4096, 2],
    ['mlock', 0x4000n, 4096],
  ]);
});

it.each([
  ['Linux', [], [16, 18], true],
  ['gVisor', [18], [16, 18, 10], true],
  ['a sandbox that refuses both', [18, 10], [16, 18, 10], false],
])('%s is asked for MADV_DONTFORK only after MADV_WIPEONFORK', (_, refused, asked, wipeOnFork) => {
  const calls = [];
  const madvise = (_address, _size, advice) => -refused.includes(advice) | 0;
  expect(linux(library({ ...POSIX, madvise }, calls)).secure(0x4000n, 4096)).toEqual({ ...ALL, wipeOnFork });
  expect(calls.filter(([name]) => name === 'madvise').map((call) => call[3])).toEqual(asked);
});

describe('Windows', () => {
  const OLD = {
    VirtualAlloc: 0x10000,
    VirtualProtect: 1,
    VirtualLock: 1,
    VirtualUnlock: 1,
    VirtualFree: 1,
    GetProcessWorkingSetSize: (_, least, most) => least.fill(100) && most.fill(200) && 1,
    SetProcessWorkingSetSize: 1,
  };
  const WIN = { ...OLD, WerRegisterExcludedMemoryBlock: 0, WerUnregisterExcludedMemoryBlock: 0 };

  it('grows the working set when a lock is refused, and undoes everything at the end', () => {
    const calls = [];
    const grown = () => Number(calls.some(([name]) => name === 'SetProcessWorkingSetSize'));
    const platform = windows(library({ ...WIN, VirtualLock: grown }, calls));
    expect(platform.secure(0x11000n, 4096, false)).toEqual(ALL);
    expect(calls).toContainEqual(['SetProcessWorkingSetSize', -1, 4196, 4296]);
    platform.unmap(0x10000n, 12288, 0x11000n);
    expect(calls.slice(-2)).toEqual([
      ['WerUnregisterExcludedMemoryBlock', 0x11000n],
      ['VirtualFree', 0x10000n, 0, 0x8000],
    ]);
  });

  it('keeps its lock on a system where no-access unlocks a page', () => {
    let locked = false;
    const platform = windows(
      library({
        ...WIN,
        VirtualLock() {
          locked = true;
          return 1;
        },
        VirtualUnlock: () => Number(locked),
        VirtualProtect(_address, _size, protection) {
          locked &&= protection !== 1;
          return 1;
        },
      }),
    );
    expect(platform.secure(0x11000n, 4096, true)).toEqual(ALL);
    for (const access of ['idle', 'read', 'write']) platform.protect(0x11000n, 4096, access);
    expect(locked).toBe(true);
    expect(Object.keys(platform.required)).toEqual(['locked']);
  });

  it('claims nothing that was refused, is missing or did not last', () => {
    const secure = (answers) => windows(library(answers)).secure(0x11000n, 4096, true);
    expect(secure(WIN)).toEqual(ALL);
    expect(secure(OLD)).toEqual({ ...ALL, noDump: false });
    expect(secure({ ...WIN, VirtualLock: 0 })).toEqual({ ...ALL, locked: false });
    expect(secure({ ...WIN, VirtualUnlock: 0 })).toEqual({ ...ALL, locked: false });
    const neverCloses = (_address, _size, protection) => Number(protection !== 2);
    expect(secure({ ...WIN, VirtualProtect: neverCloses })).toEqual({ ...ALL, locked: false });
    expect(windows(library({ ...WIN, VirtualAlloc: 0 })).map(4096)).toBeUndefined();
  });
});

it('fails the self-check where views are refused or are copies, and on an unknown system', () => {
  const open = (view) => () => openSystem(process.platform, () => ({ load: koffi.load, view }));
  const refuse = () => {
    throw new Error('external buffers are not allowed');
  };
  expect(open(koffi.view)().platform.pageSize).toBeGreaterThanOrEqual(4096);
  for (const view of [refuse, (address, length) => koffi.view(address, length).slice(0)]) {
    expect(expectError(open(view), 'protection-unavailable').message).toContain('self-check');
  }
  expectError(() => openSystem('aix', () => koffi), 'protection-unavailable');
});

it('loads koffi only when a protected memory is asked for', () => {
  const body = `
    const loaded = () => process.report.getReport().sharedObjects.some((path) => path.includes('koffi'));
    Secret.random(32).use(() => {});
    const before = loaded();
    lockedMemory();
    report([before, loaded()]);`;
  expect(inChild(body)).toEqual([false, true]);
});

it('names koffi when it is missing, and with bestEffort says that little was granted', () => {
  const before = `
    import Module from 'node:module';
    const { require } = Module.prototype;
    Module.prototype.require = function (name) { return require.call(this, name === 'koffi' ? './absent' : name); };`;
  const body = `report([lockedMemory, guardedMemory, sealedMemory].map((memory) => {
    assert.throws(memory, { code: 'protection-unavailable', message: /npm install koffi/ });
    const secret = Secret.fromText('key', { memory: memory({ bestEffort: true }) });
    return [secret.exposeText(), ...Object.keys(secret.protections).filter((name) => secret.protections[name])];
  }));`;
  expect(inChild(body, { before })).toEqual([
    ['key', 'revocable'],
    ['key', 'revocable'],
    ['key', 'sealed', 'revocable'],
  ]);
});

it('refuses unknown options', () => {
  expectError(() => lockedMemory({ trapWrites: true }), 'invalid-argument');
  expectError(() => sealedMemory({ bestEffort: 'yes' }), 'invalid-argument');
  expectError(() => guardedMemory({ trapwrites: true }), 'invalid-argument');
});
