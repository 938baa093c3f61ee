// What the ES build and the CommonJS build share: writing files, and the data that both load from one copy.

import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, relative, sep } from 'node:path';

export function writeOutput(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
}

/** The name of the source file at `path`, such as `core/errors`. */
export function moduleName(path: string): string {
  return relative('src', path)
    .replaceAll(sep, '/')
    .replace(/\.ts\b/, '');
}

/** The package's `imports` choose between this module and one that stands in for it. */
export const COMPILED_CURVES = 'crypto/curves/compiled';

/**
 * The file in dist/ for a large module of data that only servers load, or `undefined` for any other module. It is
 * CommonJS, which both builds can load. Data that a browser loads is in each build, so that it needs no bundler.
 */
export function sharedData(module: string): string | undefined {
  return /^(crypto\/curves|parallel)\/generated\//.test(module) ? `data/${basename(module)}.cjs` : undefined;
}
