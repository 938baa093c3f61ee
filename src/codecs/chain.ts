import { checkRoom, invalidArgument } from '../core/arguments.ts';
import { type Codec, checkCodec } from '../core/codec.ts';
import { relocated } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { defineCodec, type Format } from './define.ts';
import { partsOf } from './family.ts';
import { withLayout } from './layout.ts';

/** A reversible step from bytes to bytes, such as a `checksum`. Every codec is one too. */
export interface Step {
  /** Writes to the start of `out`, which has room for `maxEncodedLength`, and returns the count. */
  encodeInto(bytes: Uint8Array, out: Uint8Array): number;
  /** Undoes `encodeInto`, or throws a `HardbytesError`. `out` has room for `maxDecodedLength`. */
  decodeInto(bytes: Uint8Array, out: Uint8Array): number;
  maxEncodedLength(byteCount: number): number;
  maxDecodedLength(byteCount: number): number;
}

/** `step`, then `codec`. What passes between them lives in wiped scratch. */
function link<Options extends object>(step: Step, codec: Codec<Options>): Codec<Options> {
  const { format: inner, settings = {} } = partsOf.get(codec) ?? {};
  const limits = inner && withLayout(inner, settings);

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

  const format: Format = {
    // The codec's limit also holds before the step, so that over-long input is refused at once.
    checkByteCount: limits?.checkByteCount,
    checkCharCount: limits?.checkCharCount,
    encodeInto: (bytes, out) =>
      withScratch(step.maxEncodedLength(bytes.length), (middle) =>
        codec.encodeInto(middle.subarray(0, step.encodeInto(bytes, middle)), out),
      ),
    decodeInto: (text, out) =>
      withScratch(codec.maxDecodedLength(text.length), (middle) =>
        undo(middle.subarray(0, codec.decodeInto(text, middle)), out),
      ),
    maxEncodedLength: (byteCount) => codec.maxEncodedLength(step.maxEncodedLength(byteCount)),
    maxDecodedLength: (charCount) => step.maxDecodedLength(codec.maxDecodedLength(charCount)),
  };
  const linked = defineCodec<Options>(format, (options) => link(step, codec.with(options)));
  partsOf.set(linked, { format, settings: {} });
  return linked;
}

/**
 * A codec that encodes through each step in turn, and last through `codec`; it decodes in reverse.
 * Its `with` goes to `codec`. Throws `invalid-argument`.
 */
export function chain<Options extends object>(
  ...parts: [...steps: Step[], codec: Codec<Options>]
): Codec<Options> {
  const codec = checkCodec(parts.at(-1), 'the last part') as Codec<Options>;
  if (typeof codec.with !== 'function') throw invalidArgument('the last part must be a codec, not a step');
  const steps = parts.slice(0, -1);
  for (const step of steps) checkCodec(step, 'each part that is not a step');
  return steps.reduceRight<Codec<Options>>((rest, step) => link(step, rest), codec);
}
