import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';

it.each([
  ['portable.ts', 'es2022,dom'],
  ['using.ts', 'es2022,esnext.disposable'],
])('compiles types/%s against the built declarations, with lib %s', (file, lib) => {
  const command = `node_modules/typescript/bin/tsc --ignoreConfig --noEmit --strict --module nodenext --lib ${lib}`;
  const run = spawnSync(process.execPath, [...command.split(' '), `test/bytes/types/${file}`], {
    encoding: 'utf8',
  });
  expect(run).toMatchObject({ status: 0, stdout: '' });
});
