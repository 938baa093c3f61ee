// Strings where no kernel runs. The engine's BigInt does the long arithmetic, which is fast in an interpreter too. Its time
// depends on the data and it leaves copies, so bytes never go to bytes this way.

import { allocate } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { readAscii } from '../../engine/strings.ts';
import { copyOut, portableMemory } from '../../engine/window.ts';
import { CHARS, tableOf, VALUES } from '../alphabet.ts';
import { bytesFor, digitsFor, type Radix } from './arithmetic.ts';

/** The longest number that is converted here. Hermes has no BigInt of over 8 KiB. */
export const MAX_BIGINT_BYTES = 4096;

/** The number is read and written in words of this many bytes. */
const WORD = 8;

/** Up to this many groups, dividing by one word at a time is the faster way (Node 20). */
const FEW_GROUPS = 8;

export interface BigIntCoder {
  encode(bytes: Uint8Array): string;
  /** Gives `undefined` for a character outside the alphabet. */
  decode(text: string): Bytes | undefined;
}

function wholeWords(byteCount: number): number {
  return (byteCount + WORD - 1) & -WORD;
}

export function bigIntCoder(radix: Radix): BigIntCoder {
  const table = tableOf(radix.alphabet);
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

  /** `scale` to the power 2^i, as far as it has been needed. */
  const squares = [scale];

  /**
   * Writes `number` as exactly `groups` groups that stop at `end`. It splits a long number near its middle, since taking
   * off one group after another needs many long divisions, which Hermes does bit by bit.
   */
  function writeGroups(number: bigint, groups: number, end: number): void {
    if (groups > 1) {
      const level = groups <= FEW_GROUPS ? 0 : 31 - Math.clz32(groups - 1);
      for (let i = squares.length; i <= level; i++) squares[i] = squares[i - 1] * squares[i - 1];
      const high = number / squares[level];
      writeGroups(number - high * squares[level], 1 << level, end);
      writeGroups(high, groups - (1 << level), end - (groupDigits << level));
      return;
    }
    // Each quotient is taken from the whole group, so that no division waits for the one before.
    const group = Number(number);
    for (let at = end - 1, power = base, quotient = group; at >= end - groupDigits; at--, power *= base) {
      const next = Math.floor(group / power);
      memory[at] = table[CHARS + ((quotient - next * base) | 0)];
      quotient = next;
    }
  }

  function encode(bytes: Uint8Array): string {
    const size = wholeWords(bytes.length);
    const groups = Math.max(1, Math.ceil(digitsFor(radix, bytes.length) / groupDigits));
    const end = size + groups * groupDigits;
    try {
      memory.set(bytes, size - bytes.length);
      let number = words.getBigUint64(0);
      for (let at = WORD; at < size; at += WORD) number = (number << wordBits) | words.getBigUint64(at);
      writeGroups(number, groups, end);
      let start = size;
      while (start < end && memory[start] === zero) start++;
      // A byte takes more than one digit, so there is a zero digit to keep for each leading zero byte.
      for (let i = 0; i < bytes.length && bytes[i] === 0; i++) start--;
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
