import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** The arguments that make Node run an example, against the built package. */
export const exampleArguments = (name, ...args) => ['--import', 'tsx', `examples/${name}.ts`, ...args];

export const runExample = (...args) =>
  spawnSync(process.execPath, exampleArguments(...args), { encoding: 'utf8', timeout: 60_000 });

/** Gives paths in a folder that is removed after the tests. */
export function temporaryPaths() {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-example-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name) => join(folder, name);
}
