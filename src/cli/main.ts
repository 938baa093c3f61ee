#!/usr/bin/env node

import { processHost } from './host.ts';
import { run } from './run.ts';

run(process.argv.slice(2), processHost()).then((status) => {
  process.exitCode = status;
});
