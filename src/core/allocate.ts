import type { Bytes } from './bytes.ts';
import { HardbytesError } from './errors.ts';
import { rethrowOverflow } from './stack.ts';

/** The longest array that the library makes, so that every index fits a signed 32-bit integer. */
export const MAX_BYTES = 0x7fff_ffff;

/** The longest string that the library makes: V8's limit, which is the lowest among 64-bit engines. */
export const MAX_STRING_LENGTH = 0x1fff_ffe8;

/** V8 keeps arrays up to this length on its moving heap. */
export const MAX_ON_HEAP = 64;

/** Throws `too-long` when a string of this length cannot be made. Call it before doing the work. */
export function checkStringLength(length: number): void {
  if (length > MAX_STRING_LENGTH) {
    throw new HardbytesError(
      'too-long',
      `the result is over the limit of ${MAX_STRING_LENGTH} characters: work in parts`,
    );
  }
}

/** Zeroed bytes. Short ones live on the moving heap, so they are no place for a secret. Throws `too-long`. */
export function allocate(length: number): Bytes {
  return length <= MAX_ON_HEAP ? new Uint8Array(length) : allocatePinned(length);
}

/** Zeroed bytes that the collector never moves, so that a wipe reaches the only copy. Throws `too-long`. */
export function allocatePinned(length: number): Bytes {
  try {
    if (length <= MAX_BYTES) return new Uint8Array(new ArrayBuffer(length));
  } catch (error) {
    // Anything else is a lack of memory, which has the same fix as a length past the limit.
    rethrowOverflow(error);
  }
  throw new HardbytesError(
    'too-long',
    `the result is over the limit of ${MAX_BYTES} bytes or memory: work in parts`,
  );
}
