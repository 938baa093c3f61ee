// Does one job in a process of its own, and prints the result as JSON.

import { writeSync } from 'node:fs';
import { attempt } from '../../src/core/attempt.ts';
import { LIMITS } from './all.ts';
import { GROWTHS } from './growth.ts';

export type Job = { limit: number; side: 'within' | 'past' } | { growth: number; size: number };

/** What one call took: processor time in milliseconds, and bytes added to the peak of resident memory. */
export interface Cost {
  readonly time: number;
  readonly memory: number;
  /** The code of its refusal. */
  readonly code?: string | undefined;
}

function costOf(call: () => unknown): Cost {
  // The parent names the last call if it has to end this process.
  writeSync(2, `in ${String(call).replace(/\s+/g, ' ')}\n`);
  const before = process.resourceUsage();
  const result = attempt(call);
  const after = process.resourceUsage();
  const time = (after.userCPUTime + after.systemCPUTime - before.userCPUTime - before.systemCPUTime) / 1000;
  return {
    time,
    memory: 1024 * (after.maxRSS - before.maxRSS),
    code: result.ok ? undefined : result.error.code,
  };
}

function run(job: Job): Cost[] {
  if ('limit' in job) return (LIMITS[job.limit][job.side] ?? []).map(costOf);
  const { prepare, size } = GROWTHS[job.growth];
  // Tables, kernels and compiled code cost the same at any size.
  const warmUp = prepare(size / 4);
  for (let i = 0; i < 3; i++) warmUp();
  const call = prepare(job.size);
  return [call, call, call].map(costOf);
}

writeSync(1, JSON.stringify(run(JSON.parse(process.argv[2]))));
process.exit();
