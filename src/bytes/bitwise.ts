// Bitwise logic and negation. Time depends on the lengths alone.

import { checkChoice, checkInteger, checkOptions } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { type Align, AND, combineAligned, combineByte, combineEven, NAND, OR, XOR } from './combine.ts';
import { type OutOptions, outputFor, unary } from './output.ts';
import { transformInStep } from './transform.ts';

/** The option of operations on two arrays. */
export interface AlignOptions {
  /** How the shorter operand meets the longer: at the `right` or `left` end with zeros beside it, or repeated. */
  readonly align?: Align | undefined;
}

type Options<Out extends BytesLike> = AlignOptions & OutOptions<Out>;

const OPTIONS = ['out', 'align'] as const;
const ALIGNMENTS = ['right', 'left', 'repeat'] as const;

function checkUneven(a: Uint8Array, b: Uint8Array, align: Align | undefined): void {
  if (align === undefined) {
    throw new HardbytesError(
      'invalid-length',
      `the operands hold ${a.length} and ${b.length} bytes: make them equal, or set align to right, left or repeat`,
    );
  }
  if (align === 'repeat' && (a.length === 0 || b.length === 0)) {
    throw new HardbytesError('invalid-length', 'an empty operand cannot be repeated: give at least one byte');
  }
}

function combine<Out extends BytesLike>(
  terms: number,
  a: BytesLike,
  b: BytesLike | number,
  options?: Options<Out>,
): Out {
  const { out, align } = checkOptions(options, OPTIONS);
  if (align !== undefined) checkChoice(align, 'align', ALIGNMENTS);
  const x = asBytes(a, 'a');
  let target: Uint8Array;
  if (typeof b === 'number') {
    target = outputFor(out, x.length);
    combineByte(terms, x, checkInteger(b, 'b', 0, 0xff), align ?? 'repeat', target);
  } else {
    const y = asBytes(b, 'b');
    if (x.length !== y.length) checkUneven(x, y, align);
    target = outputFor(out, Math.max(x.length, y.length));
    if (align === undefined || x.length === y.length) combineEven(terms, x, y, target);
    else if (x.length > y.length) combineAligned(terms, x, y, align, target);
    else combineAligned(terms, y, x, align, target);
  }
  return (out ?? target) as Out;
}

/**
 * `a ^ b`, in a new array or `out`, as long as the longer operand. A number `b` is one byte, applied to every byte of
 * `a` unless `align` names an end. Throws `invalid-length` for unequal arrays without `align`.
 */
export function xor<Out extends BytesLike = Bytes>(
  a: BytesLike,
  b: BytesLike | number,
  options?: Options<Out>,
): NoInfer<Out> {
  return combine(XOR, a, b, options);
}

/** `a & b`, in a new array or `out`. Operands and errors are those of {@link xor}. */
export function and<Out extends BytesLike = Bytes>(
  a: BytesLike,
  b: BytesLike | number,
  options?: Options<Out>,
): NoInfer<Out> {
  return combine(AND, a, b, options);
}

/** `a | b`, in a new array or `out`. Operands and errors are those of {@link xor}. */
export function or<Out extends BytesLike = Bytes>(
  a: BytesLike,
  b: BytesLike | number,
  options?: Options<Out>,
): NoInfer<Out> {
  return combine(OR, a, b, options);
}

/** `~(a & b)`, in a new array or `out`. Operands and errors are those of {@link xor}. */
export function nand<Out extends BytesLike = Bytes>(
  a: BytesLike,
  b: BytesLike | number,
  options?: Options<Out>,
): NoInfer<Out> {
  return combine(NAND, a, b, options);
}

/** Every bit flipped, in a new array or `out`. */
export function not<Out extends BytesLike = Bytes>(
  bytes: BytesLike,
  options?: OutOptions<Out>,
): NoInfer<Out> {
  return unary(bytes, options, (source, target) =>
    transformInStep(source, target, (kernel, count) => kernel.combine(0, count, NAND)),
  );
}

/** The two's complement at the same width, in a new array or `out`. */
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
