// Feeds a kernel, or its portable twin, one chunk at a time, and wipes its memory afterwards.
// A wipe is a call and can overflow the stack, so each falls back on `fill` in its own frame (core/stack.ts).

import { allocatePinned } from '../../core/allocate.ts';
import { checkRoom } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { HardbytesError } from '../../core/errors.ts';
import { type Native, Route } from '../../engine/route.ts';
import { readAscii, writeLatin1 } from '../../engine/strings.ts';
import { part, SCRATCH_SIZE } from '../../engine/window.ts';
import type { Format } from '../define.ts';

/** Text sits at offset 0 of a machine's memory, and bytes here. kernels/shared/power-of-two.ts agrees. */
export const BYTES = 0x4800;

/** Characters a chunk: with their bytes they stay in a first-level cache, and they bound the cost of the wipe. */
const CHUNK = 0x4000;

/** Making a view costs as much as converting a key, so views of a key's size are kept. */
const MAX_KEPT_VIEW = 256;

/** No branch or address in a machine depends on the data. `alphabet` is whatever tells it which one to use. */
export interface BlockMachine {
  /** The byte after the input must be zero. */
  encode(alphabet: number, charCount: number): void;
  /** Gives 0 unless a character is outside the alphabet. Spare bits land in the byte after the result. */
  decode(alphabet: number, charCount: number): number;
  wipe(charCount: number): void;
}

/** `length` is that of the text with its padding, and `count` without. */
export interface Driver {
  encodeInto(bytes: Uint8Array, length: number, out: Uint8Array): void;
  /** Gives `undefined` for text that it leaves to `encodeInto`. */
  encodeString(bytes: Uint8Array, length: number): string | undefined;
  /** For bad text it wipes what it wrote and returns false. */
  decodeInto(text: string | Uint8Array, count: number, out: Uint8Array): boolean;
  decodeString(text: string, count: number): Bytes | undefined;
}

function viewsAt(memory: Uint8Array, start: number): (length: number) => Uint8Array {
  const kept: Uint8Array[] = [];
  return (length) => {
    const view = kept[length] ?? memory.subarray(start, start + length);
    if (length <= MAX_KEPT_VIEW) kept[length] = view;
    return view;
  };
}

/** Drives a machine that works in `memory`, for `bits` a character. `alphabet` readies the alphabet for it. */
export function drive(
  { encode, decode, wipe }: BlockMachine,
  memory: Uint8Array,
  alphabet: () => number,
  bits: number,
  pad: number,
  ignoresSpareBits = false,
): Driver {
  const chunkBytes = (CHUNK >> 3) * bits;
  const textView = viewsAt(memory, 0);
  const bytesView = viewsAt(memory, BYTES);

  function encodeChunk(chunk: Uint8Array, length: number): void {
    const count = ((8 * chunk.length + bits - 1) / bits) | 0;
    memory.set(chunk, BYTES);
    memory[BYTES + chunk.length] = 0;
    encode(alphabet(), count);
    for (let at = count; at < length; at++) memory[at] = pad;
  }

  /** Gives a view of the bytes, unless the text is bad. */
  function decodeChunk(chunk: string | Uint8Array, count: number): Uint8Array | undefined {
    if (typeof chunk === 'string') writeLatin1(chunk, memory);
    else memory.set(chunk);
    const length = (count * bits) >> 3;
    const checksSpareBits = !ignoresSpareBits && (count * bits) & 7;
    const bad = decode(alphabet(), count) || (checksSpareBits && memory[BYTES + length]);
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

/** The `wipe` of a portable machine. No character stands for more than a byte. */
export function wipeMemory(memory: Uint8Array, charCount: number): void {
  memory.fill(0, 0, charCount).fill(0, BYTES, BYTES + charCount + 1);
}

type EncodeString = (bytes: Uint8Array) => string | undefined;
type DecodeString = Driver['decodeString'];
type Probe<Form> = (() => Native<Form> | undefined) | undefined;

/** A codec in the manner of RFC 4648, where each character holds `bits` bits. */
export interface BlockSpec {
  readonly bits: number;
  readonly maxEncodedLength: (byteCount: number) => number;
  readonly reads?: Format['reads'];
  /** How many characters of `text` come before any padding, or -1 if its length or padding cannot be right. */
  readonly countData: (text: string | Uint8Array) => number;
  /** The first error in text that was refused. Machines only say yes or no, so all back ends give the same error. */
  readonly findError: (text: Uint8Array) => HardbytesError;
  readonly portable: () => Driver;
  readonly simd: () => Driver;
  /** The engine's own ways to write and read the format. */
  readonly writer?: Probe<EncodeString>;
  readonly reader?: Probe<DecodeString>;
}

/** The fewest characters of `bits` bits that make whole bytes: a power of two. */
export function blockChars(bits: number): number {
  return 8 / (bits & -bits);
}

export function blockFormat({
  bits,
  maxEncodedLength,
  reads,
  countData,
  findError,
  portable,
  simd,
  writer,
  reader,
}: BlockSpec): Format {
  const kernels = new Route<Driver | false>({ portable: false, simd });
  const writers = new Route<EncodeString>({ portable: () => undefined, native: writer });
  const readers = new Route<DecodeString | false>({ portable: false, native: reader });
  const maxDecodedLength = (charCount: number): number => Math.floor((charCount * bits) / 8);
  let twin: Driver | undefined;

  function driver(size: number): Driver {
    const kernel = kernels.pick(size);
    if (kernel) return kernel;
    twin ??= portable();
    return twin;
  }

  return {
    blockChars: blockChars(bits),
    maxEncodedLength,
    maxDecodedLength,
    reads,
    encodeInto(bytes: Uint8Array, out: Uint8Array): number {
      const length = maxEncodedLength(bytes.length);
      checkRoom(out, length);
      driver(length).encodeInto(bytes, length, out);
      return length;
    },
    decodeInto(text: Uint8Array, out: Uint8Array): number {
      const count = countData(text);
      if (count >= 0) {
        checkRoom(out, maxDecodedLength(count));
        if (driver(count).decodeInto(text, count, out)) return maxDecodedLength(count);
      }
      throw findError(text);
    },
    encodeString: (bytes, length) =>
      writers.pick(bytes.length)(bytes) ?? driver(length).encodeString(bytes, length),
    decodeString(text: string): Bytes | undefined {
      const count = countData(text);
      return count < 0 ? undefined : (readers.pick(count) || driver(count).decodeString)(text, count);
    },
  };
}
