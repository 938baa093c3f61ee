// Converters for strings where no kernel runs. They look up two characters at a time, and do a whole block a step, since
// such an engine is often an interpreter. A table is indexed by the data, so bytes never go to bytes this way.

import { portableMemory } from '../../engine/window.ts';
import { BYTES, type Converter, MAX_BLOCK, wipePortable } from './driver.ts';

/** A pair is two characters as one 16-bit unit, in the byte order of the platform. */
interface PairTables {
  readonly memory: Uint8Array;
  /** The text in `memory`, as pairs. */
  readonly text: Uint16Array;
  /** For each value of two characters, their pair. */
  readonly pairs: Uint16Array;
  /** For each pair, its value, or -1 outside the alphabet. */
  readonly values: Int16Array;
  /** The character for zero. */
  readonly zero: number;
}

/** The tables for `spellings`, as `makeAlphabet` takes them. */
function pairTables(spellings: readonly string[]): PairTables {
  const radix = spellings[0].length;
  const pairs = new Uint16Array(radix * radix);
  const values = new Int16Array(0x1_0000).fill(-1);
  const pair = new Uint16Array(1);
  const chars = new Uint8Array(pair.buffer);
  for (const first of spellings) {
    for (const second of spellings) {
      for (let high = 0; high < first.length; high++) {
        for (let low = 0; low < second.length; low++) {
          chars[0] = first.charCodeAt(high);
          chars[1] = second.charCodeAt(low);
          values[pair[0]] = high * radix + low;
          // The spelling that is written comes first.
          pairs[high * radix + low] ||= pair[0];
        }
      }
    }
  }
  const memory = portableMemory();
  return { memory, text: new Uint16Array(memory.buffer), pairs, values, zero: spellings[0].charCodeAt(0) };
}

/** The loops take the tables as an argument, since an interpreter reads locals faster than the variables of a closure. */
function converter(
  spellings: readonly string[],
  encode: (tables: PairTables, charCount: number) => void,
  decode: (tables: PairTables, charCount: number) => number,
): Converter {
  const tables = pairTables(spellings);
  return {
    encode: encode.bind(undefined, tables),
    decode: decode.bind(undefined, tables),
    wipe: wipePortable,
  };
}

function encodeFourBits({ memory, text, pairs }: PairTables, charCount: number): void {
  for (let i = 0, at = BYTES, end = charCount >> 1; i < end; i++, at++) text[i] = pairs[memory[at]];
}

/** Every valid text has an even count, so no pair is cut. */
function decodeFourBits({ memory, text, values }: PairTables, charCount: number): number {
  let seen = 0;
  for (let i = 0, at = BYTES, end = charCount >> 1; i < end; i++, at++) {
    const byte = values[text[i]];
    seen |= byte;
    memory[at] = byte;
  }
  return seen >> 31;
}

/** For an alphabet of 16 characters: a byte is a pair. */
export function fourBitTables(spellings: readonly string[]): Converter {
  return converter(spellings, encodeFourBits, decodeFourBits);
}

/** Fills the last block with the character for zero. */
function extendText(memory: Uint8Array, charCount: number, zero: number): void {
  for (let at = charCount; at % MAX_BLOCK > 0; at++) memory[at] = zero;
}

function encodeFiveBits({ memory, text, pairs }: PairTables, charCount: number): void {
  for (let i = 0, at = BYTES, end = (charCount + 1) >> 1; i < end; i += 4, at += 5) {
    const middle = memory[at + 2];
    const high = (memory[at] << 12) | (memory[at + 1] << 4) | (middle >> 4);
    const low = (middle << 16) | (memory[at + 3] << 8) | memory[at + 4];
    text[i] = pairs[high >> 10];
    text[i + 1] = pairs[high & 0x3ff];
    text[i + 2] = pairs[(low >> 10) & 0x3ff];
    text[i + 3] = pairs[low & 0x3ff];
  }
}

function decodeFiveBits({ memory, text, values, zero }: PairTables, charCount: number): number {
  extendText(memory, charCount, zero);
  let seen = 0;
  for (let i = 0, at = BYTES, end = (charCount + 1) >> 1; i < end; i += 4, at += 5) {
    const high = (values[text[i]] << 10) | values[text[i + 1]];
    const low = (values[text[i + 2]] << 10) | values[text[i + 3]];
    seen |= high | low;
    memory[at] = high >> 12;
    memory[at + 1] = high >> 4;
    memory[at + 2] = (high << 4) | (low >> 16);
    memory[at + 3] = low >> 8;
    memory[at + 4] = low;
  }
  return seen >> 31;
}

/** For an alphabet of 32 characters: 5 bytes are two halves of 20 bits, and each half is two pairs. */
export function fiveBitTables(spellings: readonly string[]): Converter {
  return converter(spellings, encodeFiveBits, decodeFiveBits);
}

function encodeSixBits({ memory, text, pairs }: PairTables, charCount: number): void {
  for (let i = 0, at = BYTES, end = (charCount + 1) >> 1; i < end; i += 2, at += 3) {
    const block = (memory[at] << 16) | (memory[at + 1] << 8) | memory[at + 2];
    text[i] = pairs[block >> 12];
    text[i + 1] = pairs[block & 0xfff];
  }
}

function decodeSixBits({ memory, text, values, zero }: PairTables, charCount: number): number {
  extendText(memory, charCount, zero);
  let seen = 0;
  for (let i = 0, at = BYTES, end = (charCount + 1) >> 1; i < end; i += 2, at += 3) {
    const block = (values[text[i]] << 12) | values[text[i + 1]];
    seen |= block;
    memory[at] = block >> 16;
    memory[at + 1] = block >> 8;
    memory[at + 2] = block;
  }
  return seen >> 31;
}

/** For an alphabet of 64 characters: 3 bytes are two pairs. */
export function sixBitTables(spellings: readonly string[]): Converter {
  return converter(spellings, encodeSixBits, decodeSixBits);
}
