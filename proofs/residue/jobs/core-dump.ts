// Real core dumps of a process whose key is live, and has been used.

import { hex } from 'hardbytes/codecs';
import { readSecret } from 'hardbytes/io';
import type { Job } from '../job.ts';
import { MEMORIES, whyNot } from '../memories.ts';

function liveIn(kind: string): Job {
  return {
    name: `a live key in ${kind} memory`,
    coreDump: true,
    conditions: ['cold'],
    skip: () => whyNot(MEMORIES[kind]),
    prepare: (key) => ({
      files: { text: key.toString('hex') },
      needles: { hex: key.toString('hex') },
      outputs: { out: key },
    }),
    run({ keep, output, path }): void {
      const key = readSecret(path('text'), { codec: hex, memory: MEMORIES[kind]() });
      output('out', key);
      keep(key);
    },
  };
}

export const jobs: Job[] = [{ ...liveIn('pinned'), mustFind: ['key'] }, liveIn('locked')];
