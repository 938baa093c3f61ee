// Measures one suite in a process of its own, and prints each result as a line of JSON.

import type { AnyCase } from './case.ts';
import { type Job, results } from './job.ts';

export async function serve(cases: readonly AnyCase[], job: Job): Promise<void> {
  for await (const result of results(cases, job)) console.log(JSON.stringify(result));
}
