// Results as Markdown. A loss is bold.

import { FLOOR } from '../case.ts';
import { type Measured, meanRatio, type Row, ratio } from '../measure.ts';
import { formatRatio, formatSize, formatTime } from '../print.ts';
import { markdownTable } from './page.ts';
import type { Run } from './store.ts';

type Cell = (row: Row) => string;

/** The share of our time from which the floor is shown. */
const NEAR_FLOOR = 0.6;

function marked(value: number): string {
  return value < 0.995 ? `**${formatRatio(value)}**` : formatRatio(value);
}

/** One line a case and one column a size, then any `more` columns. */
function bySize(
  { engine, results }: Run,
  cell: Cell,
  more: Record<string, (result: Measured) => string> = {},
): string {
  const sizes = [...new Set(results.flatMap(({ rows }) => rows.map(({ size }) => size)))].sort(
    (a, b) => a - b,
  );
  const lines = results.map((result) => [
    result.name,
    ...sizes.map((size) =>
      result.rows
        .filter((row) => row.size === size)
        .map(cell)
        .join(''),
    ),
    ...Object.values(more).map((column) => column(result)),
  ]);
  return markdownTable([engine, ...sizes.map(formatSize), ...Object.keys(more)], lines);
}

function withTime(row: Row): string {
  const floor = row.others[FLOOR] >= NEAR_FLOOR * row.ours ? `, floor ${formatTime(row.others[FLOOR])}` : '';
  return `${marked(ratio(row))} (${formatTime(row.ours)}${floor})`;
}

/** Ratios with our times, the mean of each case, and under the table the mean of all. */
export function warmTable(run: Run): string {
  const all = meanRatio({ rows: run.results.map((result) => asRow(meanRatio(result))) });
  const keys = meanRatio({ rows: run.results.map(({ rows }) => rows[0]) });
  const table = bySize(run, withTime, { Mean: (result) => marked(meanRatio(result)) });
  return `${table}\n\nThe mean of these rows is ${formatRatio(all)}, and ${formatRatio(keys)} at 32 bytes.`;
}

/** A row whose ratio is `value`, so that means can be averaged in turn. */
function asRow(value: number): Row {
  return { size: 0, ours: 1, peers: { mean: value }, others: {} };
}

export function costTable(run: Run): string {
  return bySize(run, withTime);
}

/** One column an engine, in which `cell` sums a case up. The last line is the mean of the cases that `counts`. */
export function engineTable(
  runs: readonly Run[],
  cell: (result: Measured) => number[],
  counts: (result: Measured) => boolean,
): string {
  const lines = runs[0].results.map(({ name }) => [
    name,
    ...runs.map(({ results }) =>
      results
        .filter((result) => result.name === name)
        .flatMap(cell)
        .map(marked)
        .join(', '),
    ),
  ]);
  const means = runs.map(({ results }) =>
    marked(meanRatio({ rows: results.filter(counts).map((result) => asRow(meanRatio(result))) })),
  );
  return markdownTable(['', ...runs.map(({ engine }) => engine)], [...lines, ['Mean', ...means]]);
}

/** For cases named "format repair: damage", the slowest size of each. */
export function repairTable({ engine, results }: Run): string {
  const formats = [...new Set(results.map(({ name }) => name.split(' ')[0]))];
  const kindOf = ({ name }: Measured): string => name.split(': ')[1].replace(/^\d+ | of \d+$/, '');
  const cell = (format: string, kind: string): string =>
    results
      .filter((result) => result.name.startsWith(`${format} `) && kindOf(result) === kind)
      .map(({ rows }) => formatTime(Math.max(...rows.map(({ ours }) => ours))))
      .join('');
  const kinds = [...new Set(results.map(kindOf))];
  return markdownTable(
    [engine, ...formats],
    kinds.map((kind) => [kind, ...formats.map((format) => cell(format, kind))]),
  );
}
