// npm run residue -- [suite] [pattern] [--node PATH]

import { parseArgs } from 'node:util';
import { DEFAULT_NODE, versionOf, whyNoScan } from './platform.ts';
import { type Outcome, prove } from './prove.ts';
import { loadSuite, suiteFiles } from './suites.ts';

const FAULTS_SHOWN = 6;

function format({ job, skipped, found, faults, excuses }: Outcome): string {
  const name = `  ${job.name.padEnd(62)}`;
  if (skipped !== undefined) return `${name} skipped: ${skipped}`;
  const most = Math.max(0, ...found);
  const verdict = faults.length > 0 ? 'FAILED' : job.mustFind ? 'control' : excuses.size > 0 ? 'known' : '';
  const row = `${name}${`${found.length}`.padStart(9)}${`${most || 'none'}`.padStart(8)}  ${verdict}`;
  return [row.trimEnd(), ...excuses, ...faults.slice(0, FAULTS_SHOWN)].join('\n      ');
}

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({
    options: { node: { type: 'string' } },
    allowPositionals: true,
  });
  const [only, pattern = ''] = positionals;
  const node = values.node ?? DEFAULT_NODE;
  const files = [...suiteFiles()].filter(([name]) => only === undefined || name === only);
  const obstacle = files.length > 0 ? whyNoScan() : `the suites are ${[...suiteFiles().keys()].join(', ')}`;
  if (obstacle !== undefined) {
    console.error(`Nothing was searched: ${obstacle}.`);
    return 2;
  }

  console.log(
    `Pieces of a key left in a process on Node ${versionOf(node)}: the most that any search found.`,
  );
  const all: Outcome[] = [];
  for (const [name, file] of files) {
    console.log(`\n${name.padEnd(64)} searches  pieces`);
    const suite = await loadSuite(file);
    const jobs = suite.jobs.filter((job) => new RegExp(pattern).test(job.name));
    const outcomes = await prove(suite, jobs, node).finally(suite.dispose);
    for (const outcome of outcomes) console.log(format(outcome));
    all.push(...outcomes);
  }
  const failed = all.filter(({ faults }) => faults.length > 0).length;
  console.log(
    `\n${all.length} jobs, ${all.flatMap(({ found }) => found).length} searches, ${failed} jobs failed.`,
  );
  return failed > 0 ? 1 : 0;
}

process.exitCode = await main();
