// Chains of steps before a codec, and the checksum step. The library's own steps work on its scratch directly. Any other
// gets copies that are revoked afterwards, and what it returns is checked.

import { checkFunction, checkInteger, checkRoom, invalidArgument } from '../core/arguments.ts';
import { asBytes, type BytesLike } from '../core/bytes.ts';
import { type Codec, checkCodec, isOwn, markOwn } from '../core/codec.ts';
import { HardbytesError, relocated } from '../core/errors.ts';
import { once } from '../core/once.ts';
import { lendCopy } from '../core/revoke.ts';
import { withScratch } from '../core/scratch.ts';
import { defineCodec, type Format } from './define.ts';
import { partsOf } from './family.ts';
import { withLayout } from './layout.ts';

/**
 * A reversible step from bytes to bytes, such as a {@link checksum}. Every codec is a step too.
 *
 * The methods of your own step must be synchronous. They get copies, which are zeroed and detached when they return:
 * an array that you keep has length 0, and a change to the input is lost. On an engine that cannot detach a buffer, a
 * kept array holds zeros.
 */
export interface Step {
  /** Writes to the start of `out`, which has room for `maxEncodedLength`, and returns the count. */
  encodeInto(bytes: Uint8Array, out: Uint8Array): number;
  /** Undoes `encodeInto`, or throws a `HardbytesError`. `out` has room for `maxDecodedLength`. */
  decodeInto(bytes: Uint8Array, out: Uint8Array): number;
  /** Room that always holds what `encodeInto` writes for `byteCount` bytes. */
  maxEncodedLength(byteCount: number): number;
  /** Room that always holds what `decodeInto` writes for `byteCount` bytes. */
  maxDecodedLength(byteCount: number): number;
}

/** Throws for a promise from the caller's function called `name`. */
function checkSynchronous<T>(result: T, name: string): T {
  if (typeof (result as Partial<PromiseLike<unknown>> | null | undefined)?.then !== 'function') return result;
  // It goes on with revoked views and will likely reject, which would end the process over an error already thrown.
  Promise.resolve(result).catch(() => {});
  throw invalidArgument(`${name} returned a promise: it must be synchronous`);
}

/** `step`, in a form that is safe to call with scratch and whose numbers can be relied on. */
function guarded(step: Step): Step {
  if (isOwn(step)) return step;

  function roomFor(method: 'maxEncodedLength' | 'maxDecodedLength', count: number): number {
    const room = checkSynchronous(step[method](count), `${method} of a step`);
    // A bound such as 4n/3 need not be whole.
    if (Number.isFinite(room) && room >= 0) return Math.ceil(room);
    throw invalidArgument(`${method} of a step must return a finite number that is not negative`);
  }

  function convert(
    method: 'encodeInto' | 'decodeInto',
    input: Uint8Array,
    room: number,
    out: Uint8Array,
  ): number {
    const name = `${method} of a step`;
    return withScratch(room, (result) => {
      const count = lendCopy(input, 'read', (source) =>
        lendCopy(result, 'write', (target) => checkSynchronous(step[method](source, target), name)),
      );
      if (!Number.isInteger(count) || count < 0 || count > room) {
        throw invalidArgument(
          `${name} must write to out and return the count, a whole number from 0 to ${room}`,
        );
      }
      checkRoom(out, count);
      out.set(result.subarray(0, count));
      return count;
    });
  }

  return {
    encodeInto: (bytes, out) => convert('encodeInto', bytes, roomFor('maxEncodedLength', bytes.length), out),
    decodeInto: (bytes, out) => convert('decodeInto', bytes, roomFor('maxDecodedLength', bytes.length), out),
    maxEncodedLength: (byteCount) => roomFor('maxEncodedLength', byteCount),
    maxDecodedLength: (byteCount) => roomFor('maxDecodedLength', byteCount),
  };
}

/** A synchronous hash. It gets a copy of the bytes, which is zeroed and detached when it returns. */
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
 * Makes a step for {@link chain} that appends the first `length` bytes of `hash(bytes)`. Decoding checks and removes
 * them, and throws `invalid-length` or `invalid-checksum`.
 *
 * @example
 * ```ts
 * import { chain, checksum, hex } from 'hardbytes/codecs';
 * import { hash } from 'hardbytes/crypto';
 *
 * const checked = chain(checksum(2, (bytes) => hash('sha256', bytes)), hex);
 * checked.encode(Uint8Array.of(1, 2, 3)); // '0102030390'
 * ```
 */
export function checksum(length: number, hash: HashFunction): Step {
  return checksumStep(checkInteger(length, 'length', 1), guardedHash(hash));
}

/** `checksum`, over a hash that may be shown scratch. */
export function checksumStep(length: number, withDigest: WithDigest): Step {
  function checkDigest(digest: Uint8Array): void {
    if (digest.length < length) throw invalidArgument(`hash must give at least ${length} bytes`);
  }

  return markOwn({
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

function checkLast<Options extends object>(value: unknown, name: string): Codec<Options> {
  const codec = checkCodec(value, name) as Codec<Options>;
  if (typeof codec.with !== 'function') throw invalidArgument(`${name} must be a codec, not a step`);
  return codec;
}

/** The format of a guarded `step`, then `codec`. What passes between them lives in wiped scratch. */
function linkedFormat(step: Step, codec: Step): Format {
  const parts = partsOf.get(codec);
  const whole = parts && withLayout(parts.format(), parts.settings);
  const last = guarded(codec);
  // The format alone names no cause, which is then looked for once, and not at all for `tryDecode`.
  const decodeLast = whole?.decodeInto ?? last.decodeInto;

  function undo(middle: Uint8Array, out: Uint8Array): number {
    return withScratch(step.maxDecodedLength(middle.length), (bytes) => {
      let count: number;
      try {
        count = step.decodeInto(middle, bytes);
      } catch (error) {
        // A place among the bytes in between is no place in the caller's text.
        throw relocated(error, () => undefined);
      }
      checkRoom(out, count);
      out.set(bytes.subarray(0, count));
      return count;
    });
  }

  return {
    // The codec's limit also holds before the step, so that over-long input is refused at once.
    checkByteCount: whole?.checkByteCount,
    checkCharCount: whole?.checkCharCount,
    encodeInto: (bytes, out) =>
      withScratch(step.maxEncodedLength(bytes.length), (middle) =>
        last.encodeInto(middle.subarray(0, step.encodeInto(bytes, middle)), out),
      ),
    decodeInto: (text, out) =>
      withScratch(last.maxDecodedLength(text.length), (middle) =>
        undo(middle.subarray(0, decodeLast(text, middle)), out),
      ),
    maxEncodedLength: (byteCount) => last.maxEncodedLength(step.maxEncodedLength(byteCount)),
    maxDecodedLength: (charCount) => step.maxDecodedLength(last.maxDecodedLength(charCount)),
  };
}

/** The codec of a trusted step, then `codec`. It asks for the step at its first call, so it may be made at import. */
export function link<Options extends object>(step: () => Step, codec: Codec<Options>): Codec<Options> {
  const explain = partsOf.get(codec)?.explain ?? ((error: unknown): unknown => error);
  const format = once(() => linkedFormat(step(), codec));
  const linked = defineCodec<Options>(
    format,
    (options) => link(step, checkLast<Options>(codec.with(options), 'the result of with')),
    explain,
  );
  partsOf.set(linked, { format, settings: {}, explain });
  return linked;
}

/**
 * Makes a codec that encodes through each step in turn and last through `codec`, and decodes in reverse. Its `with`
 * takes the options of `codec`. Throws `invalid-argument`, as its methods do when a step returns anything but a whole
 * count that fits its room.
 *
 * @example
 * ```ts
 * import assert from 'node:assert/strict';
 * import { chain, checksum, createCodec } from 'hardbytes/codecs';
 * import { hash } from 'hardbytes/crypto';
 *
 * const base62 = createCodec('0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz');
 * const token = chain(checksum(4, (bytes) => hash('sha256', bytes)), base62);
 *
 * const text = token.encode(Uint8Array.of(1, 2, 3));
 * assert.deepEqual(token.decode(text), Uint8Array.of(1, 2, 3));
 * assert.throws(() => token.decode(`z${text.slice(1)}`), { code: 'invalid-checksum' });
 * ```
 */
export function chain<Options extends object>(
  ...parts: [...steps: Step[], codec: Codec<Options>]
): Codec<Options> {
  const codec = checkLast<Options>(parts[parts.length - 1], 'the last part');
  const steps = parts.slice(0, -1);
  for (const step of steps) checkCodec(step, 'each part that is not a step');
  return steps.reduceRight<Codec<Options>>((rest, step) => link(() => guarded(step), rest), codec);
}
