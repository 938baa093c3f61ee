// Bitwise logic and negation. Time depends on the lengths alone.

import { checkChoice, checkInteger, checkOptions } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike, isUint8Array } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { portableMemory, shortWords, viewsAt } from '../engine/window.ts';
import {
  apartFrom,
  CHUNK,
  copy,
  copyPadded,
  copyRepeated,
  type OutOptions,
  outputFor,
  secondAt,
  unary,
} from './operands.ts';
import { resultIn, transform, transformerFor, transformInStep } from './transform.ts';

/** How a shorter operand is extended. */
export type Align = 'right' | 'left' | 'repeat';

// Each operator is the XOR of some of three terms, so that one loop serves all.
const AND = 0b001; // a & b
const XOR = 0b010; // a ^ b
const OR = 0b011; // (a & b) ^ (a ^ b)
const NAND = 0b101; // (a & b) ^ all ones

/**
 * XOR into a short `target` that overlaps nothing. Only a new one qualifies: on Node 20, reading each `byteOffset` to
 * rule out an overlap takes longer than staging. Eight bytes a turn take two fifths less time there than one.
 */
function xorDirect(a: Uint8Array, b: Uint8Array, target: Uint8Array): Uint8Array {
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
  return target;
}

let staging: { readonly view: (length: number) => Uint8Array; readonly words: Float64Array } | undefined;

/** `xorDirect` for a `target` that may overlap an operand, so that the result must be whole before it is written. */
function xorApart(a: Uint8Array, b: Uint8Array, target: Uint8Array): void {
  staging ??= { view: viewsAt(portableMemory(), 0), words: shortWords() };
  const { view, words } = staging;
  const { length } = target;
  try {
    target.set(xorDirect(a, b, view(length)));
  } finally {
    for (let i = (length - 1) >> 3; i >= 0; i--) words[i] = 0;
  }
}

/** Combines operands of one length, at most a chunk. It is `transform` without the cost of a closure. */
function combineChunk(terms: number, a: Uint8Array, b: Uint8Array, target: Uint8Array): void {
  const { length } = target;
  const transformer = transformerFor(length);
  const { memory, kernel } = transformer;
  const result = resultIn(transformer, length);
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
function combineAligned(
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
function combineByte(terms: number, a: Uint8Array, byte: number, align: Align, target: Uint8Array): void {
  const operand = Uint8Array.of(byte);
  try {
    combineAligned(terms, a, operand, align, target);
  } finally {
    operand[0] = 0;
  }
}

/** The option of operations on two arrays. */
export interface AlignOptions {
  /** How the shorter operand meets the longer: at the `right` or `left` end with zeros beside it, or repeated. */
  readonly align?: Align | undefined;
}

type Options<Out extends BytesLike> = AlignOptions & OutOptions<Out>;

const OPTIONS = ['out', 'align'] as const;
const ALIGNMENTS = ['right', 'left', 'repeat'] as const;

/** On Node 20, staging takes 42 ns up to 64 bytes, and the direct loop 27 ns for 32 bytes and 50 ns for 64. */
const STAGE_FROM = 48;

function uneven(a: Uint8Array, b: Uint8Array): HardbytesError {
  return new HardbytesError(
    'invalid-length',
    `the operands hold ${a.length} and ${b.length} bytes: make them equal, or set align to right, left or repeat`,
  );
}

function combineExtended(
  terms: number,
  a: Uint8Array,
  b: BytesLike | number,
  out: unknown,
  align: unknown = 'repeat',
): Uint8Array {
  const how = checkChoice(align, 'align', ALIGNMENTS);
  if (typeof b === 'number') {
    const target = outputFor(out, a.length);
    combineByte(terms, a, checkInteger(b, 'b', 0, 0xff), how, target);
    return target;
  }
  const other = asBytes(b, 'b');
  const [long, short] = a.length >= other.length ? [a, other] : [other, a];
  if (how === 'repeat' && short.length === 0 && long.length > 0) {
    throw new HardbytesError('invalid-length', 'an empty operand cannot be repeated: give at least one byte');
  }
  const target = outputFor(out, long.length);
  combineAligned(terms, long, short, how, target);
  return target;
}

function combine<Out extends BytesLike>(
  terms: number,
  a: BytesLike,
  b: BytesLike | number,
  options?: Options<Out>,
): Out {
  const { out, align } = checkOptions(options, OPTIONS);
  const x = asBytes(a, 'a');
  let target: Uint8Array;
  if (align !== undefined || typeof b === 'number') {
    target = combineExtended(terms, x, b, out, align);
  } else {
    const y = asBytes(b, 'b');
    if (x.length !== y.length) throw uneven(x, y);
    target = outputFor(out, x.length);
    if (x.length > CHUNK) combineAligned(terms, x, y, 'left', target);
    else if (terms !== XOR || x.length >= STAGE_FROM) combineChunk(terms, x, y, target);
    else if (out === undefined) xorDirect(x, y, target);
    else xorApart(x, y, target);
  }
  return (out ?? target) as Out;
}

/**
 * Returns `a ^ b`, in a new array or in `out`. A number `b` is one byte, which is applied to every byte of `a` unless
 * `align` names an end.
 *
 * Arrays of unequal lengths throw `invalid-length`, unless `align` says how to extend the shorter one, whether that is
 * `a` or `b`: `'right'` puts zeros before it, `'left'` puts zeros after it, and `'repeat'` repeats it. The result is
 * as long as the longer one, so cut a repeating mask first if it can be longer than the data.
 *
 * @example
 * ```ts
 * import { hex, xor } from 'hardbytes';
 *
 * const bytes = hex.decode('0f0f');
 * console.log(hex.encode(xor(bytes, hex.decode('ff01')))); // f00e
 * console.log(hex.encode(xor(bytes, 0xff))); // f0f0
 * console.log(hex.encode(xor(bytes, 0xff, { align: 'right' }))); // 0ff0
 * xor(bytes, hex.decode('ff'), { align: 'left', out: bytes });
 * console.log(hex.encode(bytes)); // f00f
 * ```
 */
export function xor<Out extends BytesLike = Bytes>(
  a: BytesLike,
  b: BytesLike | number,
  options?: Options<Out>,
): NoInfer<Out> {
  // The common call is kept small enough for the engine to inline.
  if (options === undefined && isUint8Array(a) && isUint8Array(b)) {
    const { length } = a;
    if (length === b.length && length > 0 && length < STAGE_FROM)
      return xorDirect(a, b, new Uint8Array(length)) as Out;
  }
  return combine(XOR, a, b, options);
}

/**
 * Returns `a & b`, in a new array or in `out`. It takes the same operands and options as {@link xor}.
 *
 * @example
 * ```ts
 * import { and, hex } from 'hardbytes';
 *
 * console.log(hex.encode(and(hex.decode('1234'), 0x0f))); // 0204
 * ```
 */
export function and<Out extends BytesLike = Bytes>(
  a: BytesLike,
  b: BytesLike | number,
  options?: Options<Out>,
): NoInfer<Out> {
  return combine(AND, a, b, options);
}

/**
 * Returns `a | b`, in a new array or in `out`. It takes the same operands and options as {@link xor}.
 *
 * @example
 * ```ts
 * import { hex, or } from 'hardbytes';
 *
 * console.log(hex.encode(or(hex.decode('1234'), 0x0f))); // 1f3f
 * ```
 */
export function or<Out extends BytesLike = Bytes>(
  a: BytesLike,
  b: BytesLike | number,
  options?: Options<Out>,
): NoInfer<Out> {
  return combine(OR, a, b, options);
}

/**
 * Returns `~(a & b)`, in a new array or in `out`. It takes the same operands and options as {@link xor}.
 *
 * @example
 * ```ts
 * import { hex, nand } from 'hardbytes';
 *
 * console.log(hex.encode(nand(hex.decode('1234'), 0x0f))); // fdfb
 * ```
 */
export function nand<Out extends BytesLike = Bytes>(
  a: BytesLike,
  b: BytesLike | number,
  options?: Options<Out>,
): NoInfer<Out> {
  return combine(NAND, a, b, options);
}

/**
 * Flips every bit, into a new array or `out`.
 *
 * @example
 * ```ts
 * import { hex, not } from 'hardbytes';
 *
 * console.log(hex.encode(not(hex.decode('00f1')))); // ff0e
 * ```
 */
export function not<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return unary(bytes, options, (source, target) =>
    transformInStep(source, target, (kernel, count) => kernel.combine(0, count, NAND)),
  );
}

/**
 * Returns the two's complement at the same width, in a new array or in `out`.
 *
 * @example
 * ```ts
 * import { hex, negate } from 'hardbytes';
 *
 * console.log(hex.encode(negate(hex.decode('0001')))); // ffff
 * ```
 */
export function negate<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  let borrow = 0;
  return unary(bytes, options, (source, target) =>
    transformInStep(source, target, (kernel, count) => {
      borrow = kernel.negate(count, borrow);
    }),
  );
}
