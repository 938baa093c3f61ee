// The ES build and the CommonJS build are one library, and the second loads only what a call needs.

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { parseSync } from 'rolldown/utils';
import { expect, it } from 'vitest';
import { entries } from '../scripts/build-manifest.ts';
import { usesOf } from '../scripts/build-split.ts';

const PRELUDE = `
  import { createRequire } from 'node:module';
  const require = createRequire(process.cwd() + '/');
  const loaded = () => Object.keys(require.cache).flatMap((file) => /(?:chunks|data).([\\w-]+)\\.cjs$/.exec(file)?.[1] ?? []).sort();
  const print = (value) => console.log(JSON.stringify(value));`;

const run = (source) =>
  JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', PRELUDE + source]));

it.each(entries().map(({ path, module, name }) => [path.replace('.', 'hardbytes'), module, name]))(
  'gives import, require and bundlers the same values from %s',
  (path, module, name) => {
    const { url, node, wrapper, bundler, different } = run(`
      const outline = (exports) => Object.entries(exports).map(([key, value]) =>
        typeof value === 'function' ? [key, value.name, value.length, Object.keys(value)] : [key, typeof value]);
      const imported = await import('${path}');
      const required = require('${path}');
      print({
        url: import.meta.resolve('${path}'),
        node: outline(imported),
        wrapper: outline(await import('./dist/node/${name}.js')),
        bundler: outline(await import('./dist/${module}.js')),
        different: Object.keys({ ...imported, ...required }).filter((key) => imported[key] !== required[key]),
      });`);
    expect(url).toMatch(/\/dist\/chunks\/[\w-]+\.mjs$/);
    expect(node).toEqual(bundler);
    expect(wrapper).toEqual(bundler);
    expect(different).toEqual([]);
  },
);

it('gives one value for a name that the root exports too', () => {
  const different = run(`
    const root = require('hardbytes');
    print(['backup', 'bech32', 'bytes', 'codecs', 'engine', 'secret', 'text'].flatMap((path) =>
      Object.entries(require('hardbytes/' + path)).filter(([key, value]) => root[key] !== value).map(([key]) => key)));`);
  expect(different).toEqual([]);
});

it.each([
  ['after require', "const { Secret } = require('hardbytes/secret');"],
  [
    'beside a global require',
    "globalThis.require = () => ({}); const { Secret } = await import('hardbytes/secret');",
  ],
  ['as other tools do', "const { Secret } = await import('./dist/node/secret.js');"],
])('imports the same library %s', (_, start) => {
  const same = run(`${start}
    const { hkdf } = await import('hardbytes/crypto');
    print(Object.getPrototypeOf(hkdf('sha256', Secret.random(32), { length: 32 })) === Secret.prototype);`);
  expect(same).toBe(true);
});

it('says that no file can be opened without opening one', () => {
  const code = run(`
    import { hex } from 'hardbytes/codecs';
    import { readSecret } from 'hardbytes/io';
    const before = loaded();
    try { readSecret('none', { codec: hex }); } catch (error) { print([error.code, loaded().length - before.length]); }`);
  expect(code).toEqual(['io-failed', 0]);
});

it('needs no file for bad input, a loan or a faster back end once it has been idle', () => {
  const job = (wait) => `
    import { base64, hex } from 'hardbytes/codecs';
    import { Secret } from 'hardbytes/secret';
    ${wait}
    const before = loaded().length;
    hex.tryDecode('zz');
    Secret.random(32).use((view) => base64.encode(view));
    for (let i = 0; i < 1000; i++) base64.decode(hex.encode(hex.decode('ab'.repeat(32))));
    print(loaded().length - before);`;
  expect(run(job('await new Promise((resolve) => setTimeout(resolve, 5));'))).toBe(0);
  expect(run(job(''))).toBeGreaterThan(0);
});

it('keeps the names of functions that were cut from their module in a stack trace', () => {
  const stack = run(`
    import { base64 } from 'hardbytes/codecs';
    try { base64.decode('QQ'); } catch (error) { print(error.stack); }`);
  expect(stack).toMatch(/at firstError \(.*codecs-rest\.cjs:\d+/);
});

it('leaves no name undefined in a chunk', () => {
  // Once local names are short, a long one is a global.
  const unknownIn = (code) => {
    const short = transformSync(code, { minifyIdentifiers: true, format: 'iife' }).code;
    const names = [...usesOf(parseSync('chunk.js', short).program).keys()];
    return names.filter(
      (name) =>
        name.length > 3 && !(name in globalThis) && !/^(exports|require|arguments|__filename)$/.test(name),
    );
  };
  const files = readdirSync('dist/chunks').filter((file) => file.endsWith('.cjs'));
  expect(files.flatMap((file) => unknownIn(readFileSync(`dist/chunks/${file}`, 'utf8')))).toEqual([]);
  expect(unknownIn('exports.f = (known) => known + unknown;')).toEqual(['unknown']);
});

it('can load any chunk first', () => {
  const chunks = readdirSync('dist/chunks').filter((file) => !/^(core\.|cli)|\.mjs$/.test(file));
  const failed = run(`
    print(${JSON.stringify(chunks)}.flatMap((file) => {
      for (const key in require.cache) delete require.cache[key];
      try { require('./dist/chunks/core.cjs').link(require('./dist/chunks/' + file)); return []; }
      catch (error) { return file + ': ' + error; }
    }));`);
  expect(failed).toEqual([]);
});

it('joins a chunk to the copy that asked for it, after the cache of modules is emptied', () => {
  const same = run(`
    const { Secret } = require('hardbytes/secret');
    const { hkdf } = require('hardbytes/crypto');
    for (const key in require.cache) delete require.cache[key];
    print(Object.getPrototypeOf(hkdf('sha256', Secret.random(32), { length: 32 })) === Secret.prototype);`);
  expect(same).toBe(true);
});

it.each([
  [
    'from hex to base64',
    `import { base64, hex } from 'hardbytes/codecs';
    base64.encode(hex.decode('ab'.repeat(32)));`,
    ['codecs', 'core'],
  ],
  [
    'to read a key and seal a message',
    `import { base64, hex } from 'hardbytes/codecs';
    import { readSecret } from 'hardbytes/io';
    import { seal } from 'hardbytes/crypto';
    const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
    const folder = mkdtempSync(require('node:os').tmpdir() + '/hardbytes-');
    writeFileSync(folder + '/key', 'ab'.repeat(32) + '\\n', { mode: 0o600 });
    const key = readSecret(folder + '/key', { codec: hex });
    rmSync(folder, { recursive: true });
    base64.encode(seal(key, 'a message'));
    key.wipe();`,
    ['codecs', 'core', 'crypto', 'io', 'secret'],
  ],
])('loads only what it needs %s', (_, job, chunks) => {
  expect(run(`${job} print(loaded());`)).toEqual(chunks);
});

it('lets no portable path reach a chunk for Node, which Metro would fail to bundle', () => {
  function reached(file, found = new Set()) {
    for (const [, target] of readFileSync(file, 'utf8').matchAll(/require\('(\.[^']+)'\)/g)) {
      const next = join(dirname(file), target);
      if (!found.has(next)) reached(next, found.add(next));
    }
    return found;
  }
  const needsNode = ({ name }) =>
    [...reached(`dist/node/${name}.cjs`)].some((file) => /^(io|guarded|parallel|cli)\b/.test(basename(file)));
  expect(
    entries()
      .filter(needsNode)
      .map(({ name }) => name),
  ).toEqual(['guarded', 'io', 'parallel']);
});

it('credits each package whose code is in the chunks', () => {
  const notice = readFileSync('NOTICE', 'utf8');
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(Object.keys(dependencies).filter((name) => !notice.includes(name))).toEqual([]);
});
