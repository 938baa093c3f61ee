import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';

it("compiles right use and refuses misuse, without Node's types", () => {
  const args = ['node_modules/typescript/bin/tsc', '-p', 'test/crypto/types', '--listFiles'];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect(stdout.split('\n').filter((line) => /error TS|@types\/node/.test(line))).toEqual([]);
  expect(stdout).toContain('dist/types/crypto/index.d.ts');
  expect(status).toBe(0);
});
