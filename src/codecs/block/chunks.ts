// Feeds a block machine one chunk at a time, and wipes its memory afterwards.

import { allocate } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { withScratch } from '../../core/scratch.ts';
import { readAscii } from '../../engine/ascii.ts';
import { writeUnits } from '../../engine/latin1.ts';
import { part } from '../machine.ts';
import { type BlockMachine, BYTES, MAX_CHARS } from './machine.ts';
import { type BlockSpec, dataLength, decodedLength, paddedLength } from './spec.ts';

/** Characters a chunk: with their bytes they stay in a first-level cache, and they bound the cost of the wipe. */
const CHUNK = 0x4000;

/** Encodes `chunk` in the machine, with any padding, and returns the length. */
function encodeChunk(spec: BlockSpec, machine: BlockMachine, chunk: Uint8Array): number {
  const { memory } = machine;
  const count = dataLength(spec, chunk.length);
  const length = paddedLength(spec, count);
  memory.set(chunk, BYTES);
  memory[BYTES + chunk.length] = 0;
  machine.encode(spec.alphabet, spec.bits, count);
  for (let at = count; at < length; at++) memory[at] = spec.pad;
  return length;
}

/** Writes the `length` characters for `bytes` to `out`. */
export function encodeChunks(
  spec: BlockSpec,
  machine: BlockMachine,
  bytes: Uint8Array,
  length: number,
  out: Uint8Array,
): void {
  const size = (CHUNK >> 3) * spec.bits;
  try {
    for (let from = 0, to = 0; to < length; from += size, to += CHUNK) {
      out.set(machine.text.view(encodeChunk(spec, machine, part(bytes, from, size))), to);
    }
  } finally {
    machine.wipe(Math.min(bytes.length, size), Math.min(length, CHUNK));
  }
}

/** Joining a string from chunks would copy them again, into fresh pages. */
function encodeToLongString(
  spec: BlockSpec,
  machine: BlockMachine,
  bytes: Uint8Array,
  length: number,
): string {
  return withScratch(length, (text) => {
    encodeChunks(spec, machine, bytes, length, text);
    return readAscii(text, 0, length);
  });
}

export function encodeToString(
  spec: BlockSpec,
  machine: BlockMachine,
  bytes: Uint8Array,
  length: number,
): string {
  if (length > MAX_CHARS) return encodeToLongString(spec, machine, bytes, length);
  try {
    return readAscii(machine.memory, 0, encodeChunk(spec, machine, bytes));
  } finally {
    machine.wipe(bytes.length, length);
  }
}

/** Decodes the `count` characters in the machine, and gives a view of the bytes unless they are bad. */
function decodeChunk(spec: BlockSpec, machine: BlockMachine, count: number): Uint8Array | undefined {
  const bitCount = count * spec.bits;
  if (!machine.decode(spec.alphabet, spec.bits, count)) return undefined;
  if ((bitCount & 7) !== 0 && machine.memory[BYTES + (bitCount >> 3)] !== 0) return undefined;
  return machine.bytes.view(bitCount >> 3);
}

/** Decodes the first `count` characters to `out`. For bad text it wipes what it wrote and returns false. */
export function decodeChunks(
  spec: BlockSpec,
  machine: BlockMachine,
  text: string | Uint8Array,
  count: number,
  out: Uint8Array,
): boolean {
  const size = (CHUNK >> 3) * spec.bits;
  try {
    for (let from = 0, to = 0; from < count; from += CHUNK, to += size) {
      if (typeof text === 'string') writeUnits(text.slice(from, from + CHUNK), machine.memory);
      else machine.memory.set(part(text, from, CHUNK));
      const bytes = decodeChunk(spec, machine, Math.min(CHUNK, count - from));
      if (bytes === undefined) {
        out.fill(0, 0, to);
        return false;
      }
      out.set(bytes, to);
    }
    return true;
  } finally {
    const chars = Math.min(text.length, CHUNK);
    machine.wipe((chars * spec.bits) >> 3, chars);
  }
}

export function decodeFromString(
  spec: BlockSpec,
  machine: BlockMachine,
  text: string,
  count: number,
): Bytes | undefined {
  if (text.length > CHUNK) {
    const bytes = allocate(decodedLength(spec, count));
    return decodeChunks(spec, machine, text, count, bytes) ? bytes : undefined;
  }
  try {
    writeUnits(text, machine.memory);
    const bytes = decodeChunk(spec, machine, count);
    return bytes && new Uint8Array(bytes);
  } finally {
    machine.wipe((count * spec.bits) >> 3, text.length);
  }
}
