// The two spellings of an ECDSA signature, and its twin: if (r, s) verifies, so does (r, n - s). All of it is public.

import { fromBigInt, toBigInt } from '../../bytes/bigint.ts';
import { allocatePinned } from '../../core/allocate.ts';
import { attempt } from '../../core/attempt.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { Curve } from './algorithms.ts';
import { field, integer, openSequence, SEQUENCE } from './der.ts';
import { join, widened } from './pieces.ts';

/** Whether the s of a raw signature is the greater of the twins. */
export function hasHighS(raw: Uint8Array, { order, size }: Curve): boolean {
  // Each order starts with the byte ff, so its half starts with 7f and any other first byte settles it.
  return raw[size] === 0x7f ? toBigInt(raw.subarray(size)) > order >> 1n : raw[size] > 0x7f;
}

/** Turns a raw signature, in place, into the twin with the lesser s. */
export function lowerS(raw: Uint8Array, curve: Curve): void {
  const { order, size } = curve;
  if (hasHighS(raw, curve)) raw.set(fromBigInt(order - toBigInt(raw.subarray(size)), { length: size }), size);
}

/** The twin with the lesser s, leaving `raw` as it is. Deno verifies no other on secp256k1. */
export function lesserTwin(raw: Uint8Array, curve: Curve): Uint8Array {
  // An s past the order has no twin, and fails as it stands.
  if (toBigInt(raw.subarray(curve.size)) >= curve.order) return raw;
  const twin = new Uint8Array(raw);
  lowerS(twin, curve);
  return twin;
}

/** RFC 3279, section 2.2.3. */
export function rawToDer(raw: Uint8Array, { size }: Curve): Bytes {
  const [r, s] = [integer(raw.subarray(0, size)), integer(raw.subarray(size))];
  return join(field(SEQUENCE, ...r, ...s), allocatePinned);
}

/** `undefined` for all but strict DER of two numbers that fit the curve. */
export function derToRaw(der: Uint8Array, { size }: Curve): Uint8Array | undefined {
  const result = attempt(() => {
    const reader = openSequence(der);
    const numbers = [reader.unsigned(), reader.unsigned()];
    reader.end();
    return numbers;
  });
  if (!result.ok || result.value.some(({ length }) => length > size)) return undefined;
  const [r, s] = result.value;
  return join([...widened(r, size), ...widened(s, size)], allocatePinned);
}
