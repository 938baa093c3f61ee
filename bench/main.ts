// npm run bench -- [suite] [pattern] [--on node|node26|chromium|no-wasm|jitless|hermes] [--quick] [--control | --save]

import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { HOSTS, NODE_SUITES, PORTABLE_HOSTS } from './hosts.ts';
import type { Effort, Measured } from './measure.ts';
import { formatCase } from './print.ts';
import { HEADLINE, publish, WARM_SUITES } from './report/publish.ts';
import { saveRun } from './report/store.ts';

/** Every encoding in both directions takes minutes, so it runs only when it is named. */
const SLOW_SUITE = 'text-sweep';

const { values, positionals } = parseArgs({
  options: {
    on: { type: 'string', default: 'node' },
    quick: { type: 'boolean' },
    control: { type: 'boolean', default: false },
    save: { type: 'boolean' },
  },
  allowPositionals: true,
});
const [named, asked] = positionals;
const host = HOSTS[values.on];
if (host === undefined) throw new Error(`--on takes one of: ${Object.keys(HOSTS).join(', ')}`);
if (values.save && asked !== undefined)
  throw new Error('--save takes whole suites, so that a table comes from one run');
if (values.save && values.control) throw new Error('--control measures only noise, so it cannot be saved');

const effort: Effort = values.quick ? { rounds: 5, roundMs: 12 } : { rounds: 9, roundMs: 30 };
const usual = PORTABLE_HOSTS.includes(values.on)
  ? ['portable']
  : readdirSync(new URL('suites', import.meta.url))
      .map((file) => file.replace(/\.ts$/, ''))
      .filter((suite) => suite !== SLOW_SUITE && suite !== 'portable')
      .filter((suite) => !(values.on === 'chromium' && NODE_SUITES.includes(suite)));

for (const suite of named === undefined ? usual : [named]) {
  const published = values.on === 'node' ? `${HEADLINE.source}| repair: ` : HEADLINE.source;
  const pattern = asked ?? (values.save && WARM_SUITES.includes(suite) ? published : '');
  const results: Measured[] = [];
  const engine = await host({ suite, pattern, effort, control: values.control }, (result) => {
    results.push(result);
    console.log(formatCase(result));
  });
  if (values.save) saveRun(values.on, suite, { engine, results });
}
if (values.save) publish();
