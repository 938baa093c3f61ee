// Bech32 and bech32m in kernels/bech32.ts. It only ever accepts: any other text goes to the portable transcoder.

import { type Bech32Kernel, bech32Kernel } from '../../engine/generated/bech32.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { readAscii, writeLatin1 } from '../../engine/strings.ts';
import { copyOut, heap, reserveTable, SCRATCH_SIZE, viewsAt } from '../../engine/window.ts';
import { BECH32, type Checksum, Register, targetOf } from '../common/checksum.ts';
import type { Framing, Text } from '../common/read.ts';
import { byteCount, symbolCount } from '../common/symbols.ts';
import type { Layout } from '../common/write.ts';

import { portableTranscoder, type Transcoder } from './portable.ts';

/** The longest text that fits the kernel's regions. */
export const MAX_KERNEL_TEXT = 0x1_0000;

const DATA = 0x1_0540;
const BYTES = 0x2_0a80;
const SEPARATOR: number = DATA - 192;
const CHECK_LENGTH = 6;
const BLOCK = 96;
/** The 16 words that one bit of one vector stands for. */
const WORDS_SIZE = 64;

let kernel: Bech32Kernel;
/** The window. An imported binding would be looked up at every use. */
let memory: Uint8Array;
let table: number;
let bytesView: (length: number) => Uint8Array;

/** What each bit of a block adds to the checksum: the register after that bit and the zeros that follow it. */
function buildTable(): void {
  table = reserveTable((BLOCK / 16) * 5 * WORDS_SIZE);
  const fromZero: Checksum = { ...BECH32, start: 0n, limbs: undefined };
  for (let bit = 0; bit < 5; bit++) {
    const register = new Register(fromZero);
    register.feed(16 >> bit);
    for (let place = BLOCK - 1; place >= 0; place--, register.feed(0)) {
      const at = table + (5 * (place >> 4) + bit) * WORDS_SIZE + (place & 15);
      for (let i = 0; i < 4; i++) memory[at + 16 * i] = register.high >> (8 * i);
    }
  }
}

/** Leaves the text at the start of the window. */
function compose(
  { checksum, prefix, upper }: Layout,
  symbols: Uint8Array | undefined,
  bytes: Uint8Array | undefined,
): void {
  const from = symbols === undefined ? 0 : symbols.length;
  let count = from;
  if (symbols !== undefined) memory.set(symbols, DATA);
  if (bytes !== undefined) {
    count += symbolCount(bytes.length);
    memory.set(bytes, BYTES);
  }
  for (let i = 0; i < prefix.length; i++) memory[i] = prefix.charCodeAt(i);
  kernel.write(table, prefix.length, from, count, targetOf(checksum), upper);
}

/** Leaves the symbols in the window, and returns the target that `text` is valid for, or -1. */
function parse(text: Text, { prefix, limit }: Framing): number {
  if (text.length > limit) return -1;
  if (typeof text === 'string') writeLatin1(text, memory);
  else memory.set(text);
  const target = kernel.read(table, text.length);
  return prefix === undefined || hasPrefix(prefix) ? target : -1;
}

/** Whether the text in the window has `prefix`. */
function hasPrefix(prefix: string): boolean {
  let differs = memory[SEPARATOR] ^ prefix.length;
  for (let i = 0; i < prefix.length; i++) differs |= memory[i] ^ prefix.charCodeAt(i);
  return differs === 0;
}

/** Most programs read one prefix over and over, and comparing it is faster than making a string. */
let lastPrefix = '';

function parsedPrefix({ prefix }: Framing): string {
  if (prefix !== undefined) return prefix;
  if (!hasPrefix(lastPrefix)) lastPrefix = readAscii(memory, 0, memory[SEPARATOR]);
  return lastPrefix;
}

function parsedCount(text: Text): number {
  return text.length - memory[SEPARATOR] - 1 - CHECK_LENGTH;
}

/** Leaves the bytes in the window, and returns their count, or -1. */
function parseBytes(checksum: Checksum, text: Text, framing: Framing): number {
  if (parse(text, framing) !== targetOf(checksum)) return -1;
  const count = parsedCount(text);
  return kernel.pack(count) === 0 ? -1 : byteCount(count);
}

/** Each wipe has a fallback, since the call may overflow the stack: see `core/stack.ts`. */
const kernelTranscoder: Transcoder = {
  write(layout, symbols, bytes, length) {
    try {
      compose(layout, symbols, bytes);
      return readAscii(memory, 0, length);
    } finally {
      try {
        kernel.wipe(length);
      } catch {
        memory.fill(0, 0, SCRATCH_SIZE);
      }
    }
  },
  writeInto(layout, bytes, out, length) {
    try {
      compose(layout, undefined, bytes);
      copyOut(memory, 0, length, out, 0);
    } finally {
      try {
        kernel.wipe(length);
      } catch {
        memory.fill(0, 0, SCRATCH_SIZE);
      }
    }
  },
  read(checksums, text, framing, take) {
    try {
      const target = parse(text, framing);
      const checksum = checksums.find((one) => targetOf(one) === target);
      if (checksum !== undefined) {
        const symbols = memory.subarray(DATA, DATA + parsedCount(text));
        return take({ prefix: parsedPrefix(framing), start: memory[SEPARATOR] + 1, symbols }, checksum);
      }
    } finally {
      try {
        kernel.wipe(text.length);
      } catch {
        memory.fill(0, 0, SCRATCH_SIZE);
      }
    }
    return portableTranscoder.read(checksums, text, framing, take);
  },
  readBytes(checksum, text, framing) {
    try {
      const count = parseBytes(checksum, text, framing);
      if (count >= 0) return { prefix: parsedPrefix(framing), bytes: new Uint8Array(bytesView(count)) };
    } finally {
      try {
        kernel.wipe(text.length);
      } catch {
        memory.fill(0, 0, SCRATCH_SIZE);
      }
    }
    return portableTranscoder.readBytes(checksum, text, framing);
  },
  readInto(layout, text, out) {
    try {
      const count = parseBytes(layout.checksum, text, layout);
      if (count >= 0 && count <= out.length) {
        copyOut(memory, BYTES, count, out, 0);
        return count;
      }
    } finally {
      try {
        kernel.wipe(text.length);
      } catch {
        memory.fill(0, 0, SCRATCH_SIZE);
      }
    }
    return portableTranscoder.readInto(layout, text, out);
  },
};

export function loadKernelTranscoder(): Transcoder {
  kernel = loadKernel(bech32Kernel);
  memory = heap;
  bytesView = viewsAt(memory, BYTES);
  buildTable();
  return kernelTranscoder;
}
