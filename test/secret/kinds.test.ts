import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { Secret } from '../../src/secret/index.ts';
import { expectError } from '../support/index.ts';
import { contents } from './support.ts';

const Pair = Secret.kind('Pair', { length: 2 });

it('checks the length on every way in, and keeps it', () => {
  const three = Uint8Array.of(1, 2, 3);
  const calls = [
    () => Pair.from(three),
    () => Pair.take(three),
    () => Pair.fromText('a'),
    () => Pair.random(3),
    () => Pair.create(3, () => {}),
    () => Pair.random().append(three),
    () => Pair.random().truncate(1),
  ];
  for (const call of calls) expect(expectError(call, 'invalid-length').message).toMatch(/^Pair .* 2 bytes/);
  expect([...three]).toEqual([1, 2, 3]);
  expect(contents(Pair.random({ generator: (view) => view.fill(6) }))).toEqual([6, 6]);
});

it('clones only a kind that opted in', () => {
  expectError(() => Pair.random().clone(), 'not-allowed');
  expectError(() => Secret.from(Pair.random()), 'not-allowed');
  const Token = Secret.kind('Token', { cloneable: true });
  expect(Token.is(Token.random(5).clone())).toBe(true);
});

it('gives a kind to a plain secret by moving it', () => {
  const plain = Secret.random(2);
  const pair = Pair.take(plain);
  expect([plain.wiped, plain.kind, pair.kind]).toEqual([true, undefined, 'Pair']);
  const others = [Secret.random(2), Secret.kind('Pair').random(2), null, 'Pair'];
  expect([pair, ...others].map(Pair.is)).toEqual([true, false, false, false, false]);
});

it('lets a kind have any length, or hold text', () => {
  const Password = Secret.kind('Password', { text: true });
  expect(Password.fromText('pä').append(Buffer.from('ss')).exposeText()).toBe('päss');
  expectError(() => Password.from(Uint8Array.of(0xff)), 'invalid-character');
  expectError(() => Password.random(), 'invalid-argument');
});

it('refuses a bad definition', () => {
  for (const given of [[''], [1], ['A', { length: -1 }], ['A', { size: 1 }], ['A', { cloneable: 1 }]]) {
    expectError(() => Secret.kind(...given), 'invalid-argument');
  }
});

it.each([
  ['kinds.ts', 'es2022,esnext.disposable'],
  ['without-dispose.ts', 'es2022'],
])('compiles types/%s, where each marked line must be refused', (file, lib) => {
  const flags = `--ignoreConfig --noEmit --strict --module nodenext --target es2022 --lib ${lib}`.split(' ');
  const { status, stdout } = spawnSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', ...flags, `test/secret/types/${file}`],
    { encoding: 'utf8' },
  );
  expect([status, stdout]).toEqual([0, '']);
});
