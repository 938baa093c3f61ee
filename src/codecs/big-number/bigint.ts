// Strings where no kernel runs. The engine's BigInt does the long arithmetic, which is fast in an interpreter too. Its time
// depends on the data and it leaves copies, so bytes never go to bytes this way.

import { allocate } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { readAscii } from '../../engine/strings.ts';
import { copyOut, portableMemory } from '../../engine/window.ts';
import { CHARS, VALUES } from '../alphabet.ts';
import { bytesFor, digitsFor, type Radix } from './arithmetic.ts';

/** The longest number that is converted here. Hermes has no BigInt of over 8 KiB. */
export const MAX_BIGINT_BYTES = 4096;

/** The number is read and written in words of this many bytes. */
const WORD = 8;

export interface BigIntCoder {
  encode(bytes: Uint8Array): string;
  /** Gives `undefined` for a character outside the alphabet. */
  decode(text: string): Bytes | undefined;
}

function wholeWords(byteCount: number): number {
  return (byteCount + WORD - 1) & -WORD;
}

export function bigIntCoder(radix: Radix): BigIntCoder {
  const { table } = radix.alphabet;
  const base = radix.radix;
  const zero = table[CHARS];
  const memory = portableMemory();
  const words = new DataView(memory.buffer);
  const wordBits = BigInt(8 * WORD);

  // A group is as many digits as a double holds exactly, so that few steps touch the BigInt.
  let groupDigits = 0;
  let groupBase = 1;
  for (; groupBase * base <= Number.MAX_SAFE_INTEGER; groupDigits++) groupBase *= base;
  const scale = BigInt(groupBase);

  function encode(bytes: Uint8Array): string {
    const size = wholeWords(bytes.length);
    // The last group may add zero digits at the front.
    const end = size + digitsFor(radix, bytes.length) + groupDigits;
    try {
      memory.set(bytes, size - bytes.length);
      let number = BigInt(0);
      for (let at = 0; at < size; at += WORD) number = (number << wordBits) | words.getBigUint64(at);
      let start = end;
      while (number) {
        let group = Number(number % scale);
        number /= scale;
        for (const stop = start - groupDigits; start > stop; ) {
          const rest = Math.floor(group / base);
          memory[--start] = table[CHARS + ((group - rest * base) | 0)];
          group = rest;
        }
      }
      while (start < end && memory[start] === zero) start++;
      for (let i = 0; i < bytes.length && bytes[i] === 0; i++) memory[--start] = zero;
      return readAscii(memory, start, end);
    } finally {
      memory.fill(0, 0, end);
    }
  }

  function decode(text: string): Bytes | undefined {
    const { length } = text;
    let zeros = 0;
    while (zeros < length && text.charCodeAt(zeros) === zero) zeros++;
    let number = BigInt(0);
    for (let at = zeros, stop = zeros + ((length - zeros) % groupDigits); at < length; stop += groupDigits) {
      let group = 0;
      while (at < stop) {
        const char = text.charCodeAt(at++);
        const entry = char < CHARS ? table[VALUES + char] : 0;
        if (entry === 0) return undefined;
        group = group * base + (entry - 1);
      }
      number = number * scale + BigInt(group);
    }
    const end = wholeWords(bytesFor(radix, length));
    try {
      let start = end;
      for (; number; number >>= wordBits) {
        start -= WORD;
        words.setBigUint64(start, number);
      }
      while (start < end && memory[start] === 0) start++;
      const bytes = allocate(zeros + end - start);
      copyOut(memory, start, end - start, bytes, zeros);
      return bytes;
    } finally {
      memory.fill(0, 0, end);
    }
  }

  return { encode, decode };
}
