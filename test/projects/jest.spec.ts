import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { bundle, PATHS } from '../runtimes/packed.ts';
import { expectPassed, makeProject, tool } from './project.ts';

const JEST = tool('jest/bin/jest.js');

/** Jest's own cache would outlive the project. */
const FLAGS = ['--cacheDirectory', '.cache', '--no-watchman', '--runInBand'];

it.each([
  ['node', 'node'],
  ['jsdom', tool('jest-environment-jsdom')],
])('passes the suite under Jest in its %s environment', async (_, testEnvironment) => {
  const project = makeProject({
    'package.json': { jest: { testEnvironment } },
    'suite.cjs': await bundle("export * from './suite/index.js';", { format: 'cjs' }),
    'a.test.js': `it('runs', async () => {
      const report = await require('./suite.cjs').run(${JSON.stringify(PATHS)}, require);
      require('node:fs').writeFileSync('report.json', report);
    }, 300000);`,
  });
  await project.node(JEST, ...FLAGS);
  expectPassed(readFileSync(join(project.root, 'report.json'), 'utf8'), PATHS);
});

it('runs under ts-jest, with types, with resetModules, and with a spy', async () => {
  const project = makeProject({
    'package.json': { jest: { resetModules: true, transform: { '\\.ts$': tool('ts-jest') } } },
    'tsconfig.json': {
      compilerOptions: {
        module: 'commonjs',
        target: 'es2022',
        strict: true,
        typeRoots: [tool('@types')],
        types: ['jest', 'node'],
      },
    },
    'a.test.ts': `${PATHS.map((path, index) => `import * as m${index} from '${path}';`).join('\n')}
      import { hex, Secret } from 'hardbytes';
      import { generateKeyPair, hkdf, sign, verify } from 'hardbytes/crypto';
      import { readSecret } from 'hardbytes/io';
      it('has every path', () => expect([${PATHS.map((_, index) => `m${index}`)}]).not.toContainEqual({}));
      it('has one Secret', () => {
        expect(Object.getPrototypeOf(hkdf('sha256', Secret.random(32), { length: 32 }))).toBe(Secret.prototype);
      });
      it('signs', () => {
        const { privateKey, publicKey } = generateKeyPair('ed25519');
        expect(verify(publicKey, 'a', sign(privateKey, 'a'))).toBe(true);
      });
      it('gives arrays that equal the test\\'s own', () => expect(hex.decode('01')).toStrictEqual(Uint8Array.of(1)));
      const io = require('hardbytes/io');
      it('lets a test replace a function', () => {
        jest.spyOn(io, 'readSecret').mockReturnValue(Secret.random(3));
        expect(readSecret('none').length).toBe(3);
      });
      // @ts-expect-error: shows that the types did not fall back to any
      it('has types', () => expect(() => hex.encode(1)).toThrow());`,
  });
  expect((await project.node(JEST, ...FLAGS)).stderr).toMatch(/Tests: +6 passed, 6 total/);
});

it("runs under Jest's support for ES modules", async () => {
  const project = makeProject({
    'package.json': { type: 'module', jest: { transform: {} } },
    'a.test.js': `import { Secret } from 'hardbytes';
      import { open, seal } from 'hardbytes/crypto';
      it('seals', () => {
        const key = Secret.random(32);
        expect(open(key, seal(key, 'a'))).toStrictEqual(Uint8Array.of(97));
      });`,
  });
  expect((await project.node('--experimental-vm-modules', JEST, ...FLAGS)).stderr).toMatch(
    /Tests: +1 passed/,
  );
});
