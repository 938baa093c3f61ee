// Times `hardbytes/parallel` against the synchronous calls, and prints a Markdown table.

import { base32, base64, type Codec, equals, hex, xor } from 'hardbytes';
import { decodeIntoAsync, encodeIntoAsync, equalsAsync, xorAsync } from 'hardbytes/parallel';
import { MiB } from './case.ts';
import { formatRatio, formatSize, formatTime } from './print.ts';
import { seededBytes } from './random.ts';
import { markdownTable, replaceSection } from './report/page.ts';

const SIZE = 64 * MiB;
const ROUNDS = 15;

/** Made once and reused, since faulting in fresh pages takes longer than the work. */
interface Arrays {
  readonly a: Uint8Array;
  readonly b: Uint8Array;
  readonly out: Uint8Array;
  readonly text: Uint8Array;
}

interface Row {
  readonly name: string;
  /** Readies the inputs, where the row before has not. */
  prepare?(arrays: Arrays): void;
  /** The bytes that the call writes. */
  written(arrays: Arrays): Uint8Array;
  sync(arrays: Arrays): number | boolean;
  threads(arrays: Arrays): Promise<number | boolean>;
}

function makeArrays(Memory: ArrayBufferConstructor | SharedArrayBufferConstructor): Arrays {
  const [a, b, out, text] = [SIZE, SIZE, SIZE, 2 * SIZE].map((size) => new Uint8Array(new Memory(size)));
  // A period that is no multiple of a piece, so that a piece in the wrong place shows.
  const period = MiB + 1;
  for (const [seed, array] of [a, b].entries()) {
    const bytes = seededBytes(period, seed);
    for (let at = 0; at < SIZE; at += period) array.set(bytes.subarray(0, SIZE - at), at);
  }
  return { a, b, out, text };
}

function codecRows(name: string, codec: Codec): Row[] {
  const encoded = ({ text }: Arrays): Uint8Array => text.subarray(0, codec.maxEncodedLength(SIZE));
  return [
    {
      name: `${name} encode`,
      written: encoded,
      sync: ({ a, text }) => codec.encodeInto(a, text),
      threads: ({ a, text }) => encodeIntoAsync(codec, a, text),
    },
    {
      name: `${name} decode`,
      written: ({ out }) => out,
      sync: (arrays) => codec.decodeInto(encoded(arrays), arrays.out),
      threads: (arrays) => decodeIntoAsync(codec, encoded(arrays), arrays.out),
    },
  ];
}

const ROWS: readonly Row[] = [
  {
    name: '`xor`',
    written: ({ out }) => out,
    sync: ({ a, b, out }) => xor(a, b, { out }).length,
    threads: async ({ a, b, out }) => (await xorAsync(a, b, { out })).length,
  },
  {
    name: '`equals`',
    prepare: ({ a, b }) => b.set(a),
    written: ({ out }) => out.subarray(0, 0),
    sync: ({ a, b }) => equals(a, b),
    threads: ({ a, b }) => equalsAsync(a, b),
  },
  ...codecRows('hex', hex),
  ...codecRows('base64', base64),
  ...codecRows('base32', base32),
];

/** Median nanoseconds for one thread on ordinary memory, one on shared memory, and the workers. */
async function measure(row: Row, ordinary: Arrays, shared: Arrays): Promise<number[]> {
  row.prepare?.(ordinary);
  row.prepare?.(shared);
  const expected = row.sync(ordinary);
  const contenders: [Arrays, Row['sync' | 'threads']][] = [
    [ordinary, row.sync],
    [shared, row.sync],
    [shared, row.threads],
  ];
  const samples: number[][] = contenders.map(() => []);
  // Round 0 starts the workers and warms the code.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, [arrays, run]] of contenders.entries()) {
      const written = row.written(arrays);
      // Spoil the last result in every page, so that work left undone shows.
      for (let at = 0; at < written.length; at += 4096) written[at] ^= 0xff;
      const start = performance.now();
      const result = await run(arrays);
      if (round > 0) samples[index].push((performance.now() - start) * 1e6);
      if (result !== expected || Buffer.compare(written, row.written(ordinary)) !== 0)
        throw new Error(`${row.name}: the results differ`);
    }
  }
  return samples.map((times) => times.sort((x, y) => x - y)[ROUNDS >> 1]);
}

const [ordinary, shared] = [makeArrays(ArrayBuffer), makeArrays(SharedArrayBuffer)];
const header = [
  `Node ${process.versions.node}, ${formatSize(SIZE)}`,
  'One thread, ordinary memory',
  'One thread, shared memory',
  'Workers',
  'Against ordinary',
  'Against shared',
];
const lines: string[][] = [];
for (const row of ROWS) {
  const times = await measure(row, ordinary, shared);
  lines.push([
    row.name,
    ...times.map(formatTime),
    ...times.slice(0, 2).map((time) => formatRatio(time / times[2])),
  ]);
}
const table = markdownTable(header, lines);
console.log(table);
if (process.argv.includes('--save')) replaceSection('threads', table);
