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

async function costOf(call: () => unknown): Promise<Cost> {
  // The parent names the last call if it has to end this process.
  writeSync(2, `in ${String(call).replace(/\s+/g, ' ')}\n`);
  const before = process.resourceUsage();
  const result = await attempt(call);
  const after = process.resourceUsage();
  const time = (after.userCPUTime + after.systemCPUTime - before.userCPUTime - before.systemCPUTime) / 1000;
  return {
    time,
    memory: 1024 * (after.maxRSS - before.maxRSS),
    code: result.ok ? undefined : result.error.code,
  };
}

function callsOf(job: Job): readonly (() => unknown)[] {
  if ('limit' in job) return LIMITS[job.limit][job.side] ?? [];
  const { prepare, size } = GROWTHS[job.growth];
  // Tables, kernels and compiled code cost the same at any size.
  const warmUp = prepare(size / 4);
  for (let i = 0; i < 3; i++) warmUp();
  const call = prepare(job.size);
  return [call, call, call];
}

const costs: Cost[] = [];
for (const call of callsOf(JSON.parse(process.argv[2]))) costs.push(await costOf(call));
writeSync(1, JSON.stringify(costs));
process.exit();
