// The work behind the operations on two arrays, once their arguments are checked.

import { apartFrom } from './output.ts';
import { copy, copyPadded, copyRepeated, secondAt } from './stage.ts';
import { resultIn, transform, workspace } from './transform.ts';

/** How a shorter operand is extended. */
export type Align = 'right' | 'left' | 'repeat';

// Each operator is the XOR of some of three terms, so that one loop serves all.
export const AND = 0b001; // a & b
export const XOR = 0b010; // a ^ b
export const OR = 0b011; // (a & b) ^ (a ^ b)
export const NAND = 0b101; // (a & b) ^ all ones

/**
 * XOR into a short `target` that overlaps nothing. Only a new one qualifies: on Node 20, reading each `byteOffset` to
 * rule out an overlap takes longer than staging. Eight bytes a turn take two fifths less time there than one.
 */
export function xorDirect(a: Uint8Array, b: Uint8Array, target: Uint8Array): void {
  const { length } = target;
  let i = 0;
  for (; i + 8 <= length; i += 8) {
    target[i] = a[i] ^ b[i];
    target[i | 1] = a[i | 1] ^ b[i | 1];
    target[i | 2] = a[i | 2] ^ b[i | 2];
    target[i | 3] = a[i | 3] ^ b[i | 3];
    target[i | 4] = a[i | 4] ^ b[i | 4];
    target[i | 5] = a[i | 5] ^ b[i | 5];
    target[i | 6] = a[i | 6] ^ b[i | 6];
    target[i | 7] = a[i | 7] ^ b[i | 7];
  }
  for (; i < length; i++) target[i] = a[i] ^ b[i];
}

/** Combines operands of one length, at most a chunk. It is `transform` without the cost of a closure. */
export function combineChunk(terms: number, a: Uint8Array, b: Uint8Array, target: Uint8Array): void {
  const { length } = target;
  const space = workspace(length);
  const { memory, kernel } = space;
  const result = resultIn(space, length);
  const second = secondAt(length);
  try {
    memory.set(a);
    memory.set(b, second);
    kernel.combine(second, length, terms);
    target.set(result);
    kernel.wipe(2 * second);
  } catch (error) {
    memory.fill(0, 0, 2 * second);
    throw error;
  }
}

/** Combines `long` with `short`, extended to the same length, into `target`. */
export function combineAligned(
  terms: number,
  long: Uint8Array,
  short: Uint8Array,
  align: Align,
  target: Uint8Array,
): void {
  const even = long.length === short.length;
  const extend = align === 'repeat' ? copyRepeated : copyPadded;
  const offset = align === 'right' ? long.length - short.length : 0;
  apartFrom(target, long, true, (a) =>
    apartFrom(target, short, even, (b) =>
      transform(target, ({ memory, kernel }, start, count) => {
        const second = secondAt(count);
        copy(memory, 0, a, start, count);
        extend(memory, second, b, start - offset, count);
        kernel.combine(second, count, terms);
      }),
    ),
  );
}

/** Combines `a` with one byte into `target`. */
export function combineByte(
  terms: number,
  a: Uint8Array,
  byte: number,
  align: Align,
  target: Uint8Array,
): void {
  const operand = Uint8Array.of(byte);
  try {
    combineAligned(terms, a, operand, align, target);
  } finally {
    operand[0] = 0;
  }
}
