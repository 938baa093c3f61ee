import type { Bytes } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';

/** Reads the bytecode of a card from the front. */
export class Cursor {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** Copies the next `count` bytes. */
  take(count: number): Bytes {
    if (this.#at + count > this.#bytes.length)
      throw new HardbytesError('invalid-length', 'the card ends too early');
    this.#at += count;
    return new Uint8Array(this.#bytes.subarray(this.#at - count, this.#at));
  }

  byte(): number {
    return this.take(1)[0];
  }

  checkEnded(): void {
    if (this.#at < this.#bytes.length)
      throw new HardbytesError('invalid-length', 'the card has bytes after its xpub');
  }
}
