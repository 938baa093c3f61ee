import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { base32, base58, base58xmr, base64, binary, hex } from '../../src/codecs/index.ts';
import { portableMemory } from '../../src/engine/window.ts';
import { ascii, expectError, onEveryBackend, seededBytes, toHex } from '../support/index.ts';
import { BLOCK, bitGroupOracle, POSITIONAL, positionalOracle, WITH_PEER } from './all.ts';

const GUARD = 0xa5;
const same = (a, b) => Buffer.compare(a, b) === 0;

/** Runs `write` on an exact view at `offset`, and checks that nothing around it changed. */
function writtenAt(offset, length, write) {
  const outer = new Uint8Array(offset + length + 40).fill(GUARD);
  const count = write(outer.subarray(offset, offset + length));
  const around = [...outer.subarray(0, offset), ...outer.subarray(offset + length)];
  if (count !== length || around.some((byte) => byte !== GUARD)) throw new Error('wrote outside its place');
  return outer.subarray(offset, offset + length);
}

/** The calls of `codec` that do not map `bytes` to `text` and back. */
function problems(codec, bytes, text, offset = 0) {
  const checks = {
    encode: codec.encode(bytes) === text,
    decode: same(codec.decode(text), bytes),
    decodeBytes: same(codec.decode(ascii(text)), bytes),
    encodeInto: same(
      writtenAt(offset, text.length, (out) => codec.encodeInto(bytes, out)),
      ascii(text),
    ),
    decodeInto: same(
      writtenAt(offset, bytes.length, (out) => codec.decodeInto(ascii(text), out)),
      bytes,
    ),
    decodeStringInto: same(
      writtenAt(offset, bytes.length, (out) => codec.decodeInto(text, out)),
      bytes,
    ),
    room:
      codec.maxEncodedLength(bytes.length) >= text.length &&
      codec.maxDecodedLength(text.length) >= bytes.length,
  };
  return Object.keys(checks)
    .filter((name) => !checks[name])
    .map((name) => `${name} at ${bytes.length}`);
}

onEveryBackend('codecs', () => {
  it.each(WITH_PEER)('$name matches the peer at every length to 300, at offsets', ({ codec, peer }) => {
    const found = [];
    for (let length = 0; length <= 300; length++) {
      const offset = length % 17;
      const bytes = seededBytes(length + offset, length).subarray(offset);
      found.push(...problems(codec, bytes, peer.encode(bytes), offset));
    }
    expect(found).toEqual([]);
    expect(portableMemory().some((byte) => byte !== 0)).toBe(false);
  });

  it.each(WITH_PEER)('$name handles runs of 00 and ff', ({ codec, peer }) => {
    const found = [];
    for (let length = 1; length <= 70; length++) {
      for (const zeros of [0, 1, 2, length >> 1, length - 1, length]) {
        const bytes = new Uint8Array(length).fill(0xff).fill(0, 0, zeros);
        found.push(...problems(codec, bytes, peer.encode(bytes)));
        found.push(...problems(codec, bytes.toReversed(), peer.encode(bytes.toReversed())));
      }
    }
    expect(found).toEqual([]);
  });

  it.each([
    ['hex', hex, 4],
    ['base32', base32, 5],
    ['base64', base64, 6],
  ])('%s crosses chunks and the window', (name, codec, bits) => {
    const { peer } = BLOCK.find((row) => row.name === name);
    const sizes = [0x4000, 0x2_0000].flatMap((chars) =>
      [-1, 0, 1, 2].map((more) => (chars / 8) * bits + more),
    );
    const found = [...sizes, 1_000_001].flatMap((size) => {
      const bytes = seededBytes(size, size);
      return problems(codec, bytes, peer.encode(bytes), 3);
    });
    expect(found).toEqual([]);
    expect(portableMemory().some((byte) => byte !== 0)).toBe(false);
  });

  it('binary writes the highest bit first', () => {
    const found = [0, 1, 2, 3, 17, 2047, 2048, 2049, 20_000].flatMap((size) => {
      const bytes = seededBytes(size);
      return problems(binary, bytes, bitGroupOracle('01', bytes));
    });
    expect(found).toEqual([]);
  });

  it('takes 1 MB through binary and base58xmr', () => {
    const bytes = seededBytes(1_000_000);
    expect(same(binary.decode(binary.encode(bytes)), bytes)).toBe(true);
    expect(same(base58xmr.decode(base58xmr.encode(bytes)), bytes)).toBe(true);
  });

  it('base58xmr crosses chunks', () => {
    const { peer } = WITH_PEER.at(-1);
    const bytes = [2047, 2048, 2049, 4100].map((size) => seededBytes(size));
    expect(bytes.flatMap((input) => problems(base58xmr, input, peer.encode(input)))).toEqual([]);
  });

  it('base58 matches BigInt arithmetic up to its limit, and past the kernel with a raised one', () => {
    const alphabet = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz';
    const roomy = base58.with({ limit: Number.POSITIVE_INFINITY });
    for (const bytes of [seededBytes(4096), new Uint8Array(4096).fill(0xff), new Uint8Array(4096)]) {
      expect(problems(base58, bytes, positionalOracle(alphabet, bytes))).toEqual([]);
    }
    for (const bytes of [new Uint8Array(16_384).fill(0xff), seededBytes(16_385)]) {
      const text = positionalOracle(alphabet, bytes);
      expect(roomy.encode(bytes) === text && same(roomy.decode(text), bytes)).toBe(true);
    }
  });

  it.each(POSITIONAL)('$name is right around powers of its radix', ({ name, codec, peer }) => {
    const found = [];
    for (let power = 1n, i = 0; i < 120; i++, power *= name === 'base36' ? 36n : 58n) {
      for (const n of [power - 1n, power, power + 1n, power << 24n]) {
        const digits = n.toString(16);
        const bytes = new Uint8Array(Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex'));
        found.push(...problems(codec, bytes, peer.encode(bytes)));
      }
    }
    expect(found).toEqual([]);
  });

  it.each(WITH_PEER)('$name converts in place, wherever out overlaps the input', ({ codec }) => {
    for (const size of [5, 32, 100, codec.maxDecodedLength(11) === 11 ? 700 : 40_000]) {
      for (const shift of [0, 1, 50]) {
        const bytes = seededBytes(size);
        const text = codec.encode(bytes);
        const memory = new Uint8Array(text.length + shift);
        memory.set(bytes);
        codec.encodeInto(memory.subarray(0, size), memory.subarray(shift));
        expect(same(memory.subarray(shift), ascii(text))).toBe(true);
        memory.copyWithin(0, shift);
        codec.decodeInto(memory.subarray(0, text.length), memory.subarray(shift, shift + size));
        expect(same(memory.subarray(shift, shift + size), bytes)).toBe(true);
      }
    }
  });
});

describe.each(WITH_PEER)('$name', ({ codec }) => {
  const bytes = seededBytes(32);
  const text = codec.encode(bytes);

  it('returns a plain array that owns exactly its bytes', () => {
    for (const result of [codec.decode(text), codec.decode(Buffer.from(text))]) {
      expect(Object.getPrototypeOf(result)).toBe(Uint8Array.prototype);
      expect(result.buffer.byteLength).toBe(32);
    }
  });

  it('takes a Buffer, shared memory and an array from another realm, and leaves them unchanged', () => {
    const shared = new Uint8Array(new SharedArrayBuffer(32));
    shared.set(bytes);
    for (const input of [Buffer.from(bytes), shared, runInNewContext('Uint8Array.from(bytes)', { bytes })]) {
      expect(codec.encode(input)).toBe(text);
      expect(toHex(input)).toBe(toHex(bytes));
    }
  });

  it('works detached from its object, and is frozen', () => {
    expect([bytes].map(codec.encode).map(codec.decode)).toEqual([bytes]);
    expect(Object.isFrozen(codec)).toBe(true);
  });

  it('refuses arguments of the wrong type', () => {
    for (const wrong of [undefined, null, 7, [1], new Uint16Array(1), new ArrayBuffer(1), { length: 1 }]) {
      expectError(() => codec.encode(wrong), 'invalid-argument');
      expectError(() => codec.decode(wrong), 'invalid-argument');
      expectError(() => codec.tryDecode(wrong), 'invalid-argument');
      expectError(() => codec.decodeInto(text, wrong), 'invalid-argument');
    }
    expectError(() => codec.encode('00'), 'invalid-argument');
    expectError(() => codec.maxEncodedLength(-1), 'invalid-argument');
    expectError(() => codec.maxDecodedLength(1.5), 'invalid-argument');
  });

  it('writes nothing to an out that is too small', () => {
    const out = new Uint8Array(text.length - 1);
    expectError(() => codec.encodeInto(bytes, out), 'output-too-small');
    expectError(() => codec.decodeInto(text, out.subarray(0, 31)), 'output-too-small');
    expect(out.some((byte) => byte !== 0)).toBe(false);
  });
});
