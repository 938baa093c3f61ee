import { afterAll, describe, expect, it } from 'vitest';
import { whyNoScan } from '../../proofs/residue/platform.ts';
import { type Outcome, prove } from '../../proofs/residue/prove.ts';
import { loadSuite, suiteFiles } from '../../proofs/residue/suites.ts';

const obstacle = whyNoScan();

for (const [name, file] of suiteFiles()) {
  const suite = await loadSuite(file);
  let outcomes: Promise<Outcome[]> | undefined;
  afterAll(suite.dispose);

  describe(`residue: ${name}`, () => {
    suite.jobs.forEach((job, index) => {
      it(`${job.name}: ${job.mustFind ? 'leaves a copy' : 'leaves none'}`, async ({ skip }) => {
        if (obstacle) skip(obstacle);
        outcomes ??= prove(suite);
        const { skipped, problems, found } = (await outcomes)[index];
        if (skipped) skip(skipped);
        expect(problems).toEqual([]);
        expect(found.length).toBeGreaterThan(0);
      });
    });
  });
}
