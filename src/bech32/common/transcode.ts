// Whole texts to and from their data, in plain TypeScript and for any checksum.

import { checkStringLength } from '../../core/allocate.ts';
import { checkRoom } from '../../core/arguments.ts';
import { scratchBytes, withScratchScope } from '../../core/scratch.ts';
import { type Bech32Kernel, bech32Kernel } from '../../engine/generated/bech32.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { Route } from '../../engine/route.ts';
import { readAscii, writeLatin1 } from '../../engine/strings.ts';
import { copyOut, heap, reserveTable, SCRATCH_SIZE } from '../../engine/window.ts';
import { BECH32, BECH32M, type Checksum, Register } from './checksum.ts';
import { explained } from './errors.ts';
import { type Framing, findChecksum, type Parts, readParts, type Text, withoutChecksum } from './read.ts';
import {
  asGroups,
  type Bech32Bytes,
  byteCount,
  checkPadding,
  countOf,
  NOT_BYTES,
  regroup,
  type Symbols,
  symbolCount,
  toBytes,
} from './symbols.ts';
import { type Layout, scratchSymbols, textLength, writeText } from './write.ts';

/** Is shown the data of a valid text, which lasts only for the call. It must not run a kernel. */
export type Take<T> = (data: Parts, checksum: Checksum) => T;

/** The work that a kernel can take over. A writer is told the `length` of the text, which has been checked. */
export interface Transcoder {
  /** The text whose data is `symbols` and then `bytes`. */
  write(
    layout: Layout,
    symbols: Uint8Array | undefined,
    bytes: Uint8Array | undefined,
    length: number,
  ): string;
  writeInto(layout: Layout, bytes: Uint8Array, out: Uint8Array, length: number): void;
  /** Validates `text` against each of `checksums` in turn. */
  read<T>(checksums: readonly Checksum[], text: Text, framing: Framing, take: Take<T>): T;
  readBytes(checksum: Checksum, text: Text, framing: Framing): Bech32Bytes;
  readInto(layout: Layout, text: Uint8Array, out: Uint8Array): number;
}

function read<T>(checksums: readonly Checksum[], text: Text, framing: Framing, take: Take<T>): T {
  return withScratchScope(() => {
    let parts: Parts;
    let checksum: Checksum;
    try {
      parts = readParts(text, framing);
      checksum = findChecksum(parts, checksums);
    } catch (error) {
      throw explained(error, text);
    }
    return take(withoutChecksum(parts, checksum), checksum);
  });
}

const portableTranscoder: Transcoder = {
  write: (layout, symbols, bytes, length) =>
    withScratchScope(() => {
      const out = scratchBytes(length);
      writeText(layout, bytes === undefined ? (symbols as Uint8Array) : scratchSymbols(bytes, symbols), out);
      return readAscii(out, 0, length);
    }),
  writeInto: (layout, bytes, out) => withScratchScope(() => writeText(layout, scratchSymbols(bytes), out)),
  read,
  readBytes: (checksum, text, framing) => read([checksum], text, framing, toBytes),
  readInto: (layout, text, out) =>
    read([layout.checksum], text, layout, ({ start, symbols }) => {
      checkPadding(symbols, 5, 8, start, NOT_BYTES);
      const count = byteCount(symbols.length);
      checkRoom(out, count);
      regroup(symbols, 5, 8, out, count);
      return count;
    }),
};

// The transcoder that runs in kernels/bech32.ts. It only ever accepts: any other text goes to the portable transcoder, which
// is the one source of errors.

/** The longest text that fits the kernel's regions. */
const MAX_KERNEL_TEXT = 0x1_0000;

const DATA = 0x1_0540;
const BYTES = 0x2_0a80;
const SEPARATOR: number = DATA - 192;
const CHECK_LENGTH = 6;
const BLOCK = 96;
/** The 16 words that one bit of one vector stands for. */
const WORDS_SIZE = 64;
/** From this length V8 makes a slice a view, which would keep the whole text, and so a key, alive. */
const SLICE_VIEWS_FROM = 13;

let kernel: Bech32Kernel;
let table: number;
let bech32mTarget: number;

/** What each bit of a block adds to the checksum: the register after that bit and the zeros that follow it. */
function buildTable(): void {
  table = reserveTable((BLOCK / 16) * 5 * WORDS_SIZE);
  const fromZero: Checksum = { ...BECH32, start: 0n, limbs: undefined };
  for (let bit = 0; bit < 5; bit++) {
    const register = new Register(fromZero);
    register.feed(16 >> bit);
    for (let place = BLOCK - 1; place >= 0; place--, register.feed(0)) {
      const at = table + (5 * (place >> 4) + bit) * WORDS_SIZE + (place & 15);
      for (let i = 0; i < 4; i++) heap[at + 16 * i] = register.high >> (8 * i);
    }
  }
}

function targetOf(checksum: Checksum): number {
  return checksum === BECH32M ? bech32mTarget : 1;
}

/** Leaves the text at the start of the window. */
function compose(
  { checksum, prefix, upper }: Layout,
  symbols: Uint8Array | undefined,
  bytes: Uint8Array | undefined,
): void {
  const from = symbols === undefined ? 0 : symbols.length;
  let count = from;
  if (symbols !== undefined) heap.set(symbols, DATA);
  if (bytes !== undefined) {
    count += symbolCount(bytes.length);
    heap.set(bytes, BYTES);
    kernel.unpack(from, count);
  }
  for (let i = 0; i < prefix.length; i++) heap[i] = prefix.charCodeAt(i);
  kernel.write(table, prefix.length, count, targetOf(checksum), upper);
}

/** Leaves the symbols in the window, and returns the target that `text` is valid for, or -1. */
function parse(text: Text, { prefix, limit }: Framing): number {
  if (text.length > limit) return -1;
  if (typeof text === 'string') writeLatin1(text, heap);
  else heap.set(text);
  const target = kernel.read(table, text.length);
  if (prefix === undefined) return target;
  let differs = heap[SEPARATOR] ^ prefix.length;
  for (let i = 0; i < prefix.length; i++) differs |= heap[i] ^ prefix.charCodeAt(i);
  return differs === 0 ? target : -1;
}

function parsedPrefix(text: Text, framing: Framing): string {
  if (framing.prefix !== undefined) return framing.prefix;
  const length = heap[SEPARATOR];
  let asGiven = typeof text === 'string' && length < SLICE_VIEWS_FROM;
  for (let i = 0; asGiven && i < length; i++) asGiven = (text as string).charCodeAt(i) === heap[i];
  return asGiven ? (text as string).slice(0, length) : readAscii(heap, 0, length);
}

function parsedCount(text: Text): number {
  return text.length - heap[SEPARATOR] - 1 - CHECK_LENGTH;
}

/** Leaves the bytes in the window, and returns their count, or -1. */
function parseBytes(checksum: Checksum, text: Text, framing: Framing): number {
  if (parse(text, framing) !== targetOf(checksum)) return -1;
  const count = parsedCount(text);
  return kernel.pack(count) === 0 ? -1 : byteCount(count);
}

/** Each wipe has a fallback, since the call may overflow the stack: see `core/stack.ts`. */
const kernelLane: Transcoder = {
  write(layout, symbols, bytes, length) {
    try {
      compose(layout, symbols, bytes);
      return readAscii(heap, 0, length);
    } finally {
      try {
        kernel.wipe(length);
      } catch {
        heap.fill(0, 0, SCRATCH_SIZE);
      }
    }
  },
  writeInto(layout, bytes, out, length) {
    try {
      compose(layout, undefined, bytes);
      copyOut(heap, 0, length, out, 0);
    } finally {
      try {
        kernel.wipe(length);
      } catch {
        heap.fill(0, 0, SCRATCH_SIZE);
      }
    }
  },
  read(checksums, text, framing, take) {
    try {
      const target = parse(text, framing);
      const checksum = checksums.find((one) => targetOf(one) === target);
      if (checksum !== undefined) {
        const symbols = heap.subarray(DATA, DATA + parsedCount(text));
        return take({ prefix: parsedPrefix(text, framing), start: heap[SEPARATOR] + 1, symbols }, checksum);
      }
    } finally {
      try {
        kernel.wipe(text.length);
      } catch {
        heap.fill(0, 0, SCRATCH_SIZE);
      }
    }
    return portableTranscoder.read(checksums, text, framing, take);
  },
  readBytes(checksum, text, framing) {
    try {
      const count = parseBytes(checksum, text, framing);
      if (count >= 0) return { prefix: parsedPrefix(text, framing), bytes: heap.slice(BYTES, BYTES + count) };
    } finally {
      try {
        kernel.wipe(text.length);
      } catch {
        heap.fill(0, 0, SCRATCH_SIZE);
      }
    }
    return portableTranscoder.readBytes(checksum, text, framing);
  },
  readInto(layout, text, out) {
    try {
      const count = parseBytes(layout.checksum, text, layout);
      if (count >= 0 && count <= out.length) {
        copyOut(heap, BYTES, count, out, 0);
        return count;
      }
    } finally {
      try {
        kernel.wipe(text.length);
      } catch {
        heap.fill(0, 0, SCRATCH_SIZE);
      }
    }
    return portableTranscoder.readInto(layout, text, out);
  },
};

function loadKernelTranscoder(): Transcoder {
  kernel = loadKernel(bech32Kernel);
  bech32mTarget = Number(BECH32M.target);
  buildTable();
  return kernelLane;
}

// Sends each whole text down the fastest transcoder that can take it.

const transcoders: Route<Transcoder> = /* @__PURE__ */ new Route({
  portable: portableTranscoder,
  simd: loadKernelTranscoder,
});

export function transcoderFor(checksum: Checksum, length: number): Transcoder {
  return (checksum === BECH32 || checksum === BECH32M) && length <= MAX_KERNEL_TEXT
    ? transcoders.pick(length)
    : portableTranscoder;
}

/** The text whose data is the symbols of `head` and then `bytes`. */
export function bytesToText(layout: Layout, bytes: Uint8Array, head?: Uint8Array): string {
  const length = textLength(layout, (head === undefined ? 0 : head.length) + symbolCount(bytes.length));
  checkStringLength(length);
  return transcoderFor(layout.checksum, length).write(layout, head, bytes, length);
}

export function symbolsToText(layout: Layout, symbols: Symbols): string {
  checkStringLength(textLength(layout, countOf(symbols)));
  const groups = asGroups(symbols, 'symbols');
  // The transcoder trusts `length`, so it comes from what was read and not from what the caller's array said.
  const length = textLength(layout, groups.length);
  return transcoderFor(layout.checksum, length).write(layout, groups, undefined, length);
}

/** Validates `text` and shows its data to `take`. */
export function readData<T>(checksum: Checksum, text: Text, framing: Framing, take: Take<T>): T {
  return transcoderFor(checksum, text.length).read([checksum], text, framing, take);
}

/** As {@link readData}, for bech32 or bech32m. */
export function readEither<T>(text: Text, framing: Framing, take: Take<T>): T {
  return transcoderFor(BECH32, text.length).read([BECH32, BECH32M], text, framing, take);
}
