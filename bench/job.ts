import type { AnyCase } from './case.ts';
import { type Effort, type Measured, measure } from './measure.ts';

/** What to measure, in a form that crosses to another process or a page. */
export interface Job {
  readonly suite: string;
  /** A regular expression for the names of cases. */
  readonly pattern: string;
  readonly effort: Effort;
}

export async function* results(
  cases: readonly AnyCase[],
  { pattern, effort }: Job,
): AsyncGenerator<Measured> {
  for (const subject of cases) {
    if (new RegExp(pattern).test(subject.name)) yield measure(subject, effort);
  }
}
