// npm run certainty -- [--trials 1000000] [--from 0] [--library path/to/dist/index.js]
//
// Fails if a wrong repair is certain, if an original is not listed, or if the control finds nothing. `--from` splits
// a run between processes, and `--library` tries another build.

import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { type Library, runTrials, totalOf } from './trials.ts';

const { values } = parseArgs({
  options: {
    trials: { type: 'string', default: '1000000' },
    from: { type: 'string', default: '0' },
    library: { type: 'string' },
  },
});
const [from, trials] = [Number(values.from), Number(values.trials)];
if (!Number.isInteger(from) || !Number.isInteger(trials))
  throw new Error('--from and --trials take whole numbers');
const library: Library = await (values.library === undefined
  ? import('../../src/index.ts')
  : import(pathToFileURL(resolve(values.library)).href));

const results = runTrials(library, from, from + trials);
const total = totalOf(results);
const rows = [...results.rows].sort(([a], [b]) => a.localeCompare(b));
console.table(Object.fromEntries([...rows, ['total', total]]));
for (const failure of results.failures) console.error(failure);
if (total.control === 0)
  console.error('The control found nothing, so this run proves nothing: run more trials.');
if (total.wrong > 0 || total.missed > 0 || total.control === 0) process.exitCode = 1;
