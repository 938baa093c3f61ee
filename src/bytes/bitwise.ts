// Bitwise logic and negation. Time depends on the lengths alone.

import { checkChoice, checkInteger, checkOptions } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import {
  type Align,
  AND,
  combineAligned,
  combineByte,
  combineChunk,
  NAND,
  OR,
  XOR,
  xorDirect,
} from './combine.ts';
import { type OutOptions, outputFor, unary } from './output.ts';
import { CHUNK } from './stage.ts';
import { transformInStep } from './transform.ts';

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
    else if (out === undefined && terms === XOR && x.length < STAGE_FROM) xorDirect(x, y, target);
    else combineChunk(terms, x, y, target);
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
