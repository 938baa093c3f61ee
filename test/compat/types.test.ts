import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';

it('has declarations that stand in for those of 2.0 and 2.4', () => {
  const command =
    'node_modules/typescript/bin/tsc --ignoreConfig --noEmit --strict --module nodenext --lib es2022,dom';
  const run = spawnSync(process.execPath, [...command.split(' '), 'test/compat/types/usage.ts'], {
    encoding: 'utf8',
  });
  expect(run).toMatchObject({ status: 0, stdout: '' });
});
