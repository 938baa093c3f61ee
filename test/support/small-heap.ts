import { execFileSync } from 'node:child_process';

/** What the module `source` prints with a heap of 48 MiB. It imports the built package. */
export const inSmallHeap = (source) =>
  execFileSync(process.execPath, ['--max-old-space-size=48', '--input-type=module', '--eval', source], {
    encoding: 'utf8',
  }).trim();
