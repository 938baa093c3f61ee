import { seededBytes } from '../../bench/random.ts';
import { SCRATCH_SIZE } from '../../src/engine/window.ts';

/** Sizes at which some call changes its form: registers, the heap, natives, scratch, chunks, the window. */
const EDGES = [16, 32, 48, 64, 96, 128, 256, 512, 1024, 2048, 4096];
const FAR_EDGES = [0x2000, 0x4000, 0x8000, 0xc000, 0x1_0000, 0x1_4000, 0x1_8000, 0x2_0000, SCRATCH_SIZE];

/** Repeatable choices: a counter through MurmurHash3's finalizer. Not for keys. */
export class Random {
  #counter = 0;
  #key = 0;

  /** The same `name` gives the same choices. */
  constructor(name: string) {
    for (const character of name) {
      this.#key = this.#next() ^ character.charCodeAt(0);
    }
  }

  #next(): number {
    this.#counter = (this.#counter + 0x9e3779b9) | 0;
    let x = this.#counter ^ this.#key;
    x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return (x ^ (x >>> 16)) >>> 0;
  }

  /** From `low` to `high`, both included. */
  int(low: number, high: number): number {
    return low + (this.#next() % (high - low + 1));
  }

  oneIn(count: number): boolean {
    return this.#next() % count === 0;
  }

  pick<const T>(choices: ArrayLike<T>): T {
    return choices[this.#next() % choices.length];
  }

  shuffle<T>(items: Iterable<T>): T[] {
    const rest = [...items];
    return Array.from({ length: rest.length }, () => rest.splice(this.int(0, rest.length - 1), 1)[0]);
  }

  /** Mostly short, often near an edge, now and then past the kernel window; never above `most`. */
  size(most: number = 2 * SCRATCH_SIZE): number {
    if (!this.oneIn(4)) return this.int(0, Math.min(most, 70));
    const size = this.pick(this.oneIn(24) ? FAR_EDGES : EDGES) + this.int(-9, 9);
    return size > most || this.oneIn(4) ? this.int(0, Math.min(most, size)) : size;
  }

  /** Uniform bytes. */
  noise(length: number): Uint8Array {
    return seededBytes(length, this.#next());
  }

  /** Noise, at times with a run of 00 or ff at its start, and at times a view at an odd offset. */
  bytes(length: number): Uint8Array {
    const offset = this.oneIn(4) ? this.int(1, 17) : 0;
    const bytes = this.noise(offset + length).subarray(offset);
    return this.oneIn(6) ? bytes.fill(this.pick([0, 0, 0xff]), 0, this.int(0, length)) : bytes;
  }

  /** `length` picks from `alphabet`, joined. */
  text(length: number, alphabet: ArrayLike<string>): string {
    return Array.from({ length }, () => this.pick(alphabet)).join('');
  }

  /** An index from 0 to `length`. Errors hide at the two ends and where one chunk meets the next. */
  place(length: number): number {
    const near = Math.min(length, this.int(0, 9));
    return this.pick([near, length - near, this.size(length), this.int(0, length), this.int(0, length)]);
  }

  /** Some of the keys of `choices`, each with one of its values. */
  options(choices: Readonly<Record<string, readonly unknown[]>>): Record<string, never> {
    const chosen = Object.entries(choices).filter(() => this.oneIn(3));
    return Object.fromEntries(chosen.map(([name, values]) => [name, this.pick(values) as never]));
  }
}
