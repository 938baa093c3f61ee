// Rewrites the tables of docs/performance.md, and its chart, from the saved results.

import { writeFileSync } from 'node:fs';
import { PORTABLE_HOSTS } from '../hosts.ts';
import { type Measured, meanRatio, ratio } from '../measure.ts';
import { drawChart } from './chart.ts';
import { replaceSection } from './page.ts';
import { loadRun, type Run } from './store.ts';
import { costTable, engineTable, repairTable, warmTable } from './tables.ts';

export const WARM_SUITES: readonly string[] = ['codecs', 'bech32', 'bytes', 'text'];
/** The cases of those suites that the page shows. */
export const HEADLINE =
  /^(hex|base\d+|bech32) (en|de)code$|^equals$|^xor into out$|^(utf-8|shift_jis) decode, japanese$/;

const isHeadline = ({ name }: Measured): boolean => HEADLINE.test(name);
const isRepair = ({ name }: Measured): boolean => name.includes(' repair: ');
const isCodec = ({ name }: Measured): boolean => !name.startsWith('utf-8');

function select(
  host: string,
  suites: readonly string[],
  keep: (result: Measured) => boolean,
): Run | undefined {
  const run = loadRun(host, suites);
  return run && { ...run, results: run.results.filter(keep) };
}

export function publish(): void {
  const headline = select('node', WARM_SUITES, isHeadline);
  if (headline !== undefined) writeFileSync('docs/performance.svg', drawChart(headline));
  const sections: [string, Run | undefined, (run: Run) => string][] = [
    ['warm', headline, warmTable],
    ['repair', select('node', ['bech32'], isRepair), repairTable],
    ['secret', loadRun('node', ['secret']), costTable],
    ['crypto', loadRun('node', ['crypto']), costTable],
  ];
  for (const [name, run, table] of sections) if (run !== undefined) replaceSection(name, table(run));

  const newer = ['node26', 'chromium'].flatMap((host) => select(host, WARM_SUITES, isHeadline) ?? []);
  if (newer.length > 0) {
    const meanAndWorst = (result: Measured): number[] => [
      meanRatio(result),
      Math.min(...result.rows.map(ratio)),
    ];
    replaceSection('newer', engineTable(newer, meanAndWorst, isHeadline));
  }
  const portable = PORTABLE_HOSTS.flatMap((host) => loadRun(host, ['portable']) ?? []);
  if (portable.length > 0)
    replaceSection(
      'portable',
      engineTable(portable, ({ rows }) => rows.map(ratio), isCodec),
    );
}
