// What the proof needs of the machine. Each check gives the reason why it cannot run here, or undefined.

import { spawn, spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';

/** The Node binary that the children run on. */
export const DEFAULT_NODE: string = process.env.HARDBYTES_RESIDUE_NODE ?? process.execPath;

/** Whether this process may read the memory of a child of its own. */
export function whyNoScan(): string | undefined {
  if (process.platform !== 'linux') return 'reading the memory of a child needs /proc, which only Linux has';
  const child = spawn(process.execPath, ['-e', 'process.stdin.resume()'], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  try {
    for (const file of ['smaps', 'pagemap', 'mem']) closeSync(openSync(`/proc/${child.pid}/${file}`, 'r'));
    return undefined;
  } catch (error) {
    return `this system does not let a process read the memory of its child (${(error as NodeJS.ErrnoException).code})`;
  } finally {
    child.kill();
  }
}

/** Whether util-linux's `script` is there to give a child a terminal. */
export function whyNoTerminal(): string | undefined {
  const { stdout } = spawnSync('script', ['--version'], { encoding: 'utf8' });
  return stdout?.includes('util-linux') ? undefined : 'script (util-linux) is not installed';
}

/** The version of the binary `node`, such as `20.19.0`. */
export function versionOf(node: string): string {
  const { stdout, error } = spawnSync(node, ['--version'], { encoding: 'utf8' });
  if (error) throw error;
  return stdout.trim().slice(1);
}

/** Whether one child may attach to another. Yama's first two levels of restriction leave that to root. */
export function mayTraceSiblings(): boolean {
  const setting = '/proc/sys/kernel/yama/ptrace_scope';
  const scope = existsSync(setting) ? Number(readFileSync(setting, 'utf8')) : 0;
  return scope === 0 || (scope < 3 && process.getuid?.() === 0);
}
