// Has gdb's gcore dump a child, as the kernel would after a crash, and searches the dump.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Needles } from './needles.ts';
import { mayTraceSiblings } from './platform.ts';
import { type Hit, scanFile } from './scan.ts';

/** Without it, WebAssembly reserves 10 GiB of empty guard pages, which gcore would go through one by one. */
export const CORE_DUMP_FLAGS: readonly string[] = ['--disable-wasm-trap-handler'];

/** Whether gcore is there and may attach to a child of this process. */
export function whyNoCoreDump(): string | undefined {
  if (spawnSync('gcore', ['--version']).error) return 'gcore (gdb) is not installed';
  return mayTraceSiblings() ? undefined : 'kernel.yama.ptrace_scope does not let gcore attach';
}

/** Every piece in a core dump of `pid`, which holds the registers of its threads too. */
export function scanCoreDump(pid: number, needles: Needles): Hit[] {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-core-'));
  try {
    // With no server named, gdb does not go looking for debug symbols on the network.
    const env = { ...process.env, DEBUGINFOD_URLS: '' };
    const { status, stderr } = spawnSync('gcore', ['-o', join(folder, 'core'), `${pid}`], {
      encoding: 'utf8',
      env,
    });
    if (status !== 0) throw new Error(`gcore failed\n${stderr}`);
    return scanFile(join(folder, `core.${pid}`), needles);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
