import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export interface Caps {
  readonly mebibytes: number;
  readonly seconds: number;
}

/**
 * A thread that ends the process when it is resident in too much memory. `ulimit` would count address space, of which
 * WebAssembly and untouched arrays reserve gigabytes.
 */
function watchdog(mebibytes: number): string {
  const watch = `setInterval(() => process.memoryUsage.rss() > ${mebibytes} * 2 ** 20 && process.kill(process.pid, 'SIGKILL'), 5)`;
  return `await new Promise((ready) => {
    const thread = new (process.getBuiltinModule('node:worker_threads').Worker)(${JSON.stringify(watch)}, { eval: true, execArgv: [] });
    thread.on('online', () => setTimeout(() => ready(thread.unref()), 20));
  });`;
}

/** Runs the module `source` in a child with `argument`, and returns what it prints. Throws if it fails or passes a cap. */
export function runCapped(source: string, argument: string, { mebibytes, seconds }: Caps): string {
  const { status, signal, stdout, stderr, error } = spawnSync(
    process.execPath,
    ['--input-type=module', '-', argument],
    {
      cwd: fileURLToPath(new URL('../..', import.meta.url)),
      input: `${watchdog(mebibytes)}\n${source}`,
      encoding: 'utf8',
      timeout: 1000 * seconds,
    },
  );
  if (status === 0) return stdout;
  const lastWords = stderr?.trimEnd().split('\n').at(-1);
  if (signal === 'SIGKILL') throw new Error(`passed the cap of ${mebibytes} MiB ${lastWords}`);
  if (signal === 'SIGTERM') throw new Error(`passed the cap of ${seconds} s ${lastWords}`);
  throw new Error(error?.message ?? stderr.match(/^\w*Error.*/m)?.[0] ?? `ended with ${signal ?? status}`);
}
