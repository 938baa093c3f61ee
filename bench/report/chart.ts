// One bar a case for the mean ratio, and one dot a size, on a logarithmic scale.

import { type Measured, meanRatio, ratio } from '../measure.ts';
import { formatRatio } from '../print.ts';
import type { Run } from './store.ts';

const WIDTH = 760;
const LEFT = 226;
const RIGHT = 70;
const TOP = 76;
const LINE = 22;
const TICKS: readonly number[] = [0.5, 1, 2, 4, 8, 16, 32];
const [WIN, LOSS, INK, GRID] = ['#2f7fd1', '#d1492f', '#24292f', '#d8dee4'];

function x(value: number): number {
  const place = Math.log(value / TICKS[0]) / Math.log(TICKS[TICKS.length - 1] / TICKS[0]);
  return Math.round(LEFT + (WIDTH - LEFT - RIGHT) * Math.min(1, Math.max(0, place)));
}

function label(left: number, top: number, anchor: string, text: string, extra = ''): string {
  return `<text x="${left}" y="${top}" text-anchor="${anchor}"${extra}>${text}</text>`;
}

function bar(result: Measured, index: number): string[] {
  const middle = TOP + index * LINE + LINE / 2;
  const mean = meanRatio(result);
  const [from, to] = [x(1), x(mean)].sort((a, b) => a - b);
  return [
    label(LEFT - 10, middle + 4, 'end', result.name),
    `<rect x="${from}" y="${middle - 7}" width="${to - from}" height="14" fill="${mean < 1 ? LOSS : WIN}" opacity=".6"/>`,
    ...result.rows.map(
      (row) => `<circle cx="${x(ratio(row))}" cy="${middle}" r="2.5" fill="${ratio(row) < 1 ? LOSS : INK}"/>`,
    ),
    label(WIDTH - 16, middle + 4, 'end', formatRatio(mean), ' font-weight="bold"'),
  ];
}

export function drawChart({ engine, results }: Run): string {
  const bottom = TOP + results.length * LINE;
  const title = `hardbytes against the fastest strict peer, ${engine}`;
  const grid = TICKS.flatMap((tick) => [
    `<path d="M${x(tick)} ${TOP}V${bottom}" stroke="${tick === 1 ? INK : GRID}"/>`,
    label(x(tick), TOP - 6, 'middle', `${tick}×`),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 14}" width="${WIDTH}" font-family="system-ui, sans-serif" font-size="13" fill="${INK}">`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    label(16, 24, 'start', title, ' font-size="15" font-weight="bold"'),
    label(
      16,
      43,
      'start',
      'Bars are geometric means and dots are single sizes. Left of 1× is a loss, in red.',
    ),
    ...grid,
    ...results.flatMap(bar),
    '</svg>\n',
  ].join('\n');
}
