// The work behind the operations on two arrays, once their arguments are checked.

import { apartFrom } from './output.ts';
import { CHUNK, copy, copyPadded, copyRepeated, secondAt } from './stage.ts';
import { resultIn, transform, workspace } from './transform.ts';

/** How a shorter operand is extended. */
export type Align = 'right' | 'left' | 'repeat';

/** On Node 20, staging takes 42 ns up to 64 bytes, and the direct loop 27 ns for 32 bytes and 50 ns for 64. */
const STAGE_FROM = 48;

// Each operator is the XOR of some of three terms, so that one loop serves all.
export const AND = 0b001; // a & b
export const XOR = 0b010; // a ^ b
export const OR = 0b011; // (a & b) ^ (a ^ b)
export const NAND = 0b101; // (a & b) ^ all ones

/** Whether writing `target` from first byte to last leaves unread bytes of `source` alone, even in one buffer. */
function staysBehind(target: Uint8Array, source: Uint8Array): boolean {
  const ahead = target.byteOffset - source.byteOffset;
  return ahead <= 0 || ahead >= source.length;
}

/** Eight bytes a turn take two fifths less time on Node 20. */
function xorDirect(a: Uint8Array, b: Uint8Array, target: Uint8Array): void {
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

/** One chunk. It is `transform` without the closure, which would add half to the time of a short call. */
function combineStaged(terms: number, a: Uint8Array, b: Uint8Array, target: Uint8Array): void {
  const { length } = target;
  const space = workspace(length);
  const { memory, kernel } = space;
  const result = resultIn(space, length);
  const second = secondAt(length);
  memory.set(a);
  memory.set(b, second);
  kernel.combine(second, length, terms);
  target.set(result);
  kernel.wipe(2 * second);
}

/** Combines operands of one length into `target`. */
export function combineEven(terms: number, a: Uint8Array, b: Uint8Array, target: Uint8Array): void {
  if (terms === XOR && target.length < STAGE_FROM && staysBehind(target, a) && staysBehind(target, b)) {
    xorDirect(a, b, target);
  } else if (target.length <= CHUNK) {
    combineStaged(terms, a, b, target);
  } else {
    combineAligned(terms, a, b, 'left', target);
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
