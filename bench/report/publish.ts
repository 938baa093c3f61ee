// Rewrites the tables of docs/performance.md, and its chart, from the saved results.

import { writeFileSync } from 'node:fs';
import type { Measured } from '../measure.ts';
import { drawChart } from './chart.ts';
import { replaceSection } from './page.ts';
import { loadRun, type Run } from './store.ts';
import { copyTable, costTable, ratioTable, repairTable, sweepTable, targetTable } from './tables.ts';

const PORTABLE: readonly string[] = ['codecs', 'bech32', 'bytes', 'text'];

const hasPeer = ({ rows }: Measured): boolean => Object.keys(rows[0].peers).length > 0;
const besideCopy = ({ rows }: Measured): boolean => 'copy' in rows[0].others;
const isRepair = ({ name }: Measured): boolean => name.includes(' repair: ');

function select(
  host: string,
  suites: readonly string[],
  keep: (result: Measured) => boolean,
): Run | undefined {
  const run = loadRun(host, suites);
  return run && { ...run, results: run.results.filter(keep) };
}

export function publish(): void {
  const headline = select('node', PORTABLE, hasPeer);
  if (headline !== undefined) writeFileSync('docs/performance.svg', drawChart(headline));

  const sections: [string, Run | undefined, (run: Run) => string][] = [
    ['node', headline, targetTable],
    ['node26', select('node26', PORTABLE, hasPeer), ratioTable],
    ['chromium', select('chromium', PORTABLE, hasPeer), ratioTable],
    ['copy', select('node', PORTABLE, besideCopy), copyTable],
    ['repair', select('node', ['bech32'], isRepair), repairTable],
    ['secret', loadRun('node', ['secret']), costTable],
    ['crypto', loadRun('node', ['crypto']), costTable],
    ['text-sweep', loadRun('node', ['text-sweep']), sweepTable],
  ];
  for (const [name, run, table] of sections) {
    if (run !== undefined) replaceSection(name, table(run));
  }
}
