// Measures one suite in a process of its own, and prints each result as a line of JSON.

import { type AnyCase, MiB } from './case.ts';
import { type Job, results } from './job.ts';

/** Touches and frees the memory that results will pile up in, so that no contender pays for first use of it. */
function warmAllocator(): void {
  Array.from({ length: 12 }, () => new Uint8Array(16 * MiB).fill(1));
  globalThis.gc?.();
}

warmAllocator();
const job: Job = JSON.parse(process.argv[2]);
const { cases }: { cases: AnyCase[] } = await import(`./suites/${job.suite}.ts`);
for await (const result of results(cases, job)) console.log(JSON.stringify(result));
