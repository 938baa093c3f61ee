// Runs the jobs of a suite, searches the child after every single run, and judges what was found.

import { availableParallelism } from 'node:os';
import { CORE_DUMP_FLAGS, scanCoreDump, whyNoCoreDump } from './core-dump.ts';
import { type Condition, EVERY_CONDITION, type Job } from './job.ts';
import { DEFAULT_NODE, versionOf, whyNoTerminal } from './platform.ts';
import { type Hit, scanProcess } from './scan.ts';
import { type Run, Subject } from './subject.ts';
import type { Suite } from './suites.ts';

/** What became of one job, over all its runs. */
export interface Outcome {
  readonly job: Job;
  readonly skipped: string | undefined;
  /** The count of pieces that each search found. */
  readonly found: number[];
  /** Why the job fails the proof; empty if it passes. */
  readonly problems: string[];
  /** The reasons of the known copies that were seen. */
  readonly excuses: Set<string>;
}

/** Optimized code is in place as soon as it is asked for, so that "warm" does not depend on the machine's load. */
const WARM_FLAGS: readonly string[] = ['--no-concurrent-recompilation', '--no-liftoff'];

/** A small young generation is collected often, within calls too, and is quick to search. */
const CHURN_FLAGS: readonly string[] = ['--max-semi-space-size=1'];
const FLAGS: Record<Condition, readonly string[]> = {
  cold: [],
  churn: CHURN_FLAGS,
  warm: [...CHURN_FLAGS, ...WARM_FLAGS],
};

/** The runs of each child. A cold run needs a new process; the others gain from sharing one. */
function plan(jobs: readonly Job[]): Run[][] {
  const children = new Map<string, Run[]>();
  for (const condition of ['warm', 'churn', 'cold'] as const) {
    for (const job of jobs.filter(({ conditions = EVERY_CONDITION }) => conditions.includes(condition))) {
      for (const backend of job.backends ?? ['auto']) {
        const own = condition === 'cold' || job.terminal || job.coreDump;
        const child = JSON.stringify([
          condition,
          backend,
          job.terminal,
          job.coreDump,
          own && (job.batch ?? job.name),
        ]);
        children.set(child, [...(children.get(child) ?? []), { job, backend, condition }]);
      }
    }
  }
  return [...children.values()];
}

function labelOf({ backend, condition }: Run): string {
  return `${backend}, ${condition}`;
}

function nameOf({ needle, form }: Hit): string {
  return form === undefined ? needle : `${needle}, ${form}`;
}

/** Enters the `hits` of the search after `run` in `outcome`. */
function judge(outcome: Outcome, run: Run, hits: readonly Hit[], major: number): void {
  const { mustFind } = run.job;
  const label = labelOf(run);
  const known = (run.job.known ?? []).filter(({ condition = run.condition }) => condition === run.condition);
  outcome.found.push(hits.length);
  if (mustFind !== undefined) {
    const missed = mustFind.filter((name) => !hits.some((hit) => nameOf(hit) === name));
    outcome.problems.push(...missed.map((name) => `${label}: the control did not find "${name}"`));
    return;
  }
  for (const hit of hits) {
    const names = [hit.needle, `${hit.needle}, ${hit.form ?? 'as it is'}`];
    const excuse = known.find((copy) => names.includes(copy.needle) && (copy.onNode?.(major) ?? true));
    if (excuse) outcome.excuses.add(excuse.reason);
    else outcome.problems.push(`${label}: a piece of "${nameOf(hit)}" in ${hit.place}`);
  }
}

/** An outcome with no search in it yet. */
function outcomeOf(job: Job): Outcome {
  const skipped =
    job.skip?.() ??
    (job.terminal ? whyNoTerminal() : undefined) ??
    (job.coreDump ? whyNoCoreDump() : undefined);
  return { job, skipped, found: [], problems: [], excuses: new Set() };
}

/** Runs `jobs`, which belong to `suite`, in children of the binary `node`. */
export async function prove(suite: Suite, jobs = suite.jobs, node = DEFAULT_NODE): Promise<Outcome[]> {
  const major = Number.parseInt(versionOf(node), 10);
  const outcomes = jobs.map(outcomeOf);
  const queue = plan(outcomes.filter(({ skipped }) => skipped === undefined).map(({ job }) => job));

  async function work(): Promise<void> {
    for (let runs = queue.shift(); runs !== undefined; runs = queue.shift()) {
      const [{ condition, job }] = runs;
      const subject = new Subject(
        suite,
        [node, ...FLAGS[condition], ...(job.coreDump ? CORE_DUMP_FLAGS : [])],
        job.terminal,
      );
      for (const run of runs) {
        const outcome = outcomes[jobs.indexOf(run.job)];
        try {
          const { pid, needles } = await subject.perform(run);
          judge(outcome, run, (run.job.coreDump ? scanCoreDump : scanProcess)(pid, needles), major);
        } catch (error) {
          outcome.problems.push(`${labelOf(run)}: ${(error as Error).message}`);
        }
      }
      await subject.close();
    }
  }

  await Promise.all(Array.from({ length: Math.min(availableParallelism() + 1, 4) }, work));
  return outcomes;
}
