// Runs a bytes-to-bytes operation: stage a chunk, work on it, copy it out, and at the end wipe.
// The portable form stages too. So on every back end a call of one chunk reads all before it writes, and is right
// for any overlap without a look at `.buffer`, which would move a short array off the heap.

import { type BytesTransformKernel, bytesTransformKernel } from '../engine/generated/bytes-transform.ts';
import { loadKernel } from '../engine/kernel.ts';
import { Route } from '../engine/route.ts';
import { heap, portableMemory } from '../engine/window.ts';
import { apartFrom, CHUNK, copy, lastChunkAt, secondAt } from './operands.ts';

/** The definitions of the operations in kernels/bytes-transform.ts, working in `memory`, which starts its buffer. */
function portableTransforms(memory: Uint8Array): BytesTransformKernel {
  // Not 32-bit words: an engine with 31-bit small integers would box some of them on its heap, beyond any wipe.
  const pairs = new Uint16Array(memory.buffer);
  return {
    combine(second: number, length: number, terms: number): void {
      const product = -(terms & 1);
      const sum = -((terms >> 1) & 1);
      const one = -(terms >> 2);
      for (let i = 0, j = second >> 1, end = (length + 1) >> 1; i < end; i++, j++) {
        const a = pairs[i];
        const b = pairs[j];
        pairs[i] = (a & b & product) ^ ((a ^ b) & sum) ^ one;
      }
    },

    shift(length: number, bits: number): void {
      for (let i = 0; i < length; i++) memory[i] = (memory[i] << bits) | (memory[i + 1] >> (8 - bits));
    },

    swap(length: number, width: number): void {
      for (let word = 0; word < length; word += width) {
        for (let i = word, j = word + width - 1; i < j; i++, j--) {
          const byte = memory[i];
          memory[i] = memory[j];
          memory[j] = byte;
        }
      }
    },

    reverse(second: number, length: number): void {
      for (let i = 0; i < length; i++) memory[i] = memory[second + length - 1 - i];
    },

    negate(length: number, borrow: number): number {
      let owed = borrow;
      for (let i = length - 1; i >= 0; i--) {
        const taken = memory[i] + owed;
        memory[i] = ~taken + 1;
        owed = (taken + 0x1ff) >> 9;
      }
      return owed;
    },

    wipe(length: number): void {
      memory.fill(0, 0, length);
    },
  };
}

/** A prime, so that the usual lengths (multiples of 4 and powers of two) fall into different slots. */
const VIEW_SLOTS = 127;

/** Pinned memory that is all zero between calls, with the operations that work in it. */
export interface Transformer {
  readonly memory: Uint8Array;
  readonly kernel: BytesTransformKernel;
  /** Views of the start of `memory`, kept because making one costs as much as the rest of a short call. */
  readonly views: Uint8Array[];
}

/** Leaves `count` bytes of the result, from `start`, at offset 0 of the transformer. */
export type Step = (transformer: Transformer, start: number, count: number) => void;

function makeTransformer(memory: Uint8Array, kernel: BytesTransformKernel): Transformer {
  return { memory, kernel, views: new Array<Uint8Array>(VIEW_SLOTS).fill(memory.subarray(0, 0)) };
}

let portableTransformer: Transformer | undefined;

function portable(): Transformer {
  if (portableTransformer === undefined) {
    const memory = portableMemory();
    portableTransformer = makeTransformer(memory, portableTransforms(memory));
  }
  return portableTransformer;
}

function simd(): () => Transformer {
  const kernel = loadKernel(bytesTransformKernel);
  const transformer = makeTransformer(heap, kernel);
  return () => transformer;
}

const route: Route<() => Transformer> = /* @__PURE__ */ new Route({ portable, simd });

/** The transformer of the back end in use. */
export function transformerFor(length: number): Transformer {
  return route.pick(length)();
}

/** A view of the `count` bytes that an operation left. */
export function resultIn({ memory, views }: Transformer, count: number): Uint8Array {
  const slot = count % VIEW_SLOTS;
  if (views[slot].length !== count) views[slot] = memory.subarray(0, count);
  return views[slot];
}

/** Fills `out` by `step`, from its last chunk to its first, which is the way that a borrow travels. */
export function transform(out: Uint8Array, step: Step): void {
  const { length } = out;
  const transformer = transformerFor(length);
  const used = 2 * secondAt(Math.min(CHUNK, length));
  try {
    for (let start = lastChunkAt(length); start >= 0; start -= CHUNK) {
      const count = Math.min(CHUNK, length - start);
      step(transformer, start, count);
      out.set(resultIn(transformer, count), start);
    }
    transformer.kernel.wipe(used);
  } catch (error) {
    transformer.memory.fill(0, 0, used);
    throw error;
  }
}

/** Fills `out` by an operation that works on each chunk of `source` where it is staged. */
export function transformInStep(
  source: Uint8Array,
  out: Uint8Array,
  work: (kernel: BytesTransformKernel, count: number) => void,
): void {
  apartFrom(out, source, true, (bytes) =>
    transform(out, ({ memory, kernel }, start, count) => {
      copy(memory, 0, bytes, start, count);
      work(kernel, count);
    }),
  );
}
