// The statistics run on a made-up clock here, so that no test depends on the speed of the machine.

import { randomBytes } from 'node:crypto';
import { expect, it } from 'vitest';
import { Random } from '../../proofs/fuzz/random.ts';
import { measure, THRESHOLD } from '../../proofs/timing/measure.ts';
import { CONTROLS, SUBJECTS } from '../../proofs/timing/subjects.ts';
import { Welch } from '../../proofs/timing/welch.ts';

it("computes Welch's t", () => {
  const test = new Welch();
  for (const value of [1, 2, 3, 4, 5]) test.add(0, value);
  expect(test.t).toBe(0);
  for (const value of [4, 8, 12]) test.add(1, value);
  // The means are 3 and 8, and the variances 2.5 and 16.
  expect(test.t).toBeCloseTo(-5 / Math.sqrt(2.5 / 5 + 16 / 3), 12);
});

/** Calls take 100 to 110 ns, one in fifty is interrupted for 50 µs, and the fixed input takes `shift` ns more. */
function simulate(shift) {
  const random = new Random('clock');
  let nanoseconds = 0;
  const run = (input) => {
    nanoseconds += random.int(100, 110) + (random.oneIn(50) ? 50_000 : 0) + (input[0] === 0 ? shift : 0);
  };
  const experiment = { fixed: new Uint8Array(4), random: () => randomBytes(4).fill(1, 0, 1), run };
  return measure(experiment, 0.04, () => nanoseconds / 1e6);
}

it('finds a shift of 2 ns under interruptions, and none where there is none', () => {
  expect(simulate(2).t).toBeGreaterThan(THRESHOLD);
  expect(simulate(0).t).toBeLessThan(THRESHOLD);
});

it.each([...CONTROLS, ...SUBJECTS])('gives $name inputs of one length that it accepts', ({ prepare }) => {
  const { fixed, random, run } = prepare();
  for (const input of [fixed, random(), random()]) {
    expect(input).toHaveLength(fixed.length);
    run(input);
  }
});
