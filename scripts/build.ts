// Generates what is not committed, then compiles src/ to dist/. docs/maintainers/architecture.md describes the result.

import { rmSync } from 'node:fs';
import { buildCommonJs } from './build-commonjs.ts';
import { buildCurves } from './build-curves.ts';
import { buildKernels } from './build-kernels.ts';
import { buildManifest } from './build-manifest.ts';
import { buildModules } from './build-modules.ts';
import { buildPaths } from './build-paths.ts';
import { buildTables } from './build-tables.ts';
import { buildTypes } from './build-types.ts';
import { buildWords } from './build-words.ts';
import { buildWorker } from './build-worker.ts';

await buildKernels();
await buildCurves();
buildTables();
buildWords();
await buildWorker();
buildManifest();

rmSync('dist', { recursive: true, force: true });
await Promise.all([buildTypes(), buildModules().then(buildCommonJs).then(buildPaths)]);
