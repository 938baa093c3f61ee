// What counts as bytes, and how an argument is viewed as a `Uint8Array`.

import { invalidArgument } from './arguments.ts';
import { HardbytesError } from './errors.ts';
import { rethrowOverflow } from './stack.ts';

/**
 * The type of results: a plain `Uint8Array` over an `ArrayBuffer` that holds exactly its bytes, which WebCrypto takes
 * without a cast. It is written with `of` because `Uint8Array<ArrayBuffer>` does not compile before TypeScript 5.7.
 */
export type Bytes = ReturnType<typeof Uint8Array.of>;

/** The method through which a `ByteArray` shows its bytes to the layers below its own. */
export const VIEW: unique symbol = Symbol.for('hardbytes.view');

/** What this layer knows of a `ByteArray`. */
export interface ByteOwner {
  [VIEW](): Uint8Array;
}

/** The type of inputs: any `Uint8Array` (a `Buffer`, one from another realm, a view at an offset) or a `ByteArray`. */
export type BytesLike = Uint8Array | ByteOwner;

/** Whether `value` is a real `Uint8Array` of any realm. */
export function isUint8Array(value: unknown): value is Uint8Array {
  return (
    ArrayBuffer.isView(value) &&
    (value instanceof Uint8Array || (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array')
  );
}

/** Whether {@link asBytes} takes `value`. */
export function isBytesLike(value: unknown): value is BytesLike {
  return isUint8Array(value) || typeof (value as Partial<ByteOwner> | null)?.[VIEW] === 'function';
}

/** A revoked view reads as empty, and an empty key must not be used by mistake. */
function checkAttached(bytes: Uint8Array, name: string): Uint8Array {
  try {
    // Throws for a detached buffer, and writes nothing. A Buffer's own `fill` would not throw.
    Uint8Array.prototype.fill.call(bytes, 0, 0, 0);
    return bytes;
  } catch (error) {
    rethrowOverflow(error);
    throw new HardbytesError(
      'wiped',
      `${name} is detached or revoked: use it before its buffer is transferred, or while it is on loan`,
    );
  }
}

/** Views the argument called `name` as a `Uint8Array`, without copying. Throws `invalid-argument`. */
export function asBytes(value: unknown, name: string): Uint8Array {
  if (isUint8Array(value)) return value.length === 0 ? checkAttached(value, name) : value;
  if (isBytesLike(value)) return (value as ByteOwner)[VIEW]();
  const advice = typeof value === 'string' ? ': decode a string first' : '';
  throw invalidArgument(`${name} must be a Uint8Array or a ByteArray${advice}`);
}

/** Takes the argument called `name` as a string, or as a view of its ASCII bytes. Throws `invalid-argument`. */
export function asText(value: unknown, name = 'text'): string | Uint8Array {
  if (typeof value === 'string') return value;
  if (isBytesLike(value)) return asBytes(value, name);
  throw invalidArgument(`${name} must be a string or its ASCII bytes`);
}
