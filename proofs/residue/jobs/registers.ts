// A call may leave a piece of a key in a vector register, which the engine writes to memory when it abandons
// optimized code. That happens by chance in any program, so these jobs make it happen right after the call.

import { closeSync, openSync, readSync } from 'node:fs';
import { compare, equals, not, popCount, xor } from 'hardbytes/bytes';
import { base32, base58, base64, hex } from 'hardbytes/codecs';
import type { Job } from '../job.ts';

type Call = (input: Uint8Array, out: Uint8Array) => unknown;

const CODECS = { hex, base32, base64, base58 };
const BYTES: Record<string, Call> = {
  equals: (key) => equals(key, key),
  compare: (key) => compare(key, key),
  popCount: (key) => popCount(key),
  xor: (key, out) => xor(key, out.subarray(64, 96), { out: out.subarray(0, 32) }),
  not: (key, out) => not(key, { out: out.subarray(0, 32) }),
};

function pinned(length: number): Uint8Array {
  return new Uint8Array(new ArrayBuffer(length));
}

function after(name: string, file: 'key' | 'text', call: Call, encode = hex.encode): Job {
  return {
    name,
    spills: true,
    // Node 20 saves only the low 8 bytes of each register.
    pieceLength: 8,
    batch: 'all',
    backends: ['portable', 'simd'],
    conditions: ['cold', 'warm'],
    rounds: 300,
    prepare: (key) => ({ files: { text: encode(key) }, needles: { text: encode(key) } }),
    run({ path, spill }): void {
      const [input, out] = [pinned(128), pinned(128)];
      const fd = openSync(path(file), 'r');
      const length = readSync(fd, input);
      closeSync(fd);
      call(input.subarray(0, length), out);
      spill();
      input.fill(0);
      out.fill(0);
    },
  };
}

/** (memory (export "m") 1) and (func (export "f")), which loads the first 16 bytes eight times and drops them. */
const CARELESS_KERNEL: string = [
  '0061736d01000000', // header
  '010401600000', // types
  '03020100', // functions
  '0503010001', // memory
  '07090201660000016d0200', // exports
  `0a3c013a00${'4100fd000000'.repeat(8)}${'1a'.repeat(8)}0b`, // code
].join('');

function loadAndWipe(key: Uint8Array): void {
  const { f, m } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(CARELESS_KERNEL, 'hex')))
    .exports;
  const memory = new Uint8Array((m as WebAssembly.Memory).buffer);
  memory.set(key);
  (f as () => void)();
  for (let i = 0; i < key.length; i++) memory[i] = 0;
}

export const jobs: Job[] = [
  {
    ...after('a kernel that wipes its memory and not its registers', 'key', loadAndWipe),
    backends: ['auto'],
    conditions: ['cold'],
    mustFind: ['key'],
  },
  ...Object.entries(BYTES).map(([name, call]) => after(name, 'key', call)),
  ...Object.entries(CODECS).flatMap(([name, { encode, encodeInto, decodeInto }]) => [
    after(`${name}: encodeInto`, 'key', encodeInto, encode),
    after(`${name}: decodeInto`, 'text', decodeInto, encode),
  ]),
];
