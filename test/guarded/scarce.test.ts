// A system that grants a protection to some pages and not to others, as Windows does with its dump exclusion.

import { expect, it, vi } from 'vitest';
import { guardedMemory, lockedMemory, sealedMemory } from '../../src/guarded/index.ts';
import { system } from '../../src/guarded/system.ts';
import { Secret } from '../../src/secret/index.ts';

const { platform } = system();
const { secure } = platform;
let noDump = true;
platform.secure = (...args) => ({ ...secure(...args), noDump });
platform.required = { locked: 'a remedy' };

const make = (memory, length = 32) => Secret.random(length, { memory: memory() });

it('grants strict memory without a protection that is not required, and says so', () => {
  noDump = false;
  for (const memory of [lockedMemory, guardedMemory, sealedMemory]) {
    expect(make(memory).protections, memory.name).toMatchObject({ locked: true, noDump: false });
  }
});

it('claims nothing for a sealed secret that its sealing key lacks', () => {
  noDump = false;
  make(sealedMemory);
  noDump = true;
  expect(make(lockedMemory, 5000).protections.noDump).toBe(true);
  expect(make(sealedMemory, 5000).protections.noDump).toBe(false);
});

it('never backs a secret up in pages that have less protection', () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  noDump = true;
  const key = make(lockedMemory, 5000);
  key.use(() => {});
  expect(warn).not.toHaveBeenCalled();
  noDump = false;
  key.use(() => {});
  expect(warn.mock.calls[0][1].code).toBe('HARDBYTES_UNBACKED_LOAN');
});
