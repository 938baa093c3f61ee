import { expect, inject, it } from 'vitest';
import { manifest, PATHS } from '../runtimes/packed.ts';
import { expectPassed, linked, makeProject, tool } from './project.ts';

it('passes the suite and runs the command when pnpm installs it, with nothing hoisted', async () => {
  const project = makeProject(
    { 'main.mjs': `${linked(PATHS)} console.log(await start());` },
    { installed: false },
  );
  const flags = [
    '--store-dir=.store',
    '--config.cache-dir=.cache',
    '--config.hoist=false',
    '--config.update-notifier=false',
  ];
  await project.node(tool('pnpm/bin/pnpm.cjs'), 'add', ...flags, inject('tarball'));
  expectPassed((await project.node('main.mjs')).stdout, PATHS);
  expect((await project.execute('node_modules/.bin/hardbytes', '--version')).stdout).toContain(
    manifest.version,
  );
});
