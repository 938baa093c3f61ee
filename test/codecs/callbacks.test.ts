// Functions and objects of the caller's are not trusted.

import { createHash } from 'node:crypto';
import { expect, it, vi } from 'vitest';
import {
  base58check,
  base64,
  chain,
  checksum,
  createBase58check,
  createCodec,
  hex,
  wif,
} from '../../src/codecs/index.ts';
import { lendCopy } from '../../src/core/revoke.ts';
import { expectError, fromHex, seededBytes, toHex } from '../support/index.ts';

vi.mock('../../src/core/revoke.ts', { spy: true });

const sha256 = (bytes) => createHash('sha256').update(bytes).digest();
const BYTES = fromHex('01020304');

function copy(bytes, out) {
  out.set(bytes);
  return bytes.length;
}

/** A step that changes nothing, which can also be the last part. */
const step = (changes) => ({
  encodeInto: copy,
  decodeInto: copy,
  maxEncodedLength: (count) => count,
  maxDecodedLength: (count) => count,
  with: () => step(changes),
  ...changes,
});

it.each([
  ['a count past its room', () => 5],
  ['a negative count', () => -1],
  ['a fraction', () => 2.5],
  ['NaN', () => Number.NaN],
  ['nothing', () => {}],
  ['a string', () => '4'],
  ['its result', (bytes) => bytes.slice()],
  ['a promise', async (bytes, out) => copy(await bytes, out)],
])('refuses a step that returns %s', (_, convert) => {
  const bad = step({ encodeInto: convert, decodeInto: convert });
  const out = new Uint8Array(16);
  for (const codec of [chain(bad, hex), chain(step(), bad), chain(step(), bad).with({})]) {
    expectError(() => codec.encodeInto(BYTES, out), 'invalid-argument');
  }
  expectError(() => chain(bad, hex).decodeInto('01020304', out), 'invalid-argument');
  expectError(() => chain(step(), bad).decodeInto('abcd', out), 'invalid-argument');
  expect(out).toEqual(new Uint8Array(16));
});

it('puts no valid checksum on bytes that a step cut short', () => {
  const short = step({
    maxEncodedLength: (count) => count - 1,
    encodeInto(bytes, out) {
      for (const [i, byte] of bytes.entries()) out[i] = byte;
      return bytes.length;
    },
  });
  expectError(() => chain(short, base58check).encode(BYTES), 'invalid-argument');
});

it.each([-1, Number.NaN, Number.POSITIVE_INFINITY, undefined, '4', Promise.resolve(4)])(
  'refuses %s as room',
  (room) => {
    const codec = chain(step({ maxEncodedLength: () => room, maxDecodedLength: () => room }), hex);
    expectError(() => codec.encode(BYTES), 'invalid-argument');
    expectError(() => codec.decode('01'), 'invalid-argument');
  },
);

it('takes room that is not whole, and a step that uses this', () => {
  const codec = chain(
    step({
      factor: 4 / 3,
      maxEncodedLength(count) {
        return count * this.factor;
      },
    }),
    hex,
  );
  expect(codec.encode(BYTES)).toBe('01020304');
});

it('refuses a last part whose with gives no codec', () => {
  expectError(() => chain(step(), step({ with: () => undefined })).with({}), 'invalid-argument');
});

const keeper = (keep) => {
  const convert = (bytes, out) => copy(keep(bytes), keep(out));
  return step({ encodeInto: convert, decodeInto: convert });
};

it.each([
  ['a step', (keep) => chain(keeper(keep), hex)],
  ['a last part', (keep) => chain(hex, keeper(keep))],
  [
    'a checksum hash',
    (keep) =>
      chain(
        checksum(4, (bytes) => sha256(keep(bytes))),
        hex,
      ),
  ],
  ['a base58check hash', (keep) => createBase58check((bytes) => sha256(keep(bytes)))],
])('revokes the views that %s keeps, on a throw too', (_, make) => {
  const kept = [];
  let fails = false;
  const codec = make((view) => {
    expect(view.buffer.byteLength, 'the buffer holds only the view').toBe(view.length);
    kept.push(view, view.buffer);
    if (fails) throw new Error('planned');
    return view;
  });
  const text = codec.encode(BYTES);
  expect(codec.decode(text)).toEqual(BYTES);
  fails = true;
  expect(() => codec.decode(text)).toThrow('planned');
  expect(kept.length).toBeGreaterThan(4);
  expect(kept.filter((item) => item.byteLength > 0)).toEqual([]);
});

it('keeps the input from a step or a hash that changes it', () => {
  const input = BYTES.slice();
  const spoiler = step({ encodeInto: (bytes, out) => copy(bytes.reverse(), out) });
  expect(chain(spoiler, hex).encode(input)).toBe('04030201');
  expect(input).toEqual(BYTES);
  const codec = chain(
    checksum(2, (bytes) => bytes.reverse()),
    hex,
  );
  expect(codec.encode(input)).toBe('010203040403');
  expect(toHex(codec.decode('010203040403'))).toBe('01020304');
});

it('takes a hash that reuses its result', () => {
  const digest = new Uint8Array(32);
  const codec = createBase58check((bytes) => {
    digest.fill(0).set(sha256(bytes));
    return digest;
  });
  expect(codec.encode(BYTES)).toBe(base58check.encode(BYTES));
});

it.each([
  ['a promise', () => Promise.reject(new Error('late'))],
  ['an ArrayBuffer', () => new ArrayBuffer(32)],
  ['hex', () => 'c0ffee00'],
  ['nothing', () => {}],
])('refuses a hash that returns %s', (_, hash) => {
  expectError(() => chain(checksum(4, hash), hex).decode('0000000000'), 'invalid-argument');
  expectError(() => createBase58check(hash).encode(BYTES), 'invalid-argument');
});

it("lends no copies to the library's own steps", () => {
  vi.mocked(lendCopy).mockClear();
  for (const codec of [base58check, wif.codec({ version: 0x80 }), chain(hex, base64)])
    codec.decode(codec.encode(seededBytes(32)));
  expect(lendCopy).not.toHaveBeenCalled();
  chain(step(), hex).encode(BYTES);
  expect(lendCopy).toHaveBeenCalled();
});

it('reads each option once, and drops none that is inherited', () => {
  let reads = 0;
  class Options {
    get case() {
      return reads++ === 0 ? 'upper' : 'nonsense';
    }
  }
  expect(hex.with(new Options()).encode(fromHex('c0'))).toBe('C0');
  expect(hex.with(Object.create({ prefix: '0x' })).encode(fromHex('c0'))).toBe('0xc0');
  const pads = ['=', '0'];
  const options = {
    get pad() {
      return pads.shift();
    },
  };
  expect(createCodec('01234567', options).encode(fromHex('ff'))).toBe('776=====');
});
