import { KiB, MiB } from './case.ts';
import { type Measured, meanRatio, ratio } from './measure.ts';

export function formatSize(size: number): string {
  if (size >= MiB) return `${size / MiB} MiB`;
  return size >= KiB ? `${size / KiB} KiB` : `${size} B`;
}

export function formatTime(ns: number): string {
  if (ns >= 1e6) return `${(ns / 1e6).toPrecision(3)} ms`;
  return ns >= 999.5 ? `${Number((ns / 1e3).toPrecision(3))} µs` : `${ns.toFixed(0)} ns`;
}

export function formatRatio(value: number): string {
  return Number.isNaN(value) ? '-' : `${value.toFixed(value >= 10 ? 1 : 2)}×`;
}

/** One case as lines for a terminal. Contenders outside the ratio stand in brackets. */
export function formatCase(result: Measured): string {
  const target = result.target === undefined ? '' : ` (target ${result.target}×)`;
  const lines = result.rows.map((row) => {
    const peers = Object.entries(row.peers).map(([name, ns]) => `${name} ${formatTime(ns)}`);
    const others = Object.entries(row.others).map(([name, ns]) => `[${name} ${formatTime(ns)}]`);
    const figures = [formatSize(row.size), formatRatio(ratio(row)), formatTime(row.ours)];
    return `${figures.map((text) => text.padStart(9)).join('')}   ${[...peers, ...others].join(', ')}`;
  });
  return [`${result.name}: ${formatRatio(meanRatio(result))}${target}`, ...lines].join('\n');
}
