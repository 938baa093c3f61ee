import { xor } from 'hardbytes';
import { equalsAsync, xorAsync } from 'hardbytes/parallel';
import { describe, expect, it } from 'vitest';
import { MiB, onEveryBuiltBackend, outcome, same, shared, sharedBytes } from './support.ts';

const LONG = MiB + 77;
const codeOf = async (call) => (await outcome(call)).code;

onEveryBuiltBackend('xorAsync and equalsAsync', () => {
  it.each([0, 1, 300, MiB - 1, MiB, LONG])('agree with the synchronous calls on %i bytes', async (length) => {
    const [a, b, whole] = [sharedBytes(length, 1, 3), sharedBytes(length, 2, 8), shared(length + 2)];
    const out = whole.subarray(1, -1);
    expect((await xorAsync(a, b, { out })) === out).toBe(true);
    expect([same(out, xor(a, b)), whole[0], whole.at(-1)]).toEqual([true, 0, 0]);
    expect(await equalsAsync(a, sharedBytes(length, 1))).toBe(true);
    expect(await equalsAsync(a, b)).toBe(length === 0);
  });

  it('find one bit that differs, wherever it is', async () => {
    const [a, b] = [sharedBytes(LONG), sharedBytes(LONG)];
    for (const at of [0, 0x7fff, 0x8000, MiB / 2, MiB, LONG - 1]) {
      b[at] ^= 0x10;
      expect(await equalsAsync(a, b)).toBe(false);
      b[at] ^= 0x10;
    }
    expect(await equalsAsync(a, b.subarray(1))).toBe(false);
  });
});

describe.each([100, LONG])('on %i bytes', (length) => {
  it('gives a new shared array without out, and works in place', async () => {
    const [a, b] = [sharedBytes(length, 1), Buffer.from(sharedBytes(length, 2).buffer)];
    const expected = xor(a, b);
    const result = await xorAsync(a, b);
    expect([result.buffer instanceof SharedArrayBuffer, result.buffer.byteLength]).toEqual([true, length]);
    expect(same(result, expected)).toBe(true);
    expect(same(await xorAsync(a, b, { out: a }), expected)).toBe(true);
  });

  it('refuses overlap, also through a second object for the same memory, and changes nothing', async () => {
    const whole = sharedBytes(2 * length);
    const [a, b] = [whole.subarray(0, length), shared(length)];
    for (const buffer of [whole.buffer, structuredClone(whole.buffer)]) {
      for (const offset of [1, length - 1]) {
        const out = new Uint8Array(buffer, offset, length);
        expect(await codeOf(() => xorAsync(a, b, { out }))).toBe('invalid-argument');
        expect(await codeOf(() => xorAsync(b, a, { out }))).toBe('invalid-argument');
      }
    }
    expect(same(whole, sharedBytes(2 * length))).toBe(true);
    expect(same(await xorAsync(a, b, { out: whole.subarray(length) }), a)).toBe(true);
  });

  it('rejects bad arguments', async () => {
    const [a, plain] = [shared(length), new Uint8Array(length)];
    for (const bad of [plain, 'text', 7, null, a.buffer, new Int8Array(a.buffer)]) {
      for (const call of [
        () => xorAsync(bad, a),
        () => xorAsync(a, bad),
        () => xorAsync(a, a, { out: bad }),
        () => equalsAsync(bad, a),
        () => equalsAsync(a, bad),
      ]) {
        await expect(call()).rejects.toThrow(/must be a Uint8Array over a SharedArrayBuffer/);
      }
    }
    expect(await codeOf(() => xorAsync(a, a, { align: 'left' }))).toBe('invalid-argument');
    expect(await codeOf(() => xorAsync(a, a.subarray(1)))).toBe('invalid-length');
    for (const out of [shared(length - 1), shared(length + 1)])
      expect(await outcome(() => xorAsync(a, a, { out }))).toEqual(await outcome(() => xor(a, a, { out })));
  });
});

it('keeps the length that a growable view had at the call', async () => {
  const a = new Uint8Array(new SharedArrayBuffer(LONG, { maxByteLength: 2 * LONG }));
  const pending = equalsAsync(a, shared(LONG));
  a.buffer.grow(2 * LONG);
  a.fill(1, LONG);
  expect(await pending).toBe(true);
});
