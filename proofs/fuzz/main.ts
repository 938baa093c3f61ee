// npm run fuzz -- [--seconds N] [--seed S] [--case I] [target ...]
//
// Shares the time evenly between the targets whose names start with one of those given. Exits with 1 after a find.

import { randomInt } from 'node:crypto';
import { parseArgs } from 'node:util';
import { Campaign } from './campaign.ts';
import { TARGETS } from './targets/index.ts';

const TURN_MS = 50;
const REPORTS_PER_TARGET = 2;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '60' }, seed: { type: 'string' }, case: { type: 'string' } },
});
const seconds = Number(values.seconds);
const seed = Number(values.seed ?? randomInt(2 ** 31));
const campaigns = Object.entries(TARGETS)
  .filter(([name]) => positionals.length === 0 || positionals.some((start) => name.startsWith(start)))
  .map(([name, target]) => new Campaign(name, target, seed));
if (campaigns.length === 0 || !(seconds > 0) || !Number.isInteger(seed + Number(values.case ?? 0))) {
  console.error('usage: npm run fuzz -- [--seconds N] [--seed S] [--case I] [target ...]');
  console.error(`targets: ${Object.keys(TARGETS).join(' ')}`);
  process.exit(2);
}

async function step(campaign: Campaign, index?: number): Promise<void> {
  const report = await campaign.step(index);
  if (report !== undefined && campaign.found <= REPORTS_PER_TARGET) console.log(`${report}\n`);
}

console.log(`seed ${seed}, Node ${process.version}`);
if (values.case === undefined) {
  // Stacks would take most of the time. A case that is run alone has them.
  Error.stackTraceLimit = 0;
  for (const end = performance.now() + 1000 * seconds; performance.now() < end; ) {
    for (const campaign of campaigns) {
      for (const turnEnd = performance.now() + TURN_MS; performance.now() < turnEnd; ) await step(campaign);
    }
    // Weak references and finalizers let go only between tasks.
    await new Promise(setImmediate);
  }
} else {
  for (const campaign of campaigns) await step(campaign, Number(values.case));
}

const total = (count: 'accepted' | 'refused' | 'found'): number =>
  campaigns.reduce((sum, campaign) => sum + campaign[count], 0);
const rows = [
  ['target', 'accepted', 'refused', 'finds'],
  ...campaigns.map(({ name, accepted, refused, found }) => [name, accepted, refused, found]),
  ['all', total('accepted'), total('refused'), total('found')],
];
for (const [name, ...counts] of rows) {
  console.log(String(name).padEnd(20) + counts.map((count) => String(count).padStart(10)).join(''));
}
process.exitCode = total('found') > 0 ? 1 : 0;
