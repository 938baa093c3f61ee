// Real core dumps of a process whose key is live.

import { readSecret } from 'hardbytes/io';
import type { Job } from '../job.ts';

export const jobs: Job[] = [
  {
    name: 'a live key in pinned memory',
    coreDump: true,
    conditions: ['cold'],
    mustFind: ['key'],
    run: ({ keep, path }) => keep(readSecret(path('key'))),
  },
];
