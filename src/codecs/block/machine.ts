// The workers behind every power-of-two alphabet. No branch or address in them depends on the data.

import { loadKernel } from '../../engine/kernel.ts';
import type { Kernel } from '../../engine/kernel-type.ts';
import { Route } from '../../engine/route.ts';
import { heap } from '../../engine/window.ts';
import { type Alphabet, charFor, valueFor } from '../alphabet.ts';
import { Area, portableMemory, TableSlot } from '../machine.ts';

/** A machine takes at most this many characters at a time. */
export const MAX_CHARS = 0x2_0000;

/** A machine may touch this many bytes past its input and past its result. */
const SLACK = 32;

/** Text sits at offset 0 of a machine's memory, and bytes here. */
export const BYTES = 0x2_0040;

export interface BlockMachine {
  readonly memory: Uint8Array;
  readonly text: Area;
  readonly bytes: Area;
  /** The byte after the input must be zero. */
  encode(alphabet: Alphabet, bits: number, charCount: number): void;
  /** Tells whether every character was in the alphabet. Spare bits land in the byte after the result. */
  decode(alphabet: Alphabet, bits: number, charCount: number): boolean;
  wipe(byteCount: number, charCount: number): void;
}

class PortableMachine implements BlockMachine {
  readonly memory: Uint8Array = portableMemory();
  readonly text: Area = new Area(this.memory, 0);
  readonly bytes: Area = new Area(this.memory, BYTES);

  encode(alphabet: Alphabet, bits: number, charCount: number): void {
    const { memory } = this;
    for (let i = 0, at = BYTES, held = 0, heldBits = 0; i < charCount; i++) {
      if (heldBits < bits) {
        held = ((held & 0xff) << 8) | memory[at++];
        heldBits += 8;
      }
      heldBits -= bits;
      memory[i] = charFor(alphabet, (held >> heldBits) & ((1 << bits) - 1));
    }
  }

  decode(alphabet: Alphabet, bits: number, charCount: number): boolean {
    const { memory } = this;
    let seen = 0;
    let at = BYTES;
    let held = 0;
    let heldBits = 0;
    for (let i = 0; i < charCount; i++) {
      const value = valueFor(alphabet, memory[i]);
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
  }

  wipe(byteCount: number, charCount: number): void {
    this.memory.fill(0, BYTES, BYTES + byteCount + SLACK).fill(0, 0, charCount);
  }
}

interface BlockKernel {
  encode(table: number, bits: number, bytes: number, text: number, charCount: number): void;
  decode(table: number, bits: number, bytes: number, text: number, charCount: number): number;
  wipe(bytes: number, byteCount: number, text: number, charCount: number): void;
}

function kernelMachine({ encode, decode, wipe }: BlockKernel): BlockMachine {
  const slot = new TableSlot();
  return {
    memory: heap,
    text: new Area(heap, 0),
    bytes: new Area(heap, BYTES),
    encode: (alphabet, bits, charCount) => encode(slot.hold(alphabet), bits, BYTES, 0, charCount),
    decode: (alphabet, bits, charCount) => decode(slot.hold(alphabet), bits, BYTES, 0, charCount) === 0,
    wipe: (byteCount, charCount) => wipe(BYTES, byteCount + SLACK, 0, charCount + SLACK),
  };
}

export type BlockMachines = Route<BlockMachine | undefined>;

/** Picks `kernel`, or nothing where portable code is to run. */
export function blockMachines(kernel: Kernel<BlockKernel>): BlockMachines {
  return new Route<BlockMachine | undefined>({
    portable: undefined,
    simd: () => kernelMachine(loadKernel(kernel)),
  });
}

let twin: BlockMachine | undefined;

/** The portable twin of every block kernel. */
export function portableMachine(): BlockMachine {
  twin ??= new PortableMachine();
  return twin;
}
