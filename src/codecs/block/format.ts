// Feeds a block machine one chunk at a time, and wipes its memory afterwards.

import { allocate } from '../../core/allocate.ts';
import { checkRoom } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import { withScratch } from '../../core/scratch.ts';
import { readAscii } from '../../engine/ascii.ts';
import { writeUnits } from '../../engine/latin1.ts';
import { type Native, Route } from '../../engine/route.ts';
import type { Format } from '../define.ts';
import { copyOut, part } from '../machine.ts';
import { type BlockMachine, BYTES, MAX_CHARS } from './machine.ts';
import { type BlockSpec, countData, dataLength, decodedLength, encodedLength, firstFault } from './spec.ts';

export type EncodeString = (bytes: Uint8Array) => string;

/** Characters a chunk: with their bytes they stay in a first-level cache, and they bound the cost of the wipe. */
const CHUNK = 0x4000;

/** Encodes `chunk` at offset 0 of the machine, with any padding, and returns the length. */
function encodeChunk(spec: BlockSpec, machine: BlockMachine, chunk: Uint8Array, secret: boolean): number {
  const memory = machine.memory();
  const count = dataLength(spec, chunk.length);
  const length = encodedLength(spec, chunk.length);
  memory.set(chunk, BYTES);
  memory[BYTES + chunk.length] = 0;
  machine.encode(spec.alphabet, spec.bits, count, secret);
  for (let at = count; at < length; at++) memory[at] = spec.pad;
  return length;
}

function encodeInto(spec: BlockSpec, bytes: Uint8Array, out: Uint8Array, secret: boolean): number {
  const length = encodedLength(spec, bytes.length);
  checkRoom(out, length);
  const machine = spec.machines.pick(length);
  const size = (CHUNK >> 3) * spec.bits;
  try {
    for (let from = 0, to = 0; to < length; from += size, to += CHUNK) {
      copyOut(machine.memory(), 0, encodeChunk(spec, machine, part(bytes, from, size), secret), out, to);
    }
    return length;
  } finally {
    machine.wipe(Math.min(bytes.length, size), Math.min(length, CHUNK));
  }
}

function encodeString(spec: BlockSpec, bytes: Uint8Array): string {
  const length = encodedLength(spec, bytes.length);
  // Joining strings would copy them again, into fresh pages.
  if (length > MAX_CHARS)
    return withScratch(length, (text) => readAscii(text, 0, encodeInto(spec, bytes, text, false)));
  const machine = spec.machines.pick(length);
  try {
    return readAscii(machine.memory(), 0, encodeChunk(spec, machine, bytes, false));
  } finally {
    machine.wipe(bytes.length, length);
  }
}

/** Decodes the first `count` characters. For bad text it wipes what it wrote and returns false. */
function decodeChunks(spec: BlockSpec, text: string | Uint8Array, count: number, out: Uint8Array): boolean {
  const machine = spec.machines.pick(count);
  const memory = machine.memory();
  const secret = typeof text !== 'string';
  const size = (CHUNK >> 3) * spec.bits;
  try {
    for (let from = 0, to = 0; from < count; from += CHUNK, to += size) {
      if (secret) memory.set(part(text, from, CHUNK));
      else writeUnits(text.slice(from, from + CHUNK), memory);
      const chars = Math.min(CHUNK, count - from);
      const bitCount = chars * spec.bits;
      const valid = machine.decode(spec.alphabet, spec.bits, chars, secret);
      if (!valid || ((bitCount & 7) !== 0 && memory[BYTES + (bitCount >> 3)] !== 0)) {
        out.fill(0, 0, to);
        return false;
      }
      copyOut(memory, BYTES, bitCount >> 3, out, to);
    }
    return true;
  } finally {
    const chars = Math.min(text.length, CHUNK);
    machine.wipe((chars * spec.bits) >> 3, chars);
  }
}

function decodeInto(spec: BlockSpec, text: Uint8Array, out: Uint8Array): number {
  const count = countData(spec, text);
  if (count >= 0) {
    const length = decodedLength(spec, count);
    checkRoom(out, length);
    if (decodeChunks(spec, text, count, out)) return length;
  }
  throw firstFault(spec, text);
}

function decodeString(spec: BlockSpec, text: string): Bytes | undefined {
  const count = countData(spec, text);
  if (count < 0) return undefined;
  const bytes = allocate(decodedLength(spec, count));
  return decodeChunks(spec, text, count, bytes) ? bytes : undefined;
}

/** The format that `spec` describes. `native` probes for the engine's own way to write it. */
export function blockFormat(spec: BlockSpec, native?: () => Native<EncodeString> | undefined): Format {
  const encoders = new Route<EncodeString>({ portable: (bytes) => encodeString(spec, bytes), native });
  return {
    block: { bytes: decodedLength(spec, spec.blockChars), chars: spec.blockChars },
    encodeInto: (bytes, out) => encodeInto(spec, bytes, out, true),
    decodeInto: (text, out) => decodeInto(spec, text, out),
    encodeString: (bytes) => encoders.pick(bytes.length)(bytes),
    decodeString: (text) => decodeString(spec, text),
    maxEncodedLength: (byteCount) => encodedLength(spec, byteCount),
    maxDecodedLength: (charCount) => decodedLength(spec, charCount),
  };
}
