import { expect, it } from 'vitest';
import { PATHS } from '../runtimes/packed.ts';
import { makeProject, tool } from './project.ts';

const USE = `${PATHS.map((path, index) => `export * as m${index} from '${path}';`).join('\n')}
  import { hex, Secret } from 'hardbytes';
  import { open, seal } from 'hardbytes/crypto';
  const key: Secret = Secret.random(32);
  console.log(hex.encode(open(key, seal(key, 'a'))));
  // @ts-expect-error: shows that the types did not fall back to any
  export const wrong = (): number => hex.encode(new Uint8Array(1));`;

const tsconfig = (options) => ({
  compilerOptions: {
    target: 'es2022',
    strict: true,
    outDir: 'out',
    typeRoots: [tool('@types')],
    types: ['node'],
    ...options,
  },
  include: ['src'],
});

it.each([
  ['commonjs', 'commonjs', { module: 'commonjs' }],
  ['node16', 'commonjs', { module: 'node16' }],
  ['node16', 'module', { module: 'node16' }],
  ['nodenext', 'commonjs', { module: 'nodenext' }],
  ['nodenext', 'module', { module: 'nodenext' }],
  ['bundler', 'module', { module: 'esnext', moduleResolution: 'bundler' }],
])('compiles and runs under %s, in a package of type %s', async (_, type, options) => {
  const project = makeProject({
    'package.json': { type },
    'tsconfig.json': tsconfig(options),
    'src/use.ts': USE,
  });
  await project.node(tool('typescript/bin/tsc'));
  expect(await project.node('out/use.js')).toEqual({ stdout: '61\n', stderr: '' });
});

it('has one Secret for import and require, as a type and as a value', async () => {
  const project = makeProject({
    'tsconfig.json': tsconfig({ module: 'node16' }),
    'src/make.cts': `import { Secret } from 'hardbytes/secret';
      export const key = Secret.random(32);`,
    'src/use.mts': `import { Secret } from 'hardbytes';
      import { key } from './make.cjs';
      const same: Secret = key;
      console.log(Object.getPrototypeOf(same) === Secret.prototype);`,
  });
  await project.node(tool('typescript/bin/tsc'));
  expect((await project.node('out/use.mjs')).stdout).toBe('true\n');
});
