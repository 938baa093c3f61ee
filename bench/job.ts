import type { AnyCase } from './case.ts';
import { type Effort, type Measured, measure } from './measure.ts';

/** What to measure, in a form that crosses to another process or a page. */
export interface Job {
  readonly suite: string;
  /** A regular expression for the names of cases. */
  readonly pattern: string;
  readonly effort: Effort;
  /** Sets the first peer against itself, so that every ratio should be 1 and any other shows the noise. */
  readonly control: boolean;
}

function againstItself(subject: AnyCase): AnyCase {
  const [name, run] = Object.entries(subject.peers)[0] ?? ['ours', subject.ours];
  const { sizes, input } = subject;
  return { name: subject.name, sizes, input, ours: run, peers: { [name]: run }, resultsDiffer: true };
}

export async function* results(
  cases: readonly AnyCase[],
  { pattern, effort, control }: Job,
): AsyncGenerator<Measured> {
  for (const subject of cases) {
    if (new RegExp(pattern).test(subject.name))
      yield measure(control ? againstItself(subject) : subject, effort);
  }
}
