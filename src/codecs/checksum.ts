import { checkFunction, checkInteger, checkRoom, invalidArgument } from '../core/arguments.ts';
import { asBytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import type { Step } from './chain.ts';

/** A synchronous hash. It must not keep or change its input. */
export type HashFunction = (bytes: Uint8Array) => BytesLike;

/**
 * A step for `chain` that appends the first `length` bytes of `hash(bytes)`, and checks and drops them again.
 * Decoding throws `invalid-length` or `invalid-checksum`.
 */
export function checksum(length: number, hash: HashFunction): Step {
  checkInteger(length, 'length', 1);
  checkFunction(hash, 'hash');

  function digestOf(bytes: Uint8Array): Uint8Array {
    const digest = asBytes(hash(bytes), 'the result of hash');
    if (digest.length < length) throw invalidArgument(`hash must give at least ${length} bytes`);
    return digest;
  }

  return Object.freeze({
    maxEncodedLength: (byteCount: number): number => byteCount + length,
    maxDecodedLength: (byteCount: number): number => Math.max(0, byteCount - length),
    encodeInto(bytes: Uint8Array, out: Uint8Array): number {
      checkRoom(out, bytes.length + length);
      out.set(bytes);
      const digest = digestOf(out.subarray(0, bytes.length));
      for (let i = 0; i < length; i++) out[bytes.length + i] = digest[i];
      return bytes.length + length;
    },
    decodeInto(bytes: Uint8Array, out: Uint8Array): number {
      const count = bytes.length - length;
      if (count < 0) {
        throw new HardbytesError(
          'invalid-length',
          'the text is too short to hold a checksum: check that it is whole',
        );
      }
      const payload = bytes.subarray(0, count);
      const digest = digestOf(payload);
      let difference = 0;
      for (let i = 0; i < length; i++) difference |= digest[i] ^ bytes[count + i];
      if (difference !== 0) {
        throw new HardbytesError(
          'invalid-checksum',
          'the checksum does not match: look for a mistyped character',
        );
      }
      checkRoom(out, count);
      out.set(payload);
      return count;
    },
  });
}
