// How to start the shared suite on each kind of engine. Each gives the suite's report as JSON.

import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { basename, join, relative } from 'node:path';
import { promisify } from 'node:util';
import { withPage } from './browser.ts';
import { reportFromFirefox } from './firefox.ts';
import { addKoffi, emulatedNode } from './foreign.ts';
import { bundle, folder, outputOf, write } from './packed.ts';
import { findBinary, requireTool } from './tools.ts';

/** A file that prints the report, for an engine that finds the package in node_modules itself. */
export function suiteScript(paths, prelude = '', backends = undefined) {
  const source = `import { run } from './suite/index.js';
    ${prelude}
    console.log(await run(${JSON.stringify(paths)}, (path) => import(path), ${JSON.stringify(backends)}));`;
  return write(`${randomUUID()}.js`, source);
}

export function imported(binary, flags, paths) {
  return outputOf(binary, [...flags, suiteScript(paths)]);
}

/** An emulator is slow, so it gets more time, and leaves out the pass that forces kernels on short inputs. */
export async function emulated([binary, flags], paths, prelude) {
  const script = suiteScript(paths, prelude, ['auto', 'portable']);
  const options = { cwd: folder, timeout: 840_000, killSignal: 'SIGKILL' };
  return (await promisify(execFile)(binary, [...flags, script], options)).stdout;
}

export function onArm64(pageSize, paths) {
  addKoffi(folder, 'linux-arm64');
  const prelude = `import koffi from 'koffi';
    if (koffi.load(null).func('int getpagesize()')() !== ${pageSize}) throw new Error('the page size is wrong');`;
  return emulated(emulatedNode('aarch64', pageSize), paths, prelude);
}

export function required(binary, paths) {
  const source = `require('./suite/index.js').run(${JSON.stringify(paths)}, require).then(console.log);`;
  return outputOf(binary, [write(`${randomUUID()}.cjs`, source)]);
}

/** Source that imports `paths` by name, as a bundler needs, and defines `start()`. */
export const linked = (paths, builtIns = []) => {
  const all = [...paths, ...builtIns];
  return `import { run } from './suite/index.js';
    ${all.map((path, index) => `import * as m${index} from '${path}';`).join('\n')}
    const modules = { ${all.map((path, index) => `'${path}': m${index}`)} };
    const start = () => run(${JSON.stringify(paths)}, (path) => modules[path]);`;
};

/** Runs a Worker's `test` handler. It has no socket, and may reach no address. */
export async function runWorker(source, { date, flags = [] }) {
  const name = randomUUID();
  // The conditions under which Wrangler bundles.
  const conditions = ['workerd', 'worker', 'browser'];
  // Wrangler also uploads each imported .wasm file as a module of its own.
  const binaries = [];
  const setup = (build) =>
    build.onResolve({ filter: /\.wasm$/ }, ({ path, resolveDir }) => {
      const file = relative(folder, join(resolveDir, path));
      binaries.push(`, (name = "${basename(path)}", wasm = embed "${file}")`);
      return { path: `./${basename(path)}`, external: true };
    });
  const plugins = [{ name: 'wasm', setup }];
  write(`${name}.js`, await bundle(source, { conditions, external: ['node:*'], plugins }));
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [
      (name = "internet", network = (allow = [])),
      (name = "suite", worker = (
        modules = [(name = "worker.js", esModule = embed "${name}.js")${binaries.join('')}],
        compatibilityDate = "${date}",
        compatibilityFlags = ${JSON.stringify(flags)},
      )),
    ]);`;
  return outputOf(findBinary('workerd'), ['test', write(`${name}.capnp`, config)]);
}

export function inWorkerd(paths, compatibility, builtIns) {
  const handler = 'export default { async test() { console.log(await start()); } };';
  return runWorker(`${linked(paths, builtIns)} ${handler}`, compatibility);
}

/** The report also lists what the page's policy blocked. */
export async function inChromium(paths, options) {
  const main = await bundle(`${linked(paths)}
    const violations = [];
    addEventListener('securitypolicyviolation', (event) => violations.push(event.blockedURI));
    globalThis.report = start().then(async (report) => {
      await new Promise((resolve) => setTimeout(resolve, 200));
      return JSON.stringify({ ...JSON.parse(report), violations, isolated: crossOriginIsolated });
    });`);
  return withPage({ 'main.js': main }, (page) => page.evaluate('report'), options);
}

export async function inFirefox(paths) {
  const send = "(body) => fetch('report', { method: 'POST', body })";
  return reportFromFirefox(await bundle(`${linked(paths)} start().catch(String).then(${send});`));
}

export async function inQuickJs(paths) {
  // A host supplies timers, through which an asynchronous derivation yields once it has run for 10 ms.
  const timers = 'globalThis.setTimeout = (callback) => void Promise.resolve().then(callback);';
  // It is no browser, so it takes the package's default exports.
  const code = await bundle(`${linked(paths)} ${timers} globalThis.report = start();`, {
    format: 'iife',
    platform: 'neutral',
  });
  const { getQuickJS, shouldInterruptAfterDeadline } = requireTool('quickjs-emscripten');
  const context = (await getQuickJS()).newContext();
  context.runtime.setInterruptHandler(shouldInterruptAfterDeadline(Date.now() + 200_000));
  const promise = context.unwrapResult(context.evalCode(`${code}; report`));
  context.unwrapResult(context.runtime.executePendingJobs());
  return context.getString(context.unwrapResult(context.getPromiseState(promise)));
}
