import { allocate } from '../core/allocate.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import type { Make } from './operands.ts';

/** The arguments of a concatenation: the parts, or one list of them. */
export type Parts = readonly BytesLike[] | readonly [list: readonly BytesLike[]];

/** The parts as one list, unchecked. */
export function listOf(parts: Parts): readonly BytesLike[] {
  return parts.length === 1 && Array.isArray(parts[0]) ? parts[0] : (parts as readonly BytesLike[]);
}

/** Copies `parts` end to end into an array from `make`. */
export function concatWith(make: Make, parts: Parts): Bytes {
  const views: Uint8Array[] = [];
  let length = 0;
  for (const part of listOf(parts)) {
    const view = asBytes(part, 'each part');
    views.push(view);
    length += view.length;
  }
  const out = make(length);
  let at = 0;
  for (const view of views) {
    out.set(view, at);
    at += view.length;
  }
  return out;
}

/**
 * Joins the parts, given one by one or as a list, into a new array. Throws `too-long`.
 *
 * @example
 * ```ts
 * import { concat, hex } from 'hardbytes';
 *
 * console.log(hex.encode(concat(hex.decode('01'), hex.decode('0203')))); // 010203
 * ```
 */
export function concat(...parts: Parts): Bytes {
  return concatWith(allocate, parts);
}
