import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';

export const WALLET = join(import.meta.dirname, 'wallet.js');

export const MANUAL = readFileSync('docs/guides/migrate.md', 'utf8');

const run = (program) => JSON.parse(execFileSync(process.execPath, [program], { encoding: 'utf8' }));

/** Checks that `program`, a form of the wallet, computes what the wallet does on the real package, and on ours. */
export function expectMoved(program) {
  const original = run(WALLET);
  expect(Object.values(original.errors), 'the control, on the real package').not.toContain('HardbytesError');
  const { values, errors } = run(program);
  expect(values).toEqual(original.values);
  expect(errors).toEqual(Object.fromEntries(Object.keys(errors).map((name) => [name, 'HardbytesError'])));
}
