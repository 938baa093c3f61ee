// npm run bench -- [suite] [pattern] [--quick]

import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type { AnyCase } from './case.ts';
import { type Effort, measure } from './measure.ts';
import { formatCase } from './print.ts';

const { values, positionals } = parseArgs({
  options: { quick: { type: 'boolean' } },
  allowPositionals: true,
});
const [suite, pattern = ''] = positionals;
const effort: Effort = values.quick ? { rounds: 5, roundMs: 8 } : { rounds: 11, roundMs: 20 };
const suites = suite ? [`${suite}.ts`] : readdirSync(new URL('suites', import.meta.url));

for (const file of suites) {
  const { cases }: { cases: AnyCase[] } = await import(`./suites/${file}`);
  for (const subject of cases.filter(({ name }) => new RegExp(pattern).test(name))) {
    console.log(formatCase(measure(subject, effort)));
  }
}
