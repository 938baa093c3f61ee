// The method of dudect (Reparaz, Balasch and Verbauwhede, 2017): time one call at a time on a fixed input and on
// random ones, in random order, and ask whether the two classes differ.

import { randomBytes, randomInt } from 'node:crypto';
import { Welch } from './welch.ts';

/** A larger |t| is a leak. Chance alone passes 4.5 once in 150,000 tests, and a run makes several hundred. */
export const THRESHOLD = 10;

const BATCH = 2048;
/** The first batches only let the compiler finish. */
const WARM_UP_BATCHES = 12;
/** Interrupts and collections add a long tail that hides a small shift. Each test keeps this share of a batch. */
const CROPS = [0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 1];

/** One operation, and the two classes of its input, which all have one length. */
export interface Experiment {
  readonly fixed: Uint8Array;
  random(): Uint8Array;
  /** Always gets the same array. Its result is kept, so that the call cannot be optimised away. */
  run(input: Uint8Array): unknown;
}

export interface Measurement {
  /** The largest |t| over the crops. */
  readonly t: number;
  /** Fixed less random at that crop, in nanoseconds. */
  readonly difference: number;
  /** Of the last batch, in nanoseconds, with the time to read the clock. */
  readonly median: number;
  readonly calls: number;
}

/** In milliseconds. */
type Clock = () => number;

const kept: unknown[] = [undefined];

/** It does not know the classes, so nothing here can branch on one. */
function timeBatch(
  run: Experiment['run'],
  inputs: Uint8Array,
  input: Uint8Array,
  times: Float64Array,
  now: Clock,
): void {
  for (let i = 0, from = 0; i < BATCH; i++) {
    for (let at = 0; at < input.length; at++) input[at] = inputs[from++];
    const start = now();
    kept[0] = run(input);
    times[i] = (now() - start) * 1e6;
  }
}

/** Times `experiment` for about `seconds` after the warm-up. */
export function measure(
  experiment: Experiment,
  seconds: number,
  now: Clock = () => performance.now(),
): Measurement {
  const { fixed, random, run } = experiment;
  const pool = Array.from({ length: BATCH }, random);
  if (pool.some(({ length }) => length !== fixed.length)) throw new Error('the classes differ in length');
  const inputs = new Uint8Array(BATCH * fixed.length);
  const input = new Uint8Array(new ArrayBuffer(fixed.length));
  const times = new Float64Array(BATCH);
  const tests = CROPS.map(() => new Welch());
  let [calls, median] = [0, 0];

  for (let batch = -WARM_UP_BATCHES, end = 0; batch <= 0 || now() < end; batch++) {
    if (batch === 0) end = now() + 1000 * seconds;
    const classes = randomBytes(BATCH).map((byte) => byte & 1);
    for (let i = 0; i < BATCH; i++)
      inputs.set(classes[i] === 0 ? fixed : pool[randomInt(BATCH)], i * fixed.length);
    timeBatch(run, inputs, input, times, now);
    if (batch < 0) continue;

    // The bounds come from both classes together, and from this batch alone, since the machine's speed drifts.
    const sorted = times.toSorted();
    median = sorted[BATCH / 2];
    for (const [crop, test] of tests.entries()) {
      const bound = sorted[Math.ceil(CROPS[crop] * BATCH) - 1];
      for (let i = 0; i < BATCH; i++) if (times[i] <= bound) test.add(classes[i], times[i] - median);
    }
    calls += BATCH;
  }
  const worst = tests.reduce((a, b) => (Math.abs(b.t) > Math.abs(a.t) ? b : a));
  return { t: Math.abs(worst.t), difference: worst.difference, median, calls };
}
