// Writes the files that lead to the CommonJS chunks. Each import path has three:
//
//   dist/node/NAME.cjs     for `require`
//   dist/chunks/NAME.mjs   for Node's own `import`
//   dist/node/NAME.js      for any other `import`, as a wrapper of NAME.cjs that every tool can follow
//
// To import a CommonJS file, Node searches it for exports, and `require` searches the folders for each file that it is
// given. On Node 20 the two take a sixth of the time to read a key and seal a message. So NAME.mjs has Node load the
// chunks by their full names, into the cache of `require`, where both kinds of program share them.

import { chmodSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { CORE, DEFERRED, neededAtOnce } from './build-chunks.ts';
import { type Chunk, type Chunks, chunkName, type Import, loading, variableOf } from './build-commonjs.ts';
import { entries } from './build-manifest.ts';
import { writeOutput } from './build-output.ts';

/** The values that the chunk `name` exports, from the file that was written. */
function valuesOf(name: string): Record<string, unknown> {
  const require = createRequire(resolve('dist/chunks/any'));
  return require(`./${CORE}.cjs`).link(require(`./${name}.cjs`));
}

/** Whether a function that only passes its arguments on can stand in for `value`. */
function isPlainFunction(value: unknown): value is (...args: unknown[]) => unknown {
  return typeof value === 'function' && Object.keys(value).length === 0 && !/^class\b/.test(`${value}`);
}

function prologue(folder: string): string {
  return `const { link: $link, core: $core, standIns: $standIns } = require('${folder}/${CORE}.cjs');\n`;
}

/** The code of an import path. `folder` is the way of its `require` to dist/chunks/. */
function pathCode({ imports, exports }: Chunk, folder: string): string {
  const loaders = new Set<string>();
  const assignments = [...exports].map(([exported, local]) => {
    const { from, name } = imports.get(local) as Import;
    const chunk = chunkName(from);
    if (chunk === CORE) return `exports.${exported} = $core.${name};\n`;
    const variable = variableOf(from);
    const value = DEFERRED.includes(chunk) && valuesOf(chunk)[name];
    if (!isPlainFunction(value)) {
      for (const needed of [...neededAtOnce(chunk).reverse(), chunk])
        loaders.add(`const $${variableOf(needed)} = ${loading(needed, folder)};\n`);
      return `exports.${exported} = $${variable}.${name};\n`;
    }
    loaders.add(
      `let ${variable}; const load${variable} = () => (${variable} ??= ${loading(from, folder)});\n`,
    );
    // The parameters give it the same `length`. Every file that exports one function gives the same stand-in for it.
    const parameters = Array.from({ length: value.length }, (_, index) => `_${index}`).join(', ');
    const standIn = `function ${exported}(${parameters}) { return load${variable}().${name}.apply(this, arguments); }`;
    return `exports.${exported} = $standIns['${chunk} ${name}'] ??= ${standIn};\n`;
  });
  return prologue(folder) + [...loaders, ...assignments].join('');
}

function namesOf({ exports }: Chunk): string {
  return `export const { ${[...exports.keys()].join(', ')} }`;
}

/**
 * The file for Node's `import`. Two tools take it too, and are sent to NAME.cjs: Bun, whose bundler follows only a bare
 * `require` and can rewrite only `import.meta.url`, and Jest, which must load the chunks itself, in the
 * realm of the test.
 */
function moduleFile(name: string, path: Chunk): string {
  const commonJs = `'../node/${name}.cjs'`;
  return `const Module = process.getBuiltinModule('node:module');
let folder;
function load(file) {
\tfolder ??= process.getBuiltinModule('node:url').fileURLToPath(import.meta.url).slice(0, -'${name}.mjs'.length);
\tconst id = folder + file.slice(2);
\tif (Module._cache[id] === undefined) {
\t\tconst module = new Module(id);
\t\tmodule.load(id);
\t\tModule._cache[id] = module;
\t}
\treturn Module._cache[id].exports;
}
${namesOf(path)} =
typeof require === 'function' && require !== globalThis.require ? require(${commonJs}) :
!(Module instanceof Function && Module._cache && Module.prototype.load) ? Module.createRequire(import.meta.url)(${commonJs}) :
(function (exports, require) {
${pathCode(path, '.')}return exports;
})({}, load);
`;
}

/** The file for any other `import`. A tool that traces the files of a deployment reads this one, so it names Node's. */
function wrapperFile(name: string, path: Chunk): string {
  const trace = `() => { const forNode = new URL('../chunks/${name}.mjs', import.meta.url); };`;
  return `import path from './${name}.cjs';\n${namesOf(path)} = path;\n${trace}\n`;
}

export function buildPaths(chunks: Chunks): void {
  for (const { name } of entries()) {
    const path = chunks.get(`path-${name}`) as Chunk;
    writeOutput(`dist/node/${name}.cjs`, `'use strict';\n${pathCode(path, '../chunks')}`);
    writeOutput(`dist/chunks/${name}.mjs`, moduleFile(name, path));
    writeOutput(`dist/node/${name}.js`, wrapperFile(name, path));
  }

  writeOutput(
    'dist/node/cli.cjs',
    `'use strict';\n${prologue('../chunks')}${loading('./cli.js', '../chunks')};\n`,
  );
  writeOutput('dist/cli/main.js', "#!/usr/bin/env node\nimport '../node/cli.cjs';\n");
  chmodSync('dist/cli/main.js', 0o755);
}
