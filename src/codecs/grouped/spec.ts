// Any alphabet of 2^bits characters, each of which stands for a group of bits.

import { loadKernel } from '../../engine/kernel.ts';
import type { Kernel } from '../../engine/kernel-type.ts';
import { heap } from '../../engine/window.ts';
import { type Alphabet, charFor, holdAlphabet, makeAlphabet, valueFor } from '../alphabet.ts';
import { type BlockMachine, BYTES, drive, wipeMemory } from '../block/driver.ts';
import { type BlockSpec, blockChars } from '../block/format.ts';
import { portableMemory } from '../machine.ts';
import type { Settings } from '../options.ts';
import { countData, firstFault, type Grammar, padCount } from './grammar.ts';
import { decodeByTable, encodeByTable } from './tables.ts';

/** The twin of kernels/base32.ts, kernels/base64.ts and kernels/bit-groups.ts. */
function portableMachine(memory: Uint8Array, alphabet: Alphabet, bits: number): BlockMachine {
  return {
    encode(_: number, charCount: number): void {
      for (let i = 0, at = BYTES, held = 0, heldBits = 0; i < charCount; i++) {
        if (heldBits < bits) {
          held = ((held & 0xff) << 8) | memory[at++];
          heldBits += 8;
        }
        heldBits -= bits;
        memory[i] = charFor(alphabet, (held >> heldBits) & ((1 << bits) - 1));
      }
    },
    decode(_: number, charCount: number): number {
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
      return seen >> 8;
    },
    wipe: (charCount) => wipeMemory(memory, charCount),
  };
}

/** The spec for `spellings`, as `makeAlphabet` takes them, on a kernel that knows such an alphabet. */
export function groupedSpec(
  name: string,
  spellings: readonly string[],
  kernel: Kernel<BlockMachine>,
  { padding = 'none', writesPadding, ignoresSpareBits = false }: Settings,
  padChar = '',
): BlockSpec {
  const bits = 31 - Math.clz32(spellings[0].length);
  const alphabet = makeAlphabet(spellings);
  const pad = padChar.codePointAt(0) ?? -1;
  const grammar: Grammar = {
    name,
    alphabet,
    bits,
    blockChars: blockChars(bits),
    pad,
    padding,
    ignoresSpareBits,
  };
  return {
    bits,
    maxEncodedLength(byteCount: number): number {
      const count = Math.ceil((byteCount * 8) / bits);
      return writesPadding ? count + padCount(grammar, count) : count;
    },
    reads: (char) => valueFor(alphabet, char) >= 0,
    countData: (text) => countData(grammar, text),
    fault: (text) => firstFault(grammar, text),
    simd: () => drive(loadKernel(kernel), heap, () => holdAlphabet(alphabet), bits, pad, ignoresSpareBits),
    portable: () => ({
      ...drive(
        portableMachine(portableMemory(), alphabet, bits),
        portableMemory(),
        () => 0,
        bits,
        pad,
        ignoresSpareBits,
      ),
      encodeString: (bytes, length) => encodeByTable(grammar, bytes, length),
      decodeString: (text, count) => decodeByTable(grammar, text, count),
    }),
  };
}
