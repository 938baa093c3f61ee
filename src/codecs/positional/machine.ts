// The workers behind base58 and every other radix. No branch or address in them depends on a digit.

import { allocatePinned } from '../../core/allocate.ts';
import { positionalKernel } from '../../engine/generated/positional.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { Route } from '../../engine/route.ts';
import { heap, SCRATCH_SIZE } from '../../engine/window.ts';
import { charFor, holdAlphabet, valueFor } from '../alphabet.ts';
import { portableMemory } from '../machine.ts';
import type { Radix } from './radix.ts';
import { rebase } from './rebase.ts';

/** A machine may touch this many bytes past its text. */
export const SLACK = 32;

/** The kernel's limbs take up to 3 bytes a byte, and must fit the last quarter of the scratch area. */
const KERNEL_MAX = 0x4000;

/** Text starts at offset 0 of the machine's memory. */
export interface PositionalMachine {
  /** At least `size` zeroed bytes. */
  memory(size: number): Uint8Array;
  /** Writes the bytes at `bytes` as exactly `charCount` characters at `text`. */
  encode(
    radix: Radix,
    memory: Uint8Array,
    bytes: number,
    byteCount: number,
    text: number,
    charCount: number,
  ): void;
  /** Turns the text into values in place, and tells whether every character was in the alphabet. */
  translate(radix: Radix, memory: Uint8Array, charCount: number): boolean;
  /** Writes the values at `text` as exactly `byteCount` bytes at `bytes`. */
  decode(
    radix: Radix,
    memory: Uint8Array,
    bytes: number,
    byteCount: number,
    text: number,
    charCount: number,
  ): void;
  wipe(memory: Uint8Array, size: number): void;
  /** How much of its memory to `fill` when `wipe` overflows the stack (core/stack.ts). */
  readonly extent: number;
}

const portableMachine: PositionalMachine = {
  memory: (size) => (size <= SCRATCH_SIZE ? portableMemory() : allocatePinned(size)),
  encode({ alphabet, radix }, memory, bytes, byteCount, text, charCount): void {
    const chars = memory.subarray(text, text + charCount);
    rebase(memory.subarray(bytes, bytes + byteCount), 256, chars, radix);
    for (let i = 0; i < charCount; i++) chars[i] = charFor(alphabet, chars[i]);
  },
  translate({ alphabet }, memory, charCount): boolean {
    let seen = 0;
    for (let i = 0; i < charCount; i++) {
      const value = valueFor(alphabet, memory[i]);
      seen |= value;
      memory[i] = value;
    }
    return seen >= 0;
  },
  decode({ radix }, memory, bytes, byteCount, text, charCount): void {
    rebase(memory.subarray(text, text + charCount), radix, memory.subarray(bytes, bytes + byteCount), 256);
  },
  wipe(memory, size): void {
    memory.fill(0, 0, size);
  },
  extent: Number.POSITIVE_INFINITY,
};

function kernelMachine(): PositionalMachine {
  const { encode, translate, decode, wipe } = loadKernel(positionalKernel);
  return {
    memory: () => heap,
    encode: ({ alphabet, radix, digits, base }, _memory, bytes, byteCount, text, charCount) =>
      encode(holdAlphabet(alphabet), radix, digits, base, bytes, byteCount, text, charCount),
    translate: ({ alphabet }, _memory, charCount) => translate(holdAlphabet(alphabet), 0, charCount) === 0,
    decode: ({ radix, digits, base }, _memory, bytes, byteCount, text, charCount) =>
      decode(radix, digits, base, bytes, byteCount, text, charCount),
    wipe: (_memory, size) => wipe(size),
    extent: SCRATCH_SIZE,
  };
}

const machines: Route<PositionalMachine> = /* @__PURE__ */ new Route({
  portable: portableMachine,
  simd: kernelMachine,
});

/** The machine for a number of up to `byteCount` bytes. */
export function machineFor(byteCount: number): PositionalMachine {
  return byteCount > KERNEL_MAX ? portableMachine : machines.pick(byteCount);
}
