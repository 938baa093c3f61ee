import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../../src/cli/run.ts';
import { HardbytesError } from '../../src/core/errors.ts';

/**
 * Runs the `hardbytes` command in this process on `input`, and returns its output. The failure that it prints is thrown
 * again: as a `HardbytesError`, unless it was an internal one. An argument `FILE` names a file that holds `input`,
 * and one that is a name in `files` a file that holds those bytes.
 */
export async function runCommand(
  argv: readonly string[],
  input: string | Uint8Array,
  files: Readonly<Record<string, string | Uint8Array>> = {},
): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-command-'));
  const paths = ['in', 'out', 'err'].map((name) => join(folder, name));
  writeFileSync(paths[0], input);
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  const pathOf = (word: string): string =>
    word === 'FILE' ? paths[0] : Object.hasOwn(files, word) ? join(folder, word) : word;
  const [stdin, stdout, stderr] = paths.map((path, i) => openSync(path, i === 0 ? 'r' : 'w'));
  try {
    const status = await run([...argv.map(pathOf), '--json'], {
      stdin,
      stdout,
      stderr,
      env: {},
      columns: () => undefined,
      prompt: () => Promise.reject(new Error('there is no terminal to ask on')),
    });
    const output = readFileSync(paths[1], 'utf8');
    if (status === 0) return output;
    const { code, message, position } = JSON.parse(readFileSync(paths[2], 'utf8')).error;
    // A check of a list reports on each file, and then fails.
    if (output !== '' && !argv.includes('--check'))
      throw new Error('the command failed after it had written output');
    throw code === 'internal' ? new Error(message) : new HardbytesError(code, message, position);
  } finally {
    for (const fd of [stdin, stdout, stderr]) closeSync(fd);
    rmSync(folder, { recursive: true });
  }
}
