// Turns the few functions that differ between formats into a whole, checked `Codec`.

import { checkStringLength, MAX_ON_HEAP } from '../core/allocate.ts';
import { checkInteger } from '../core/arguments.ts';
import { asBytes, asText, type Bytes, type BytesLike } from '../core/bytes.ts';
import { type Codec, type EncodedText, markOwn } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { readAscii, writeLatin1 } from '../engine/strings.ts';
import { type CharAt, charsOf } from './errors.ts';

/**
 * Reads all of `input`, writes to the start of `out`, and returns the count. A failure leaves nothing in `out`.
 * Where either array has at most 64 bytes the two may overlap, so nothing is written before all is read.
 */
export type Convert = (input: Uint8Array, out: Uint8Array) => number;

/** Gives an error of `decodeInto` again with its cause named, and with the same code and position. */
export type Explain = (error: unknown, charAt: CharAt) => unknown;

/** A format, on checked arguments. Its functions do not use `this`. */
export interface Format {
  readonly encodeInto: Convert;
  /** The one source of every error about text. */
  readonly decodeInto: Convert;
  readonly maxEncodedLength: (byteCount: number) => number;
  readonly maxDecodedLength: (charCount: number) => number;
  /** Whether `char` is in the alphabet. Only the diagnosis of a failure asks. */
  readonly reads?: ((char: number) => boolean) | undefined;
  /** Set where text is a row of independent blocks, which can be streamed: the characters in one. */
  readonly blockChars?: number;
  /**
   * Set where what a block may hold depends on those before it. Gives a `decodeInto` for the pieces of one text, in order.
   */
  readonly startDecoding?: () => Convert;
  /** Throws `too-long` for this many bytes, before anything is allocated. */
  readonly checkByteCount?: ((byteCount: number) => void) | undefined;
  /** Throws `too-long` for this many characters, before anything is allocated. */
  readonly checkCharCount?: ((charCount: number) => void) | undefined;
  /** A faster way to a string, where it gives one. `room` is the `maxEncodedLength` of the bytes. */
  readonly encodeString?: ((bytes: Uint8Array, room: number) => string | undefined) | undefined;
  /** A faster way from a string. For bad text it gives `undefined`, and `decodeInto` then finds the error. */
  readonly decodeString?: ((text: string) => Bytes | undefined) | undefined;
}

function convertApart(convert: Convert, input: Uint8Array, out: Uint8Array): number {
  // A short array is not asked for its `buffer`: that would move it off the heap, and leave a copy there.
  if (Math.min(input.length, out.length) <= MAX_ON_HEAP || input.buffer !== out.buffer)
    return convert(input, out);
  return withScratch(input.length, (copy) => {
    copy.set(input);
    return convert(copy, out);
  });
}

function decodeTextInto(format: Format, text: string | Uint8Array, out: Uint8Array): number {
  if (typeof text !== 'string') return convertApart(format.decodeInto, text, out);
  return withScratch(text.length, (ascii) => {
    writeLatin1(text, ascii);
    return format.decodeInto(ascii, out);
  });
}

function encodeThroughScratch(format: Format, bytes: Uint8Array, room: number): string {
  return withScratch(room, (ascii) => readAscii(ascii, 0, format.encodeInto(bytes, ascii)));
}

function decodeThroughScratch(format: Format, text: string | Uint8Array): Bytes {
  return withScratch(format.maxDecodedLength(text.length), (scratch) =>
    scratch.slice(0, decodeTextInto(format, text, scratch)),
  );
}

/**
 * The public codec for `source`. Given a function, it calls that once, at first use, so that a codec which is only
 * imported costs next to nothing. `derive` is its `with`. `tryDecode` does not call `explain`.
 */
export function defineCodec<Options extends object>(
  source: Format | (() => Format),
  derive: (options: Options) => Codec<Options>,
  explain: Explain = (error) => error,
): Codec<Options> {
  let built: Format | undefined;

  function build(): Format {
    built = typeof source === 'function' ? source() : source;
    return built;
  }

  function decode(text: string | Uint8Array): Bytes {
    const format = built ?? build();
    format.checkCharCount?.(text.length);
    return (typeof text === 'string' && format.decodeString?.(text)) || decodeThroughScratch(format, text);
  }

  return markOwn({
    encode(input: BytesLike): string {
      const bytes = asBytes(input, 'bytes');
      const format = built ?? build();
      format.checkByteCount?.(bytes.length);
      const room = format.maxEncodedLength(bytes.length);
      checkStringLength(room);
      return format.encodeString?.(bytes, room) ?? encodeThroughScratch(format, bytes, room);
    },
    decode(input: EncodedText): Bytes {
      const text = asText(input);
      try {
        return decode(text);
      } catch (error) {
        throw explain(error, charsOf(text));
      }
    },
    tryDecode(input: EncodedText): Bytes | undefined {
      const text = asText(input);
      try {
        return decode(text);
      } catch (error) {
        if (error instanceof HardbytesError) return undefined;
        throw error;
      }
    },
    encodeInto(input: BytesLike, out: BytesLike): number {
      const bytes = asBytes(input, 'bytes');
      const format = built ?? build();
      format.checkByteCount?.(bytes.length);
      return convertApart(format.encodeInto, bytes, asBytes(out, 'out'));
    },
    decodeInto(input: EncodedText, out: BytesLike): number {
      const text = asText(input);
      const format = built ?? build();
      format.checkCharCount?.(text.length);
      try {
        return decodeTextInto(format, text, asBytes(out, 'out'));
      } catch (error) {
        throw explain(error, charsOf(text));
      }
    },
    maxEncodedLength: (byteCount: number): number =>
      (built ?? build()).maxEncodedLength(checkInteger(byteCount, 'byteCount')),
    maxDecodedLength: (charCount: number): number =>
      (built ?? build()).maxDecodedLength(checkInteger(charCount, 'charCount')),
    with: derive,
  });
}
