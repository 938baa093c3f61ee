// Generates what is not committed, then compiles src/ to dist/.

import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { buildCurves } from './build-curves.ts';
import { buildJoined } from './build-joined.ts';
import { buildKernels } from './build-kernels.ts';
import { buildTables } from './build-tables.ts';
import { buildWords } from './build-words.ts';

await buildKernels();
await buildCurves();
buildTables();
buildWords();

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--noEmit', 'false'], {
  stdio: 'inherit',
});
chmodSync('dist/cli/main.js', 0o755);
await buildJoined();
