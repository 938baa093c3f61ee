// The tarball as a user gets it: its manifest, command, declarations and weight in a bundle.

import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, inject, it } from 'vitest';
import { bundle, execute, folder, manifest, outputOf, PATHS, PORTABLE_PATHS, write } from './packed.ts';
import { findBinary, TOOLS } from './tools.ts';

describe('the manifest', () => {
  it('passes publint', async () => {
    const output = await outputOf(resolve('node_modules/.bin/publint'), [inject('tarball'), '--strict']);
    expect(output).toContain('All good');
  });

  it('passes attw under every resolution', async () => {
    const args = [inject('tarball'), '--no-definitely-typed', '--format', 'ascii'];
    const output = await outputOf(resolve('node_modules/.bin/attw'), args);
    for (const path of PATHS) expect(output).toContain(`"${path}"`);
  });
});

describe('the command', () => {
  const command = join(folder, 'node_modules/.bin/hardbytes');

  it('runs through the link that npm made', async () => {
    expect(await outputOf(command, ['--version'])).toContain(manifest.version);
    expect(await outputOf(command, ['encode', 'base58'], 'A\n')).toBe('5x5\n');
    expect((await execute(command, ['decode', 'hex'], 'c0zz11')).status).toBe(1);
    expect(await outputOf(command, ['doctor'])).toMatch(/simd/i);
  });

  it('runs on Node 26', async () => {
    expect(await outputOf(findBinary('node26'), [command, 'decode', 'base64'], 'aGVsbG8=\r\n')).toBe('hello');
  });
});

describe.each([
  ['5.6', join(TOOLS, 'node_modules/typescript-oldest/bin/tsc')],
  ['at its newest', resolve('node_modules/typescript/bin/tsc')],
])('TypeScript %s, checking our declarations too,', (version, tsc) => {
  async function compile(name, paths, compilerOptions) {
    const project = `${name}-${version.replace(/\W/g, '')}`;
    mkdirSync(join(folder, project));
    copyFileSync(join(TOOLS, `consumer/${name}.ts`), join(folder, project, 'use.ts'));
    write(
      `${project}/all.ts`,
      paths.map((path, index) => `export * as m${index} from '${path}';`).join('\n'),
    );
    const strict = { strict: true, exactOptionalPropertyTypes: true, skipLibCheck: false, noEmit: true };
    const config = { compilerOptions: { ...strict, target: 'es2022', ...compilerOptions } };
    write(`${project}/tsconfig.json`, JSON.stringify(config));
    return execute(process.execPath, [tsc, '-p', project]);
  }

  it("compiles a web page without Node's types", async () => {
    const options = { module: 'esnext', moduleResolution: 'bundler', lib: ['es2022', 'dom'], types: [] };
    expect(await compile('page', PORTABLE_PATHS, options)).toMatchObject({ status: 0, stdout: '' });
  });

  it("compiles a server without the DOM's types", async () => {
    const types = { types: ['node'], typeRoots: [resolve('node_modules/@types')] };
    const options = { module: 'nodenext', lib: ['es2022'], ...types };
    expect(await compile('server', PATHS, options)).toMatchObject({ status: 0, stdout: '' });
  });
});

describe.each(['hardbytes/codecs', 'hardbytes'])('a browser bundle of hex from %s', (path) => {
  it('works, and is under 8 KB gzipped', async () => {
    const code = await bundle(`export { hex } from '${path}';`, { minify: true });
    const { hex } = await import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(code)}`);
    expect(hex.encode(hex.decode('C0FFEE'.repeat(100)))).toBe('c0ffee'.repeat(100));
    expect(gzipSync(code, { level: 9 }).length).toBeLessThan(8000);
  });
});

it.each([
  ['esm', 'mjs'],
  ['cjs', 'cjs'],
])(
  'runs away from its files as a bundle that Bun made for Node in the format %s',
  async (format, extension) => {
    const source = `import { base58, hex } from 'hardbytes/codecs';
    import { open, seal } from 'hardbytes/crypto';
    import { Secret } from 'hardbytes/secret';
    const key = Secret.random(32);
    console.log(base58.encode(open(key, seal(key, hex.decode('00ff')))));`;
    const out = join(folder, 'elsewhere', `bundle.${extension}`);
    const flags = ['--target=node', `--format=${format}`, '--external=koffi', `--outfile=${out}`];
    await outputOf(findBinary('bun'), ['build', write(`for-bun-${format}.mjs`, source), ...flags]);
    expect(readFileSync(out, 'utf8')).toContain('function bigNumberFormat');
    expect(await outputOf(process.execPath, [out])).toBe('15Q\n');
  },
);
