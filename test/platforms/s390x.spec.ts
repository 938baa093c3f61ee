// A big-endian processor.

import { emulated } from '../runtimes/engines.ts';
import { emulatedNode } from '../runtimes/foreign.ts';
import { PATHS } from '../runtimes/packed.ts';
import { describeSuite, NO_PROTECTED_MEMORY } from '../runtimes/report.ts';

/** npm has only a Node older than the package allows. This supplies the one function that it lacks. */
const PRELUDE = `import { createRequire } from 'node:module';
  import { endianness } from 'node:os';
  if (endianness() !== 'BE') throw new Error('the processor is little-endian');
  process.getBuiltinModule ??= createRequire(import.meta.url);`;

describeSuite([
  {
    name: 'Node 20 on s390x, emulated',
    column: 's390x',
    start: () => emulated(emulatedNode('s390x'), PATHS, PRELUDE),
    backend: 'simd',
    // koffi has no binary for it.
    gaps: { 'hardbytes/guarded': NO_PROTECTED_MEMORY },
  },
]);
