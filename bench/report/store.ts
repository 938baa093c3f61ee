// The latest results on this machine, by host and suite. They are not committed; the tables made from them are.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { Measured } from '../measure.ts';

const FOLDER = '.bench';

export interface Run {
  readonly engine: string;
  readonly results: readonly Measured[];
}

export function saveRun(host: string, suite: string, run: Run): void {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/${host}-${suite}.json`, JSON.stringify(run));
}

/** The results of `suites` as one run, unless one of them is missing. */
export function loadRun(host: string, suites: readonly string[]): Run | undefined {
  const paths = suites.map((suite) => `${FOLDER}/${host}-${suite}.json`);
  if (!paths.every(existsSync)) return undefined;
  const runs = paths.map((path): Run => JSON.parse(readFileSync(path, 'utf8')));
  return { engine: runs[0].engine, results: runs.flatMap(({ results }) => results) };
}
