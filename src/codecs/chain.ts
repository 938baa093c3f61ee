import { checkRoom, invalidArgument } from '../core/arguments.ts';
import { type Codec, checkCodec } from '../core/codec.ts';
import { relocated } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { defineCodec, type Format } from './define.ts';
import { partsOf } from './family.ts';
import { withLayout } from './layout.ts';
import { guarded, type Step } from './step.ts';

function checkLast<Options extends object>(value: unknown, name: string): Codec<Options> {
  const codec = checkCodec(value, name) as Codec<Options>;
  if (typeof codec.with !== 'function') throw invalidArgument(`${name} must be a codec, not a step`);
  return codec;
}

/** A guarded `step`, then `codec`. What passes between them lives in wiped scratch. */
function link<Options extends object>(step: Step, codec: Codec<Options>): Codec<Options> {
  const {
    format: inner,
    settings = {},
    explain = (error: unknown): unknown => error,
  } = partsOf.get(codec) ?? {};
  const whole = inner && withLayout(inner, settings);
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

  const format: Format = {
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
  const linked = defineCodec<Options>(
    format,
    (options) => link(step, checkLast<Options>(codec.with(options), 'the result of with')),
    explain,
  );
  partsOf.set(linked, { format, settings: {}, explain });
  return linked;
}

/**
 * A codec that encodes through each step in turn, and last through `codec`; it decodes in reverse.
 * Its `with` goes to `codec`. Throws `invalid-argument`, as its methods do when a step returns anything but a count
 * that fits its room.
 */
export function chain<Options extends object>(
  ...parts: [...steps: Step[], codec: Codec<Options>]
): Codec<Options> {
  const codec = checkLast<Options>(parts.at(-1), 'the last part');
  const steps = parts.slice(0, -1);
  for (const step of steps) checkCodec(step, 'each part that is not a step');
  return steps.reduceRight<Codec<Options>>((rest, step) => link(guarded(step), rest), codec);
}
