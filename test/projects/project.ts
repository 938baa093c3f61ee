// Small projects that use the packed library, and the programs that they run: the suite of test/runtimes.

import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { folder } from '../runtimes/packed.ts';

export const requireTool = createRequire(import.meta.url);

/** The path of a file among the tools. */
export const tool = (path) => join(import.meta.dirname, 'node_modules', path);

const env = {
  ...process.env,
  NO_COLOR: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NODE_ENV: undefined,
  NODE_PATH: undefined,
};

/** A folder with `files` and the suite in it. Unless `installed` is false, it has the library as npm installed it. */
export function makeProject(files, { installed = true } = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'hardbytes-project-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const part of installed ? ['suite', 'node_modules'] : ['suite']) {
    cpSync(join(folder, part), join(root, part), { recursive: true, verbatimSymlinks: true });
  }
  const all = { 'package.json': { private: true }, 'suite/package.json': { type: 'module' }, ...files };
  for (const [name, contents] of Object.entries(all)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), typeof contents === 'string' ? contents : JSON.stringify(contents));
  }
  /** Runs a program that must succeed, and gives its output. */
  const execute = (file, ...args) =>
    new Promise((resolve, reject) => {
      execFile(file, args, { cwd: root, env, timeout: 400_000 }, (error, stdout, stderr) =>
        error ? reject(new Error(`${args[0]} failed\n${stdout}${stderr}`)) : resolve({ stdout, stderr }),
      );
    });
  return { root, execute, node: (...args) => execute(process.execPath, ...args) };
}

/** A module that imports `paths` by name, as a bundler needs, and exports `start`, which runs the suite on them. */
export function linked(paths, suite = './suite/index.js') {
  return `import { run } from '${suite}';
    ${paths.map((path, index) => `import * as m${index} from '${path}';`).join('\n')}
    const modules = { ${paths.map((path, index) => `'${path}': m${index}`)} };
    export const start = () =>
      run(${JSON.stringify(paths)}, (path) => modules[path] ?? process.getBuiltinModule(path));`;
}

/** Checks that the suite ran on each of `paths`, that only `gaps` failed, and that it could have. */
export function expectPassed(json, paths, gaps = {}) {
  const { outcomes, control } = JSON.parse(json);
  const failures = Object.entries(outcomes).flatMap(([path, checks]) =>
    Object.entries(checks).flatMap(([name, outcome]) =>
      outcome === (gaps[path]?.[name] ?? 'ok') ? [] : `${path}, ${name}: ${outcome}`,
    ),
  );
  expect(failures).toEqual([]);
  expect(Object.keys(outcomes)).toEqual(paths);
  expect(control).not.toBe('ok');
}
