// The project in which the tarball is installed, and ways to run and bundle code there.

import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { inject } from 'vitest';

export const folder = inject('folder');

export const manifest = JSON.parse(readFileSync(join(folder, 'node_modules/hardbytes/package.json'), 'utf8'));

/** Taken from the package, so that a new path fails until the suite has checks for it. */
export const PATHS = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => `hardbytes${path.slice(1)}`);
export const SERVER_PATHS = ['hardbytes/guarded', 'hardbytes/io', 'hardbytes/parallel'];
export const PORTABLE_PATHS = PATHS.filter((path) => !SERVER_PATHS.includes(path));

/** Writes a file in the project and gives its path. */
export function write(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

// No engine is to look for updates, report a crash or keep a cache elsewhere.
const env = {
  ...process.env,
  DENO_DIR: join(folder, '.deno'),
  DENO_NO_UPDATE_CHECK: '1',
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0',
  DO_NOT_TRACK: '1',
  NO_COLOR: '1',
};

/** Runs a program in the project. `status` is the signal, if one ended it. */
export const execute = (file, args, input = '') =>
  new Promise((resolve) => {
    const options = { cwd: folder, env, timeout: 200_000, killSignal: 'SIGKILL' };
    const child = execFile(file, args, options, (error, stdout, stderr) =>
      resolve({ status: error ? (error.signal ?? error.code) : 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });

/** The output of a program that must succeed. */
export async function outputOf(file, args, input) {
  const { status, stdout, stderr } = await execute(file, args, input);
  if (status !== 0) throw new Error(`${file} ended with ${status}\n${stderr}${stdout}`);
  return stdout;
}

/** Bundles `contents` as a module of the project, by default for a browser. */
export async function bundle(contents, options) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: folder },
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'silent',
    ...options,
  });
  return outputFiles[0].text;
}
