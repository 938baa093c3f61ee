// Cuts secrets into the pieces that are searched for, and finds them all in one pass.

import type { Named } from './job.ts';

/** Eight random bytes turn up by chance once in 2^64 places. */
const SHORTEST_PIECE = 8;
const LONGEST_PIECE = 32;
const MOST_PIECES = 64;
const FILTER_BITS = 18;

/** How far consecutive chunks must overlap for no piece to be cut: the longest piece as UTF-16. */
export const OVERLAP: number = 2 * LONGEST_PIECE;

interface Piece {
  readonly needle: string;
  readonly bytes: Buffer;
}

/** The halves of `bytes`; of a long one, 32-byte pieces spread from end to end. */
function cut(bytes: Buffer): Buffer[] {
  const size = Math.min(bytes.length >> 1, LONGEST_PIECE);
  const count = Math.min(Math.floor(bytes.length / size), MOST_PIECES);
  return Array.from({ length: count }, (_, i) => {
    const start = Math.floor((i * (bytes.length - size)) / (count - 1));
    return bytes.subarray(start, start + size);
  });
}

function piecesOf(needle: string, value: Uint8Array | string): Piece[] {
  const whole = Buffer.from(value);
  if (whole.length < 2 * SHORTEST_PIECE) throw new Error(`the needle "${needle}" is too short to search for`);
  const narrow = cut(whole);
  const isText = /^[\t\n\r -~]+$/.test(whole.toString('latin1'));
  const wide = isText ? narrow.map((piece) => Buffer.from(piece.toString('latin1'), 'utf16le')) : [];
  return [...narrow, ...wide].map((bytes) => ({ needle, bytes }));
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

  constructor(needles: Named) {
    const pieces = Object.entries(needles).flatMap(([name, value]) => piecesOf(name, value));
    this.#stride = (Math.min(...pieces.map(({ bytes }) => bytes.length)) - 3) & ~3;
    for (const piece of pieces) {
      for (let offset = 0; offset < this.#stride; offset++) {
        const word = new Int32Array(Uint8Array.from(piece.bytes.subarray(offset, offset + 4)).buffer)[0];
        this.#filter[slot(word)] = 1;
        this.#byWord.set(word, [...(this.#byWord.get(word) ?? []), { piece, offset }]);
      }
    }
  }

  /** Calls `found` for each piece that lies whole in `chunk`, which starts at a multiple of 4 in its buffer. */
  search(chunk: Buffer, found: (needle: string, at: number) => void): void {
    const words = new Int32Array(chunk.buffer, chunk.byteOffset, chunk.length >> 2);
    const filter = this.#filter;
    const step = this.#stride >> 2;
    for (let i = 0; i < words.length; i += step) {
      if (filter[slot(words[i])] === 0) continue;
      for (const { piece, offset } of this.#byWord.get(words[i]) ?? []) {
        const at = 4 * i - offset;
        if (at >= 0 && piece.bytes.equals(chunk.subarray(at, at + piece.bytes.length)))
          found(piece.needle, at);
      }
    }
  }
}
