import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { allocatePinned, MAX_BYTES } from '../../src/core/allocate.ts';
import { checkOptions } from '../../src/core/arguments.ts';
import { asBytes } from '../../src/core/bytes.ts';
import { checkCodec } from '../../src/core/codec.ts';
import { relocated } from '../../src/core/errors.ts';
import { attempt, HardbytesError } from '../../src/core/index.ts';
import { equalTo, lessThan, select, within } from '../../src/core/masks.ts';
import { withScratch } from '../../src/core/scratch.ts';
import { expectError } from '../support/index.ts';

const problem = new HardbytesError('invalid-length', 'too short', 3);
const fail = (error) => () => {
  throw error;
};

describe('attempt', () => {
  it('turns a value or our error into a result', async () => {
    expect(attempt(() => 1)).toEqual({ ok: true, value: 1 });
    expect(attempt(fail(problem))).toEqual({ ok: false, error: problem });
    expect(await attempt(async () => 1)).toEqual({ ok: true, value: 1 });
    expect(await attempt(() => Promise.reject(problem))).toEqual({ ok: false, error: problem });
  });

  it('lets any other error through', async () => {
    expect(() => attempt(fail(new TypeError('bug')))).toThrow(TypeError);
    await expect(attempt(() => Promise.reject(new TypeError('bug')))).rejects.toThrow(TypeError);
    expectError(() => attempt(7), 'invalid-argument');
  });
});

it('moves an error and its message together', () => {
  expect(problem).toMatchObject({ name: 'HardbytesError', message: 'too short (at position 3)' });
  expect(relocated(problem, (at) => at + 4)).toMatchObject({
    position: 7,
    message: 'too short (at position 7)',
  });
  expect(relocated(problem, () => undefined)).toMatchObject({ position: undefined, message: 'too short' });
});

describe('arguments', () => {
  it('are bytes only if they are a Uint8Array, of any realm', () => {
    const foreign = runInNewContext('new Uint8Array(2)');
    expect(asBytes(foreign, 'a')).toBe(foreign);
    const fakes = [
      Object.create(Uint8Array.prototype),
      new Proxy(new Uint8Array(1), {}),
      new Uint8ClampedArray(1),
    ];
    for (const fake of [...fakes, new DataView(new ArrayBuffer(1)), 'c0', null]) {
      expectError(() => asBytes(fake, 'a'), 'invalid-argument');
    }
  });

  it('refuse a detached view, which would read as empty', () => {
    const view = new Uint8Array(8);
    structuredClone(view.buffer, { transfer: [view.buffer] });
    expectError(() => asBytes(view, 'key'), 'wiped');
  });

  it('refuse unknown options without repeating them', () => {
    for (const options of [{ c0ffee: 1 }, 'c0ffee', [], new Uint8Array(0), new Map(), null, 7]) {
      expect(expectError(() => checkOptions(options, ['limit']), 'invalid-argument').message).not.toContain(
        'c0ffee',
      );
    }
  });

  it('refuse half a codec', () => {
    expectError(() => checkCodec({ encodeInto() {}, decodeInto() {} }), 'invalid-argument');
  });
});

it('refuses an array past the limit', () => {
  expectError(() => allocatePinned(MAX_BYTES + 1), 'too-long');
});

it('has masks that agree with the operators at the ends of their range', () => {
  const edges = [0, 1, 2, 255, 2 ** 29, 2 ** 30 - 1];
  for (const a of edges) {
    for (const b of edges) {
      expect([lessThan(a, b), equalTo(a, b), within(a, 2, b)]).toEqual(
        [a < b, a === b, a >= 2 && a <= b].map((is) => (is ? -1 : 0)),
      );
      expect([select(-1, a, b), select(0, a, b)]).toEqual([a, b]);
    }
  }
});

describe('scratch', () => {
  it.each([8, 100_000, 0x100_0001])('of %i bytes is wiped after a return and a throw', (length) => {
    let kept = new Uint8Array(0);
    const dirty = (scratch) => {
      kept = scratch.fill(1, 0, 4).fill(1, length - 4);
    };
    withScratch(length, dirty);
    expect([kept.length, kept[0], kept.at(-1)]).toEqual([length, 0, 0]);
    expect(() => withScratch(length, (scratch) => fail(problem)(dirty(scratch)))).toThrow(problem);
    expect([kept[0], kept.at(-1)]).toEqual([0, 0]);
  });

  it('nests without overlap, also when the stack must grow', () => {
    const nest = (depth) =>
      withScratch(4 ** depth, (scratch) => {
        const fresh = scratch.every((byte) => byte === 0);
        scratch.fill(depth);
        return fresh && (depth === 10 || nest(depth + 1)) && scratch.every((byte) => byte === depth);
      });
    expect(nest(1)).toBe(true);
  });
});
