// The definitions of the operations in kernels/bytes-transform.ts, over a memory with the same layout.

import type { BytesTransformKernel } from '../engine/generated/bytes-transform.ts';

/** The operations, working in `memory`, which starts its buffer. */
export function portableTransforms(memory: Uint8Array): BytesTransformKernel {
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
