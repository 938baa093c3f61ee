import { afterEach, expect, it, vi } from 'vitest';
import { hex } from '../../src/codecs/index.ts';
import { Secret, setAuditHook } from '../../src/secret/index.ts';
import { expectError } from '../support/index.ts';
import { contents, inEveryMemory } from './support.ts';

afterEach(() => {
  setAuditHook(undefined);
  vi.restoreAllMocks();
});

function warningsOf(call) {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  emit.mockClear();
  call();
  return emit.mock.calls.map(([, { code }]) => code);
}

it.each([
  ['a Secret', () => Secret.random(4)],
  ['an ArrayBuffer', () => Uint8Array.of(1, 2, 3, 4).buffer],
  ['a DataView', () => new DataView(Uint8Array.of(1, 2, 3, 4).buffer)],
  ['words', () => Uint32Array.of(1)],
  ['a mapped copy', (view) => view.map(() => 1)],
  ['an array', () => [1, 2, 3, 4]],
  ['a string', () => 'abcd'],
  ['a bigint', () => 1n],
  ['a fraction', () => 0.5],
  ['a function', () => () => {}],
  ['an iterator', () => [1].values()],
  // biome-ignore lint/suspicious/noThenProperty: the case is a thenable
  ['a thenable', () => ({ then() {} })],
  ['a generator function', function* () {}],
  ['an async generator function', async function* () {}],
])('refuses a fill or generator that gives %s', (_, fill) => {
  expectError(() => Secret.create(4, fill), 'invalid-argument');
  expectError(() => Secret.random(4, { generator: fill }), 'invalid-argument');
  expectError(() => Secret.kind('Key').create(4, fill), 'invalid-argument');
});

it('takes what a function that fills its view returns in passing', () => {
  const fills = [() => {}, (view) => view.fill(0), (view) => view.buffer, (view) => view.length, () => null];
  for (const fill of fills) expect(contents(Secret.create(2, fill))).toEqual([0, 0]);
  expect(contents(Secret.create(2, (view) => [view.fill(1)]))).toEqual([1, 1]);
});

it('warns of a generator that writes nothing, a short count, and a hook that cannot deny', () => {
  expect(warningsOf(() => Secret.create(32, (view) => (view[0] = 9)))).toEqual([]);
  expect(warningsOf(() => Secret.random(32, { generator() {} }))).toEqual(['HARDBYTES_ZERO_KEY']);
  const short = (view) => hex.decodeInto('0102', view);
  expect(warningsOf(() => Secret.create(32, short))).toEqual(['HARDBYTES_SHORT_FILL']);
  setAuditHook(async () => {});
  expect(warningsOf(() => Secret.random(1).expose())).toEqual(['HARDBYTES_ASYNC_AUDIT_HOOK']);
  expectError(() => setAuditHook(function* () {}), 'invalid-argument');
});

it.each([
  ['copies into a copy of its view', (view) => Buffer.alloc(32, 1).copy(Buffer.from(view)), 1],
  ['sets from an ArrayBuffer', (view) => view.set(new Uint8Array(32).fill(1).buffer), 1],
  ['does nothing with its view', (_) => {}, 1],
  ['takes no view', () => {}, 0],
  ['zeroes its view', (view) => view.fill(0), 0],
])('counts the warnings for a fill that %s', async (_, fill, count) => {
  vi.resetModules();
  const fresh = await import('../../src/secret/index.ts');
  expect(warningsOf(() => fresh.Secret.create(32, fill))).toEqual(Array(count).fill('HARDBYTES_ZERO_KEY'));
});

it.each([Number.NaN, -1, 1.5, '2', undefined])(
  'refuses a codec that gives %s for a room or a count',
  (value) => {
    for (const method of ['maxDecodedLength', 'decodeInto'])
      expectError(() => Secret.decode({ ...hex, [method]: () => value }, '0102'), 'invalid-argument');
    for (const method of ['maxEncodedLength', 'encodeInto'])
      expectError(() => Secret.random(2).encode({ ...hex, [method]: () => value }), 'invalid-argument');
  },
);

it('refuses truncate and append under a hook that denies', () => {
  const secret = Secret.from(Uint8Array.of(1, 2));
  setAuditHook(({ operation }) => {
    throw new RangeError(`no ${operation}`);
  });
  expect(() => secret.truncate(1)).toThrow('no truncate');
  expect(() => secret.append(Uint8Array.of(3))).toThrow('no append');
  setAuditHook(undefined);
  expect(contents(secret)).toEqual([1, 2]);
});

inEveryMemory('a write through a reading loan', (options) => {
  const traps = Secret.random(1, options).protections.trapWrites;

  it.skipIf(traps).each([3, 2048, 3000, 70_000])('is lost, at %i bytes', (length) => {
    const bytes = Uint8Array.from({ length }, (_, i) => i % 251);
    using secret = Secret.from(bytes, options);
    expect(secret.use((view) => view.reverse().at(-1))).toBe(0);
    expect(() => secret.use((view) => view.fill(7).absent())).toThrow(TypeError);
    const loan = secret.borrow();
    loan.view.fill(9);
    loan.release();
    expect(secret.equals(bytes)).toBe(true);
  });

  it.skipIf(traps)('never reaches another reader unnoticed', () => {
    using secret = Secret.from(Uint8Array.of(1, 2, 3), options);
    const readAfter = () => secret.use((view) => view.reverse() && [...secret.expose()]);
    const readAround = () => secret.use((outer) => secret.use((view) => view.reverse()) && [...outer]);
    for (const read of [readAfter, readAround]) {
      if (options.memory.name === 'pinned') expect(read()).toEqual([1, 2, 3]);
      else expectError(read, 'not-allowed');
      expect(secret.edit((view) => [...view])).toEqual([1, 2, 3]);
    }
  });
});
