// The tests for daily work: all but those that start the command, search memory or run the manual.

import { mergeConfig } from 'vitest/config';
import all from '../vitest.config.ts';

const SLOW: readonly string[] = [
  'test/{cli,examples,overflow,proofs,residue}/**',
  'test/{api,builds,docs}.test.ts',
];

export default mergeConfig(all, { test: { exclude: SLOW } });
