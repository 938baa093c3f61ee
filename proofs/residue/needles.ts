// Cuts secrets into the pieces that are searched for, and finds them all in one pass.

import { endianness } from 'node:os';
import type { Named } from './job.ts';

/** Eight random bytes turn up by chance once in 2^64 places. */
const SHORTEST_PIECE = 8;
const LONGEST_PIECE = 32;
const MOST_PIECES = 64;
const FILTER_BITS = 18;
const LITTLE_ENDIAN = endianness() === 'LE';

/** How far consecutive chunks must overlap for no piece to be cut: the longest piece as UTF-16. */
export const OVERLAP: number = 2 * LONGEST_PIECE;

/** Enough for any key of HMAC and for a prime of RSA-4096. Longer values are data, and are searched for as they are. */
const LONGEST_WITH_FORMS = 256;

type Transform = (bytes: Buffer) => Buffer;

const padded = (bytes: Buffer, pad: number): Buffer => Buffer.from(bytes.map((byte) => byte ^ pad));
const swap32 = (bytes: Buffer): Buffer => Buffer.from(bytes.subarray(0, bytes.length & ~3)).swap32();
const swap64 = (bytes: Buffer): Buffer => Buffer.from(bytes.subarray(0, bytes.length & ~7)).swap64();

/**
 * The other forms in which code holds a key. Big numbers keep the low byte first, SHA-1 and SHA-2 load big-endian
 * words, and HMAC hashes the key XOR each of its two pads (RFC 2104, section 2).
 */
export const FORMS: Readonly<Record<string, Transform>> = {
  reversed: (bytes) => Buffer.from(bytes).reverse(),
  'in 32-bit words': swap32,
  'in 64-bit words': swap64,
  'XOR 36': (bytes) => padded(bytes, 0x36),
  'XOR 5c': (bytes) => padded(bytes, 0x5c),
  'XOR 36, in 32-bit words': (bytes) => swap32(padded(bytes, 0x36)),
  'XOR 5c, in 32-bit words': (bytes) => swap32(padded(bytes, 0x5c)),
  'XOR 36, in 64-bit words': (bytes) => swap64(padded(bytes, 0x36)),
  'XOR 5c, in 64-bit words': (bytes) => swap64(padded(bytes, 0x5c)),
};

interface Piece {
  readonly needle: string;
  readonly form: string | undefined;
  readonly bytes: Buffer;
}

/** The halves of `bytes`; of a long one, pieces of `longest` bytes spread from end to end. */
function cut(bytes: Buffer, longest: number): Buffer[] {
  const size = Math.min(bytes.length >> 1, longest);
  const count = Math.min(Math.floor(bytes.length / size), MOST_PIECES);
  return Array.from({ length: count }, (_, i) => {
    const start = Math.floor((i * (bytes.length - size)) / (count - 1));
    return bytes.subarray(start, start + size);
  });
}

function piecesOf(needle: string, value: Uint8Array | string, longest: number): Piece[] {
  const whole = Buffer.from(value);
  if (whole.length < 2 * SHORTEST_PIECE) throw new Error(`the needle "${needle}" is too short to search for`);
  const narrow = cut(whole, longest);
  const isText = /^[\t\n\r -~]+$/.test(whole.toString('latin1'));
  const wide = isText ? narrow.map((piece) => Buffer.from(piece.toString('latin1'), 'utf16le')) : [];
  const pieces: Piece[] = [...narrow, ...wide].map((bytes) => ({ needle, form: undefined, bytes }));
  if (whole.length > LONGEST_WITH_FORMS) return pieces;
  for (const [form, transform] of Object.entries(FORMS)) {
    for (const bytes of cut(transform(whole), longest)) {
      // A piece of 8 bytes reads the same reversed and as a 64-bit word, and is counted once.
      if (!pieces.some((piece) => piece.bytes.equals(bytes))) pieces.push({ needle, form, bytes });
    }
  }
  return pieces;
}

function slot(word: number): number {
  return Math.imul(word, 0x9e3779b1) >>> (32 - FILTER_BITS);
}

/**
 * Finds pieces at any alignment while reading only one 32-bit word in each stride: a piece at least three bytes
 * longer than the stride covers one of those words whole, at one of its first `stride` offsets.
 */
export class Needles {
  readonly #filter = new Uint8Array(1 << FILTER_BITS);
  readonly #byWord = new Map<number, { piece: Piece; offset: number }[]>();
  readonly #stride: number;

  constructor(needles: Named, longest: number = LONGEST_PIECE) {
    const pieces = Object.entries(needles).flatMap(([name, value]) => piecesOf(name, value, longest));
    this.#stride = (Math.min(...pieces.map(({ bytes }) => bytes.length)) - 3) & ~3;
    for (const piece of pieces) {
      for (let offset = 0; offset < this.#stride; offset++) {
        const word = LITTLE_ENDIAN ? piece.bytes.readInt32LE(offset) : piece.bytes.readInt32BE(offset);
        this.#filter[slot(word)] = 1;
        this.#byWord.set(word, [...(this.#byWord.get(word) ?? []), { piece, offset }]);
      }
    }
  }

  /** Calls `found` for each piece that lies whole in `chunk`, which starts at a multiple of 4 in its buffer. */
  search(chunk: Buffer, found: (needle: string, at: number, form?: string) => void): void {
    const words = new Int32Array(chunk.buffer, chunk.byteOffset, chunk.length >> 2);
    const filter = this.#filter;
    const step = this.#stride >> 2;
    for (let i = 0; i < words.length; i += step) {
      if (filter[slot(words[i])] === 0) continue;
      for (const { piece, offset } of this.#byWord.get(words[i]) ?? []) {
        const at = 4 * i - offset;
        if (at >= 0 && piece.bytes.equals(chunk.subarray(at, at + piece.bytes.length)))
          found(piece.needle, at, piece.form);
      }
    }
  }
}
