// npm run limits -- [pattern]
//
// Tries each limit and each growth whose name matches in a capped child. Exits with 1 if one does not hold.

import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { LIMITS } from './all.ts';
import { type Caps, runCapped } from './capped.ts';
import type { Cost, Job } from './child.ts';
import { GROWTHS, type Growth } from './growth.ts';
import { type Limit, MIB } from './limit.ts';

const CAPS: Caps = { mebibytes: 512, seconds: 30 };
/** "At once". The first call also pays for compiling, and for making its input. */
const REFUSAL = { time: 250, memory: 32 * MIB };
/** Ten times the size may cost this many times more. Caches add to the 10 of a linear call; a quadratic one takes 100. */
const MOST_GROWTH = 30;
/** Smaller costs are lost in the clock, and in what the allocator holds anyway. */
const FLOOR = { time: 0.5, memory: 2 * MIB };

// One bundle starts much faster than a loader in every child.
const [{ text: child }] = buildSync({
  entryPoints: [fileURLToPath(new URL('child.ts', import.meta.url))],
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  write: false,
}).outputFiles;

function costs(job: Job): Cost[] {
  return JSON.parse(runCapped(child, JSON.stringify(job), CAPS));
}

function show({ time, memory }: Cost): string {
  return `${time.toFixed(1).padStart(7)} ms ${(memory / MIB).toFixed(0).padStart(3)} MiB`;
}

function tryLimit({ code, within = [], past, costly }: Limit, limit: number): string {
  const taken = within.length === 0 ? [] : costs({ limit, side: 'within' });
  const wrong = taken.findIndex((cost) => cost.code !== undefined);
  if (wrong >= 0) throw new Error(`${taken[wrong].code} from ${within[wrong]}`);
  const refused = costs({ limit, side: 'past' });
  const problems = refused.flatMap((cost, i) => {
    const late = !costly && (cost.time > REFUSAL.time || cost.memory > REFUSAL.memory);
    return cost.code !== code || late
      ? [`${cost.code ?? 'no error'} after ${show(cost)} from ${past[i]}`]
      : [];
  });
  if (problems.length > 0) throw new Error(problems.join('\n     '));
  const slowest = refused.reduce((a, b) => (b.time > a.time ? b : a));
  return `${taken.length} taken, ${String(past.length).padStart(2)} refused, the slowest in ${show(slowest)}`;
}

function tryGrowth({ size, quadratic }: Growth, growth: number): string {
  const [small, large] = [size, 10 * size].map((length): Cost => {
    const runs = costs({ growth, size: length });
    if (runs[0].code !== undefined) throw new Error(`refused with ${runs[0].code}`);
    return { time: Math.min(...runs.map(({ time }) => time)), memory: runs[0].memory };
  });
  const ratio = (of: 'time' | 'memory'): number => large[of] / Math.max(small[of], FLOOR[of]);
  const figures = `${show(small)} to ${show(large)}: time x${ratio('time').toFixed(1)}, memory x${ratio('memory').toFixed(1)}`;
  const holds = quadratic
    ? ratio(quadratic) > MOST_GROWTH
    : Math.max(ratio('time'), ratio('memory')) <= MOST_GROWTH;
  if (!holds) throw new Error(figures);
  return figures;
}

function report<Item extends { name: string }>(
  items: readonly Item[],
  test: (item: Item, index: number) => string,
): void {
  const width = Math.max(...items.map(({ name }) => name.length));
  for (const [index, item] of items.entries()) {
    if (!new RegExp(process.argv[2] ?? '').test(item.name)) continue;
    try {
      console.log(`ok   ${item.name.padEnd(width)} ${test(item, index)}`);
    } catch (error) {
      process.exitCode = 1;
      console.log(`FAIL ${item.name.padEnd(width)} ${(error as Error).message}`);
    }
  }
}

console.log(`Node ${process.version}. Each child may take ${CAPS.mebibytes} MiB and ${CAPS.seconds} s.`);
report(LIMITS, tryLimit);
console.log('\nAt ten times the size:');
report(GROWTHS, tryGrowth);
