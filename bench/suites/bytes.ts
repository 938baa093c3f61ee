import {
  compare,
  crc32,
  equals,
  negate,
  not,
  popCount,
  reverse,
  rotateLeft,
  shiftLeft,
  swap32,
  xor,
} from 'hardbytes/bytes';
import { type AnyCase, benchCase, SIZES } from '../case.ts';
import { seededBytes } from '../random.ts';

interface Operands {
  readonly a: Uint8Array;
  readonly b: Uint8Array;
  readonly out: Uint8Array;
}

type Run = (input: Operands) => unknown;

// Absent in a browser, where no import of it could be bundled.
const nodeCrypto = globalThis.process?.getBuiltinModule?.('node:crypto');
const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');

function operands(size: number, seed: number): Operands {
  return { a: seededBytes(size, seed), b: seededBytes(size, seed + 100), out: new Uint8Array(size) };
}

/** Every other pair differs in its last byte. */
function nearlyEqual(size: number, seed: number): Operands {
  const b = seededBytes(size, seed);
  b[size - 1] ^= seed & 1;
  return { ...operands(size, seed), b };
}

/** The sizes here are whole words at offset 0, so the rival is spared a tail and a check of alignment. */
function xorWords(a: Uint8Array, b: Uint8Array, out: Uint8Array): Uint8Array {
  const count = a.length >> 2;
  const x = new Int32Array(a.buffer, a.byteOffset, count);
  const y = new Int32Array(b.buffer, b.byteOffset, count);
  const z = new Int32Array(out.buffer, out.byteOffset, count);
  for (let i = 0; i < count; i++) z[i] = x[i] ^ y[i];
  return out;
}

function xorBytes(a: Uint8Array, b: Uint8Array, out: Uint8Array): Uint8Array {
  for (let i = 0; i < a.length; i++) out[i] = a[i] ^ b[i];
  return out;
}

function equalsLoop({ a, b }: Operands): boolean {
  if (a.length !== b.length) return false;
  let seen = 0;
  for (let i = 0; i < a.length; i++) seen |= a[i] ^ b[i];
  return seen === 0;
}

function copy({ a, out }: Operands): void {
  out.set(a);
}

/** A call with no rival, shown beside a plain copy of as many bytes. */
function besideCopy(name: string, ours: Run): AnyCase {
  return benchCase({
    name,
    sizes: SIZES,
    input: operands,
    ours,
    peers: {},
    others: { copy },
    resultsDiffer: true,
  });
}

export const cases: AnyCase[] = [
  benchCase({
    name: 'xor into out',
    sizes: SIZES,
    target: 3,
    input: operands,
    ours: ({ a, b, out }) => xor(a, b, { out }),
    peers: { '32-bit loop': ({ a, b, out }) => xorWords(a, b, out) },
    others: { 'byte loop': ({ a, b, out }) => xorBytes(a, b, out), copy },
    // All write to one array, so a comparison would prove nothing. The next case compares the same loops.
    resultsDiffer: true,
  }),
  benchCase({
    name: 'xor allocating',
    sizes: SIZES,
    target: 3,
    input: operands,
    ours: ({ a, b }) => xor(a, b),
    peers: { '32-bit loop': ({ a, b }) => xorWords(a, b, new Uint8Array(a.length)) },
    others: { 'byte loop': ({ a, b }) => xorBytes(a, b, new Uint8Array(a.length)) },
  }),
  benchCase({
    name: 'equals',
    sizes: SIZES,
    target: 3,
    input: nearlyEqual,
    ours: ({ a, b }) => equals(a, b),
    peers: nodeCrypto
      ? { timingSafeEqual: ({ a, b }) => nodeCrypto.timingSafeEqual(a, b) }
      : { 'constant-time loop': equalsLoop },
    others: nodeCrypto ? { 'constant-time loop': equalsLoop } : {},
  }),
  benchCase({
    name: 'crc32',
    sizes: SIZES,
    input: operands,
    ours: ({ a }) => crc32(a),
    peers: zlib ? { 'node:zlib': ({ a }) => zlib.crc32(a) } : {},
  }),
  besideCopy('compare', ({ a, b }) => compare(a, b)),
  besideCopy('popCount', ({ a }) => popCount(a)),
  besideCopy('not into out', ({ a, out }) => not(a, { out })),
  besideCopy('negate into out', ({ a, out }) => negate(a, { out })),
  besideCopy('shiftLeft into out', ({ a, out }) => shiftLeft(a, 13, { out })),
  besideCopy('rotateLeft into out', ({ a, out }) => rotateLeft(a, 13, { out })),
  besideCopy('reverse into out', ({ a, out }) => reverse(a, { out })),
  besideCopy('swap32 into out', ({ a, out }) => swap32(a, { out })),
];
