// A key file is put together as a list of views and copied once, so that no half-built copy is left to wipe.

import { allocatePinned } from '../../core/allocate.ts';

export type Pieces = readonly Uint8Array[];

/** Gives zeroed, pinned bytes that are wiped when the work ends. */
export type Scratch = (length: number) => Uint8Array;

/** Runs `fn`, then wipes all the scratch that it took, after a throw too. */
export function withAllocator<T>(fn: (scratch: Scratch) => T): T {
  const taken: Uint8Array[] = [];
  try {
    return fn((length) => taken[taken.push(allocatePinned(length)) - 1]);
  } finally {
    for (const bytes of taken) bytes.fill(0);
  }
}

export function lengthOf(pieces: Pieces): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

/** Copies `pieces` end to end into the array that `make` gives for their length. */
export function join<Out extends Uint8Array>(pieces: Pieces, make: (length: number) => Out): Out {
  const out = make(lengthOf(pieces));
  let at = 0;
  for (const piece of pieces) {
    out.set(piece, at);
    at += piece.length;
  }
  return out;
}

/** An unsigned big-endian number, widened with zeros to `size` bytes, which it does not pass. */
export function widened(number: Uint8Array, size: number): Pieces {
  return [new Uint8Array(size - number.length), number];
}

/** Whether the ASCII `text` stands at `at`. It stops at the first byte that differs, so it is for markers and names. */
export function standsAt(bytes: Uint8Array, at: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}
