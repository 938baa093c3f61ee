import { checkFunction, checkInteger, checkRoom, invalidArgument } from '../core/arguments.ts';
import { asBytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { lendCopy } from '../core/revoke.ts';
import { checkSynchronous, ownStep, type Step } from './step.ts';

/** A synchronous hash. It gets a copy of the bytes, which is revoked when it returns. */
export type HashFunction = (bytes: Uint8Array) => BytesLike;

/** Hashes `bytes` and shows the digest to `use`, after which it may be gone. */
export type WithDigest = <T>(bytes: Uint8Array, use: (digest: Uint8Array) => T) => T;

/** A hash of the caller's, which sees no scratch. Its digest may be a view of what it was lent. */
export function guardedHash(hash: HashFunction): WithDigest {
  checkFunction(hash, 'hash');
  return (bytes, use) =>
    lendCopy(bytes, 'read', (view) =>
      use(asBytes(checkSynchronous(hash(view), 'hash'), 'the result of hash')),
    );
}

/**
 * A step for `chain` that appends the first `length` bytes of `hash(bytes)`, and checks and drops them again.
 * Decoding throws `invalid-length` or `invalid-checksum`.
 */
export function checksum(length: number, hash: HashFunction): Step {
  return checksumStep(checkInteger(length, 'length', 1), guardedHash(hash));
}

/** `checksum`, over a hash that may be shown scratch. */
export function checksumStep(length: number, withDigest: WithDigest): Step {
  function checkDigest(digest: Uint8Array): void {
    if (digest.length < length) throw invalidArgument(`hash must give at least ${length} bytes`);
  }

  return ownStep({
    maxEncodedLength: (byteCount: number): number => byteCount + length,
    maxDecodedLength: (byteCount: number): number => Math.max(0, byteCount - length),
    encodeInto(bytes: Uint8Array, out: Uint8Array): number {
      checkRoom(out, bytes.length + length);
      out.set(bytes);
      withDigest(out.subarray(0, bytes.length), (digest) => {
        checkDigest(digest);
        for (let i = 0; i < length; i++) out[bytes.length + i] = digest[i];
      });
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
      const difference = withDigest(payload, (digest) => {
        checkDigest(digest);
        let bits = 0;
        for (let i = 0; i < length; i++) bits |= digest[i] ^ bytes[count + i];
        return bits;
      });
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
