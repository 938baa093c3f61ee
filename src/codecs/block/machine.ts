// The workers behind every power-of-two alphabet. Text sits at offset 0 of a machine's memory and bytes at `BYTES`.

import { loadKernel } from '../../engine/kernel.ts';
import type { Kernel } from '../../engine/kernel-type.ts';
import { Route } from '../../engine/route.ts';
import { heap } from '../../engine/window.ts';
import { type Alphabet, CHARS, charFor, VALUES, valueFor } from '../alphabet.ts';
import { portableMemory, tableSlot } from '../machine.ts';

/** A machine takes at most this many characters at a time. */
export const MAX_CHARS = 0x2_0000;

/** A machine may touch this many bytes past its input and past its result. */
const SLACK = 32;

export const BYTES = 0x2_0040;

/** With `secret`, no branch or address depends on the data. The kernels are always so. */
export interface BlockMachine {
  memory(): Uint8Array;
  /** The byte after the input must be zero. */
  encode(alphabet: Alphabet, bits: number, charCount: number, secret: boolean): void;
  /** Tells whether every character was in the alphabet. Spare bits land in the byte after the result. */
  decode(alphabet: Alphabet, bits: number, charCount: number, secret: boolean): boolean;
  wipe(byteCount: number, charCount: number): void;
}

const portableMachine: BlockMachine = {
  memory: portableMemory,
  encode(alphabet: Alphabet, bits: number, charCount: number, secret: boolean): void {
    const memory = portableMemory();
    const { table } = alphabet;
    for (let i = 0, at = BYTES, held = 0, heldBits = 0; i < charCount; i++) {
      if (heldBits < bits) {
        held = ((held & 0xff) << 8) | memory[at++];
        heldBits += 8;
      }
      heldBits -= bits;
      const value = (held >> heldBits) & ((1 << bits) - 1);
      memory[i] = secret ? charFor(alphabet, value) : table[CHARS + value];
    }
  },
  decode(alphabet: Alphabet, bits: number, charCount: number, secret: boolean): boolean {
    const memory = portableMemory();
    const { table } = alphabet;
    let [seen, at, held, heldBits] = [0, BYTES, 0, 0];
    for (let i = 0; i < charCount; i++) {
      const value = secret ? valueFor(alphabet, memory[i]) : table[VALUES + memory[i]] - 1;
      seen |= value;
      held = ((held & 0xff) << bits) | value;
      heldBits += bits;
      if (heldBits >= 8) {
        heldBits -= 8;
        memory[at++] = held >> heldBits;
      }
    }
    memory[at] = held << (8 - heldBits);
    return seen >= 0;
  },
  wipe(byteCount: number, charCount: number): void {
    portableMemory()
      .fill(0, BYTES, BYTES + byteCount + SLACK)
      .fill(0, 0, charCount);
  },
};

interface BlockKernel {
  encode(table: number, bits: number, bytes: number, text: number, charCount: number): void;
  decode(table: number, bits: number, bytes: number, text: number, charCount: number): number;
  wipe(bytes: number, byteCount: number, text: number, charCount: number): void;
}

function kernelMachine(kernel: Kernel<BlockKernel>): BlockMachine {
  const { encode, decode, wipe } = loadKernel(kernel);
  const slot = tableSlot();
  return {
    memory: () => heap,
    encode: (alphabet, bits, charCount) => encode(slot(alphabet), bits, BYTES, 0, charCount),
    decode: (alphabet, bits, charCount) => decode(slot(alphabet), bits, BYTES, 0, charCount) === 0,
    wipe: (byteCount, charCount) => wipe(BYTES, byteCount + SLACK, 0, charCount + SLACK),
  };
}

/** Picks between `kernel` and its portable twin. */
export function blockMachines(kernel: Kernel<BlockKernel>): Route<BlockMachine> {
  return new Route({ portable: portableMachine, simd: () => kernelMachine(kernel) });
}
