// Chunks of one size, from input that arrives in pieces of any size.

import { allocatePinned } from '../core/allocate.ts';

/** A full chunk waits for the next byte, which shows that it is not the last. */
export class Chunker {
  readonly #size: number;
  readonly #use: (chunk: Uint8Array, last: boolean) => void;
  /** Made at first need: a message that comes in one piece is never copied. */
  #buffer: Uint8Array | undefined;
  #held = 0;

  constructor(size: number, use: (chunk: Uint8Array, last: boolean) => void) {
    this.#size = size;
    this.#use = use;
  }

  write(piece: Uint8Array, last: boolean): void {
    const size = this.#size;
    let rest = piece;
    if (this.#held > 0) {
      rest = this.#hold(piece);
      if (rest.length === 0 && !last) return;
      const chunk = (this.#buffer as Uint8Array).subarray(0, this.#held);
      this.#held = 0;
      this.#use(chunk, rest.length === 0);
      if (rest.length === 0) return;
    }
    for (; rest.length > size; rest = rest.subarray(size)) this.#use(rest.subarray(0, size), false);
    if (last) this.#use(rest, true);
    else if (rest.length > 0) this.#hold(rest);
  }

  wipe(): void {
    this.#buffer?.fill(0);
  }

  /** Fills the buffer from `piece`, and returns what is left over. */
  #hold(piece: Uint8Array): Uint8Array {
    const count = Math.min(piece.length, this.#size - this.#held);
    this.#buffer ??= allocatePinned(this.#size);
    this.#buffer.set(piece.subarray(0, count), this.#held);
    this.#held += count;
    return piece.subarray(count);
  }
}
