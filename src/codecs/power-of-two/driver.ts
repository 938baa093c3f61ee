// Runs any format in the manner of RFC 4648, where each character holds a few bits. It picks a converter for the call,
// feeds it one chunk at a time, and wipes its memory afterwards.
//
// A wipe is a call and can overflow the stack, so each falls back on `fill` in its own frame (core/stack.ts).

import { allocatePinned } from '../../core/allocate.ts';
import { checkRoom } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { HardbytesError } from '../../core/errors.ts';
import { once } from '../../core/once.ts';
import { type Native, Route } from '../../engine/route.ts';
import { readAscii, writeLatin1 } from '../../engine/strings.ts';
import { heap, part, portableMemory, SCRATCH_SIZE, viewsAt } from '../../engine/window.ts';
import type { Format } from '../define.ts';

/** Text sits at offset 0 of a converter's memory, and bytes here. kernels/shared/power-of-two.ts agrees. */
export const BYTES = 0x4800;

/** Characters a chunk: with their bytes they stay in a first-level cache, and they bound the cost of the wipe. */
const CHUNK = 0x4000;

/** A portable converter may finish its last block, which runs fewer than this many places past the text or the bytes. */
export const MAX_BLOCK = 8;

/** Converts between the text and the bytes in its memory: the window for a kernel, else the portable memory. */
export interface Converter {
  /** The byte after the input must be zero. */
  encode(charCount: number): void;
  /** Gives 0 unless a character is outside the alphabet. Spare bits land in the byte after the result. */
  decode(charCount: number): number;
  wipe(charCount: number): void;
}

/** Writes `length` characters, padding included. Gives `undefined` for bytes that it leaves to `encodeInto`. */
export type WriteString = (bytes: Uint8Array, length: number) => string | undefined;

/** Reads text that has `count` characters before sound padding. Gives `undefined` for bad text. */
export type ReadString = (text: string, count: number) => Bytes | undefined;

/** What tells one such format from another. */
export interface Spec {
  readonly bits: number;
  /** The padding character, where one is written. */
  readonly pad?: number;
  readonly ignoresSpareBits?: boolean;
  readonly maxEncodedLength: (byteCount: number) => number;
  readonly reads: (char: number) => boolean;
  /** How many characters of `text` come before any padding, or -1 if its length or padding cannot be right. */
  readonly countData: (text: string | Uint8Array) => number;
  /** The first error in text that was refused. Converters only say yes or no, so all back ends give the same error. */
  readonly findError: (text: Uint8Array) => HardbytesError;
  /** No branch or address in the kernel, or in its portable form, depends on the data. */
  readonly kernel: () => Converter;
  readonly portable: Converter;
  /** Indexes tables by the data, so only strings go through it. */
  readonly tables: () => Converter;
  /** The engine's own ways to write and read the format. */
  readonly writer?: (() => Native<WriteString> | undefined) | undefined;
  readonly reader?: (() => Native<ReadString> | undefined) | undefined;
}

/** `length` is that of the text with its padding, and `count` without. */
interface Driver {
  encodeInto(bytes: Uint8Array, length: number, out: Uint8Array): void;
  /** For bad text it wipes what it wrote and returns false. */
  decodeInto(text: string | Uint8Array, count: number, out: Uint8Array): boolean;
  readonly encodeString: WriteString;
  readonly decodeString: ReadString;
}

/** The `wipe` of a portable converter. No character stands for more than a byte. */
export function wipePortable(charCount: number): void {
  const size = charCount + MAX_BLOCK;
  portableMemory()
    .fill(0, 0, size)
    .fill(0, BYTES, BYTES + size);
}

function drive(
  { bits, pad = 0, ignoresSpareBits }: Spec,
  { encode, decode, wipe }: Converter,
  memory: Uint8Array,
): Driver {
  const chunkBytes = (CHUNK >> 3) * bits;
  const charsABit = 1 / bits;
  const textView = viewsAt(memory, 0);
  const bytesView = viewsAt(memory, BYTES);

  function encodeChunk(chunk: Uint8Array, length: number): void {
    const count = ((8 * chunk.length + bits - 0.5) * charsABit) | 0;
    memory.set(chunk, BYTES);
    memory[BYTES + chunk.length] = 0;
    encode(count);
    for (let at = count; at < length; at++) memory[at] = pad;
  }

  /** Gives a view of the bytes, unless the text is bad. */
  function decodeChunk(chunk: string | Uint8Array, count: number): Uint8Array | undefined {
    if (typeof chunk === 'string') writeLatin1(chunk, memory);
    else memory.set(chunk);
    const length = (count * bits) >> 3;
    const checksSpareBits = !ignoresSpareBits && (count * bits) & 7;
    const bad = decode(count) || (checksSpareBits && memory[BYTES + length]);
    return bad ? undefined : bytesView(length);
  }

  function encodeInto(bytes: Uint8Array, length: number, out: Uint8Array): void {
    try {
      for (let from = 0, to = 0; to < length; from += chunkBytes, to += CHUNK) {
        const chars = Math.min(CHUNK, length - to);
        encodeChunk(part(bytes, from, chunkBytes), chars);
        out.set(textView(chars), to);
      }
    } finally {
      try {
        wipe(Math.min(CHUNK, length));
      } catch {
        memory.fill(0, 0, SCRATCH_SIZE);
      }
    }
  }

  function decodeInto(text: string | Uint8Array, count: number, out: Uint8Array): boolean {
    /** The bytes of `out` to take back, unless all goes well. */
    let to = 0;
    try {
      for (let from = 0; from < count; from += CHUNK, to += chunkBytes) {
        const chunk = typeof text === 'string' ? text.slice(from, from + CHUNK) : part(text, from, CHUNK);
        const bytes = decodeChunk(chunk, Math.min(CHUNK, count - from));
        if (bytes === undefined) return false;
        out.set(bytes, to);
      }
      to = 0;
      return true;
    } finally {
      if (to > 0) out.fill(0, 0, to);
      try {
        wipe(Math.min(CHUNK, text.length));
      } catch {
        memory.fill(0, 0, SCRATCH_SIZE);
      }
    }
  }

  return {
    encodeInto,
    decodeInto,
    encodeString(bytes: Uint8Array, length: number): string | undefined {
      // Longer text goes through scratch: joining strings would copy them again, into fresh pages.
      if (length > CHUNK) return undefined;
      try {
        encodeChunk(bytes, length);
        return readAscii(memory, 0, length);
      } finally {
        try {
          wipe(length);
        } catch {
          memory.fill(0, 0, SCRATCH_SIZE);
        }
      }
    },
    decodeString(text: string, count: number): Bytes | undefined {
      if (text.length > CHUNK) {
        const bytes = allocatePinned(Math.floor((count * bits) / 8));
        return decodeInto(text, count, bytes) ? bytes : undefined;
      }
      try {
        const bytes = decodeChunk(text, count);
        return bytes && new Uint8Array(bytes);
      } finally {
        try {
          wipe(text.length);
        } catch {
          memory.fill(0, 0, SCRATCH_SIZE);
        }
      }
    },
  };
}

/** The fewest characters of `bits` bits that make whole bytes: a power of two. */
export function blockChars(bits: number): number {
  return 8 / (bits & -bits);
}

/** The format that `spec` describes. */
export function drivenFormat(spec: Spec): Format {
  const { bits, maxEncodedLength, countData } = spec;
  const maxDecodedLength = (charCount: number): number => Math.floor((charCount * bits) / 8);

  const portable = drive(spec, spec.portable, portableMemory());
  const kernel = once(() => drive(spec, spec.kernel(), heap));
  const tables = once(() => drive(spec, spec.tables(), portableMemory()));
  const drivers = new Route({ portable, simd: kernel });
  const writers = new Route({
    portable: portable.encodeString,
    simd: () => kernel().encodeString,
    fallback: () => tables().encodeString,
    native: spec.writer,
  });
  const readers = new Route({
    portable: portable.decodeString,
    simd: () => kernel().decodeString,
    fallback: () => tables().decodeString,
    native: spec.reader,
  });

  return {
    blockChars: blockChars(bits),
    maxEncodedLength,
    maxDecodedLength,
    reads: spec.reads,
    encodeInto(bytes: Uint8Array, out: Uint8Array): number {
      const length = maxEncodedLength(bytes.length);
      checkRoom(out, length);
      drivers.pick(length).encodeInto(bytes, length, out);
      return length;
    },
    decodeInto(text: Uint8Array, out: Uint8Array): number {
      const count = countData(text);
      if (count >= 0) {
        checkRoom(out, maxDecodedLength(count));
        if (drivers.pick(count).decodeInto(text, count, out)) return maxDecodedLength(count);
      }
      throw spec.findError(text);
    },
    encodeString: (bytes, length) => writers.pick(bytes.length)(bytes, length),
    decodeString(text: string): Bytes | undefined {
      const count = countData(text);
      return count < 0 ? undefined : readers.pick(count)(text, count);
    },
  };
}
