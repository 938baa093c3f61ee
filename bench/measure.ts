// Times a case: interleaved rounds, rotating inputs, results checked equal, strings flattened, medians.

import { type AnyCase, FLOOR, MiB } from './case.ts';

export interface Effort {
  readonly rounds: number;
  readonly roundMs: number;
}

/** Median nanoseconds a call, for one case at one size. */
export interface Row {
  readonly size: number;
  readonly ours: number;
  readonly peers: Record<string, number>;
  readonly others: Record<string, number>;
}

export interface Measured {
  readonly name: string;
  readonly target: number | undefined;
  readonly rows: Row[];
}

type Run = (input: unknown) => unknown;
type Loop = (run: Run, inputs: unknown[], first: number, calls: number) => unknown;

let loopsMade = 0;

/**
 * A loop of its own for each contender, so that none inherits another's type feedback.
 * Reading a character makes the engine flatten a string that was built by concatenation.
 */
function makeLoop(): Loop {
  const body = `/* ${loopsMade++} */ let kept, sum = 0;
    for (let i = first; i < first + calls; i++) {
      kept = run(inputs[i & (inputs.length - 1)]);
      if (typeof kept === 'string') sum ^= kept.charCodeAt(kept.length >> 1);
    }
    return [kept, sum];`;
  return new Function('run', 'inputs', 'first', 'calls', body) as Loop;
}

function same(a: unknown, b: unknown): boolean {
  if (!(a instanceof Uint8Array && b instanceof Uint8Array)) return a === b;
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

export function median(values: number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

/** How many batches of rounds a size may take, and how closely a median must be known to stop sooner. */
const MAX_BATCHES = 7;
const TOLERANCE = 0.1;

/** Whether the samples one standard error to each side of the median, which is √n / 2 ranks, lie close together. */
function isSettled(samples: number[]): boolean {
  const sorted = [...samples].sort((a, b) => a - b);
  const middle = sorted.length >> 1;
  const reach = Math.ceil(Math.sqrt(sorted.length) / 2);
  return sorted[middle + reach] - sorted[middle - reach] <= TOLERANCE * sorted[middle];
}

/** The clock is read about this often in a round. */
const LAPS = 16;

/**
 * Warms `run` up, and returns a function that times one round in nanoseconds a call. A round lasts a fixed time, not a fixed
 * count, so that it does not depend on how fast the machine was during the warm-up.
 */
function prepare(run: Run, inputs: unknown[], roundMs: number): () => number {
  const loop = makeLoop();
  let made = 0;
  const round = (lap: number): number => {
    const start = performance.now();
    const first = made;
    let elapsed = 0;
    for (; elapsed < roundMs; made += lap) {
      loop(run, inputs, made & (inputs.length - 1), lap);
      elapsed = performance.now() - start;
    }
    return (elapsed * 1e6) / (made - first);
  };
  let lap = 1;
  for (let warming = 0; warming < 3; warming++) lap = Math.ceil((roundMs * 1e6) / LAPS / round(lap));
  return () => round(lap);
}

/**
 * Collects all garbage and lets its finalizers run, so that every round starts from the same heap. After a minor
 * collection alone, a full one lands in some rounds and doubles their time.
 */
function settle(): Promise<void> {
  (globalThis as { gc?: (options: object) => void }).gc?.({ type: 'major' });
  return new Promise((resolve) => setTimeout(resolve));
}

/**
 * Times every contender for `rounds` rounds. The first `ranked` ones, which make the ratio, go on together while any of
 * their medians is unsettled: a round that allocates takes several times as long whenever the heap has to grow.
 */
async function sample(timers: (() => number)[], ranked: number, rounds: number): Promise<number[][]> {
  const samples: number[][] = timers.map(() => []);
  for (let batch = 0; batch < MAX_BATCHES; batch++) {
    const count = batch === 0 ? timers.length : ranked;
    for (let round = 0; round < rounds; round++) {
      // Each round starts with another contender, so that none always follows the same neighbour.
      for (let turn = 0; turn < count; turn++) {
        const index = (round + turn) % count;
        await settle();
        samples[index].push(timers[index]());
      }
    }
    if (samples.slice(0, ranked).every(isSettled)) break;
  }
  return samples;
}

async function measureSize(subject: AnyCase, size: number, effort: Effort): Promise<Row> {
  const inputs = Array.from({ length: size >= MiB ? 4 : 16 }, (_, seed) => subject.input(size, seed));
  const rivals = Object.entries({ ...subject.peers, ...subject.others });
  for (const [name, run] of subject.resultsDiffer ? [] : rivals) {
    if (name !== FLOOR && !inputs.slice(0, 2).every((input) => same(subject.ours(input), run(input)))) {
      throw new Error(`${subject.name} at ${size} bytes: ${name} gives another result`);
    }
  }

  const timers = [subject.ours, ...rivals.map(([, run]) => run)].map((run) =>
    prepare(run, inputs, effort.roundMs),
  );
  const samples = await sample(timers, 1 + Object.keys(subject.peers).length, effort.rounds);

  const [ours, ...times] = samples.map(median);
  const named = rivals.map(([name], index): [string, number] => [name, times[index]]);
  return {
    size,
    ours,
    peers: Object.fromEntries(named.filter(([name]) => name in subject.peers)),
    others: Object.fromEntries(named.filter(([name]) => !(name in subject.peers))),
  };
}

export async function measure(subject: AnyCase, effort: Effort): Promise<Measured> {
  const rows: Row[] = [];
  for (const size of subject.sizes) rows.push(await measureSize(subject, size, effort));
  return { name: subject.name, target: subject.target, rows };
}

/** How many times faster than the fastest strict peer we are. `NaN` where there is none. */
export function ratio(row: Row): number {
  const times = Object.values(row.peers);
  return times.length === 0 ? Number.NaN : Math.min(...times) / row.ours;
}

export function meanRatio({ rows }: Pick<Measured, 'rows'>): number {
  return Math.exp(rows.reduce((sum, row) => sum + Math.log(ratio(row)), 0) / rows.length);
}
