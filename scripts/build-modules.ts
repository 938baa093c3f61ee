// Writes the ES build: a file for each module of src/ that an import path reaches, so that a bundler can drop each whole.

import { readdirSync, readFileSync } from 'node:fs';
import { basename, posix } from 'node:path';
import { transform } from 'esbuild';
import { entries } from './build-manifest.ts';
import { COMPILED_CURVES, sharedData, writeOutput } from './build-output.ts';

const KERNELS = 'engine/generated';

/** The module as JavaScript, without its comments. */
async function compile(module: string): Promise<string> {
  const source = readFileSync(`src/${module}.ts`, 'utf8');
  return (await transform(source, { loader: 'ts', target: 'es2022', sourcefile: `src/${module}.ts` })).code;
}

/** What `importer` writes in dist/ to import `module`. */
function specifierOf(module: string, importer: string): string {
  if (module === COMPILED_CURVES) return '#compiled-curves';
  if (module.startsWith(KERNELS)) return '#kernels';
  const path = posix.relative(posix.dirname(importer), sharedData(module) ?? `${module}.js`);
  return path.startsWith('.') ? path : `./${path}`;
}

/** Writes `module` and all that it imports, except what is in `written`. */
async function writeModule(module: string, written: Set<string>): Promise<void> {
  if (written.has(module) || module.startsWith(KERNELS)) return;
  written.add(module);
  const code = await compile(module);
  const data = sharedData(module);
  if (data !== undefined) {
    const assignments = code.replace(/^export const (\w+) =/gm, 'exports.$1 =');
    return writeOutput(`dist/${data}`, `'use strict';\n${assignments}`);
  }
  const imported: string[] = [];
  const linked = code.replace(/(?<=(?:from |import[ (])")\.[^"]*(?=")/g, (specifier) => {
    const target = posix.join(posix.dirname(module), specifier).replace(/\.ts$/, '');
    imported.push(target);
    return specifierOf(target, module);
  });
  writeOutput(`dist/${module}.js`, linked);
  await Promise.all(imported.map((target) => writeModule(target, written)));
}

/** Writes the kernels twice: embedded, and as files for workerd, which compiles only WebAssembly that is imported. */
function writeKernels(): void {
  let embedded = '';
  let imported = '';
  for (const file of readdirSync(`src/${KERNELS}`)) {
    const source = readFileSync(`src/${KERNELS}/${file}`, 'utf8');
    const [, name, hex] = /^export const (\w+):.* hex: '(\w+)'/m.exec(source) as RegExpExecArray;
    const binary = `${basename(file, '.ts')}.wasm`;
    writeOutput(`dist/engine/workerd/${binary}`, Buffer.from(hex, 'hex'));
    embedded += `export const ${name} = { hex: '${hex}' };\n`;
    imported += `import ${name}Module from './${binary}';\n`;
    imported += `export const ${name} = { hex: '', module: ${name}Module };\n`;
  }
  writeOutput('dist/engine/kernels.js', embedded);
  writeOutput('dist/engine/workerd/kernels.js', imported);
}

export async function buildModules(): Promise<void> {
  const starts = entries().flatMap(({ module, browser }) => (browser ? [module, browser] : [module]));
  const written = new Set<string>();
  await Promise.all([...starts, `${COMPILED_CURVES}-absent`].map((module) => writeModule(module, written)));
  await writeModule(COMPILED_CURVES, written);
  writeKernels();
}
