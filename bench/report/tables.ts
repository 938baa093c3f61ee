// Results as Markdown. A figure under its bar is bold.

import { type Measured, meanRatio, type Row, ratio } from '../measure.ts';
import { formatRatio, formatSize, formatTime } from '../print.ts';
import { markdownTable } from './page.ts';
import type { Run } from './store.ts';

type Cell = (row: Row) => string;

function marked(value: number, bar: number): string {
  return Number(value.toFixed(2)) < bar ? `**${formatRatio(value)}**` : formatRatio(value);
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

/** Ratios with our times, against the targets. */
export function targetTable(run: Run): string {
  return bySize(run, (row) => `${marked(ratio(row), 0.9)} (${formatTime(row.ours)})`, {
    Mean: (result) => marked(meanRatio(result), result.target ?? 0),
    Target: ({ target }) => (target === undefined ? '' : `${target}×`),
  });
}

/** Ratios alone, for an engine where the aim is not to lose. */
export function ratioTable(run: Run): string {
  return bySize(run, (row) => marked(ratio(row), 0.95), {
    Mean: (result) => marked(meanRatio(result), 0.95),
  });
}

/** Ratios with our times, for rows that have no bar at every size. */
export function costTable(run: Run): string {
  return bySize(run, (row) => `${formatRatio(ratio(row))} (${formatTime(row.ours)})`);
}

export function copyTable(run: Run): string {
  return bySize(
    run,
    ({ ours, others }) => `${Number(((100 * others.copy) / ours).toPrecision(2))}% (${formatTime(ours)})`,
  );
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

/** For pairs of cases named "encoding decode, text" and "encoding encode, text": the mean and the worst size. */
export function sweepTable({ engine, results }: Run): string {
  const cells = (result: Measured): string[] => [
    marked(meanRatio(result), result.target ?? 1),
    marked(Math.min(...result.rows.map(ratio)), 0.9),
  ];
  const lines = results
    .filter(({ name }) => name.includes(' decode'))
    .map((decode) => [
      decode.name.replace(' decode', ''),
      ...cells(decode),
      ...results.filter(({ name }) => name === decode.name.replace(' decode', ' encode')).flatMap(cells),
    ]);
  return markdownTable([engine, 'Decode', 'Worst size', 'Encode', 'Worst size'], lines);
}
