// npm run residue -- [suite] [pattern] [--node PATH]

import { parseArgs } from 'node:util';
import { DEFAULT_NODE, versionOf, whyNoScan } from './platform.ts';
import { type Outcome, prove } from './prove.ts';
import { loadSuite, suiteFiles } from './suites.ts';

const PROBLEMS_SHOWN = 12;

/** The first of each kind, since one copy in many places would hide the others. */
function summarize(problems: readonly string[]): string[] {
  const kinds = new Map<string, string>();
  for (const problem of problems) {
    const kind = problem.replace(/ 0x[0-9a-f]+$/, '');
    if (!kinds.has(kind)) kinds.set(kind, problem);
  }
  return [...kinds.values()].slice(0, PROBLEMS_SHOWN);
}

function format({ job, skipped, found, problems, excuses }: Outcome): string {
  const name = `  ${job.name.padEnd(62)}`;
  if (skipped !== undefined) return `${name} skipped: ${skipped}`;
  const most = Math.max(0, ...found);
  const verdict = problems.length > 0 ? 'FAILED' : job.mustFind ? 'control' : excuses.size > 0 ? 'known' : '';
  const row = `${name}${`${found.length}`.padStart(9)}${`${most || 'none'}`.padStart(8)}  ${verdict}`;
  return [row.trimEnd(), ...excuses, ...summarize(problems)].join('\n      ');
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
  const failed = all.filter(({ problems }) => problems.length > 0).length;
  console.log(
    `\n${all.length} jobs, ${all.flatMap(({ found }) => found).length} searches, ${failed} jobs failed.`,
  );
  return failed > 0 ? 1 : 0;
}

process.exitCode = await main();
