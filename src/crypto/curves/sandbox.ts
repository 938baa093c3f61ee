// Runs compiled C in a memory of its own, and zeroes all that a call wrote there when the call ends.
//
//   0                                        end            end + SMALL_ROOM
//   | static data, the stack, fixed buffers   | our arguments | a message |

import { base64 } from '../../codecs/formats/base64.ts';
import { HardbytesError } from '../../core/errors.ts';
import { COLD_STACK, checkStack, fillStack, rethrowOverflow } from '../../core/stack.ts';

/** A WebAssembly module as the build embeds it in `generated/`. */
export interface CurveBinary {
  readonly base64: string;
  /** The start and end of each range that a call may write to: the deepest stack, and the module's buffers. */
  readonly written: readonly number[];
  /** Where the module's own memory ends, at the end of a page. */
  readonly end: number;
}

/** The bytes after `end` that a caller may lay its arguments in. */
export const SMALL_ROOM = 256;

const PAGE = 0x1_0000;

/** Memory never shrinks, so a longer message gets an instance that is dropped afterwards. Untouched pages cost nothing. */
const KEPT_ROOM = 0x10_0000;

interface Instance<Exports> {
  readonly exports: Exports;
  readonly heap: Uint8Array;
}

export class Sandbox<Exports> {
  /** Where {@link run} puts its message. */
  readonly messageAt: number;
  readonly #binary: CurveBinary;
  readonly #module: WebAssembly.Module;
  readonly #imports: WebAssembly.Imports;
  #kept: Instance<Exports> | undefined;

  /** Compiles synchronously. Throws where WebAssembly is absent or refused. */
  constructor(binary: CurveBinary, imports: WebAssembly.Imports) {
    // Short of stack, a compiler may fail in words that pass for a refusal.
    checkStack(COLD_STACK);
    this.messageAt = binary.end + SMALL_ROOM;
    this.#binary = binary;
    this.#imports = imports;
    this.#module = new WebAssembly.Module(base64.decode(binary.base64));
    this.#kept = this.#start(KEPT_ROOM);
  }

  #start(room: number): Instance<Exports> {
    try {
      const { exports } = new WebAssembly.Instance(this.#module, this.#imports);
      const memory = exports.memory as WebAssembly.Memory;
      memory.grow(Math.ceil((SMALL_ROOM + room) / PAGE));
      return { exports: exports as Exports, heap: new Uint8Array(memory.buffer) };
    } catch (error) {
      rethrowOverflow(error);
      throw new HardbytesError('too-long', 'there is no memory for a copy of the message: hash it first');
    }
  }

  /** Copies `message` in, runs `work`, and wipes, on a throw too. The wiping follows `core/stack.ts`. */
  run<T>(work: (exports: Exports, heap: Uint8Array) => T, message?: Uint8Array): T {
    checkStack(COLD_STACK);
    const length = message?.length ?? 0;
    const isShort = length <= KEPT_ROOM;
    const instance = (isShort ? this.#kept : undefined) ?? this.#start(Math.max(length, KEPT_ROOM));
    const { heap } = instance;
    const { written, end } = this.#binary;
    // A trap leaves the module's stack pointer where it was, so only a call that returns hands its instance back.
    if (isShort) this.#kept = undefined;
    try {
      if (message !== undefined) heap.set(message, this.messageAt);
      const result = work(instance.exports, heap);
      if (isShort) this.#kept = instance;
      return result;
    } finally {
      for (let i = 0; i < written.length; i += 2) heap.fill(0, written[i], written[i + 1]);
      heap.fill(0, end, this.messageAt + length);
      // The engine spills the module's locals to the thread's own stack. This call writes zeros over those frames,
      // and has the room to, since the check above succeeded.
      fillStack(COLD_STACK);
    }
  }
}
