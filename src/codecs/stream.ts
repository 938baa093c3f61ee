// Runs codecs that work in blocks on one piece at a time, for the web's streams and for the command. Between pieces a coder
// holds at most a block, in pinned memory.

import { allocatePinned } from '../core/allocate.ts';
import { invalidArgument } from '../core/arguments.ts';
import { asBytes, asText, type Bytes, type BytesLike } from '../core/bytes.ts';
import type { Codec, EncodedText } from '../core/codec.ts';
import { HardbytesError, relocated } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { writeLatin1 } from '../engine/strings.ts';
import { part } from '../engine/window.ts';
import type { Format } from './define.ts';
import { type CharAt, HEAD_LENGTH, isWhitespace } from './errors.ts';
import { type Parts, partsOf } from './family.ts';
import { placeWithWhitespace, prefixLength, stripWhitespace, wrapLines } from './layout.ts';

/** The most input that one `push` takes. */
const MAX_PIECE = 0x1_0000;

/** Each result is a view of the coder's own memory, good until its next call. */
export interface Incremental {
  push(piece: Uint8Array): Uint8Array;
  /** The rest of the result. Throws if the text stops short. */
  finish(): Uint8Array;
  /** Zeroes the coder's memory. Call it in every case. */
  wipe(): void;
  /** All that `wipe` zeroes, for a caller that cannot risk a call (core/stack.ts). */
  readonly memory: Uint8Array;
}

/** Whether `codec` works in blocks, and so can be streamed. */
export function isStreamable(codec: Codec): boolean {
  return partsOf.get(codec)?.format().blockChars !== undefined;
}

function blockParts(codec: Codec): Omit<Parts, 'format'> & { format: Format; chars: number } {
  const parts = partsOf.get(codec);
  const format = parts?.format();
  if (parts === undefined || format?.blockChars === undefined) {
    throw invalidArgument(
      'only a block codec of this copy of hardbytes, such as hex, base32 or base64, can stream: convert the whole input',
    );
  }
  return { ...parts, format, chars: format.blockChars };
}

export function incrementalEncoder(codec: Codec): Incremental {
  const { format, settings, chars } = blockParts(codec);
  const blockBytes = format.maxDecodedLength(chars);
  const { wrap = 0 } = settings;
  /** The prefix, until it is written. */
  let { prefix = '' } = settings;
  const room = MAX_PIECE + blockBytes;
  const memory = allocatePinned(room + codec.maxEncodedLength(room) + 1);
  const [pending, out] = [memory.subarray(0, room), memory.subarray(room)];
  let held = 0;
  /** Characters on the current line. A full line gets its line end only when more follow. */
  let column = 0;

  function emit(byteCount: number): Uint8Array {
    writeLatin1(prefix, out);
    const count =
      prefix.length + format.encodeInto(pending.subarray(0, byteCount), out.subarray(prefix.length));
    prefix = '';
    pending.copyWithin(0, byteCount, held);
    held -= byteCount;
    const text = out.subarray(0, wrapLines(wrap, out, count, column));
    if (wrap > 0 && count > 0) column = ((column + count - 1) % wrap) + 1;
    return text;
  }

  return {
    push(piece: Uint8Array): Uint8Array {
      pending.set(piece, held);
      held += piece.length;
      return emit(held - (held % blockBytes));
    },
    finish: () => emit(held),
    wipe(): void {
      memory.fill(0);
    },
    memory,
  };
}

export function incrementalDecoder(codec: Codec): Incremental {
  const { format, settings, explain, chars: blockChars } = blockParts(codec);
  const decodeInto = format.startDecoding?.() ?? format.decodeInto;
  const lenient = settings.ignoresWhitespace || Boolean(settings.wrap);
  const { prefix = '' } = settings;
  /** How many characters must be there before the prefix can be judged, or 0 once it has been. */
  let awaited = prefix.length;
  const room = MAX_PIECE + blockChars + awaited;
  const memory = allocatePinned(room + format.maxDecodedLength(room) + HEAD_LENGTH);
  const [pending, out] = [memory.subarray(0, room), memory.subarray(room, -HEAD_LENGTH)];
  /** Where each character that is held back stands in the whole text. */
  let heldPlaces: number[] = [];
  let consumed = 0;
  /** The start of the text, from which the cause of an error is told. */
  const head = memory.subarray(-HEAD_LENGTH);

  /** What is still known of the text while `piece` is read. */
  function knownChars(piece?: Uint8Array): CharAt {
    return (index) => {
      if (index >= consumed) return piece?.[index - consumed];
      return index < HEAD_LENGTH ? head[index] : pending[heldPlaces.indexOf(index)];
    };
  }

  /** Decodes what it can of the first `count` pending characters, and returns the bytes and the characters used. */
  function decode(
    count: number,
    last: boolean,
    place: (index: number) => number,
    piece?: Uint8Array,
  ): [number, number] {
    let start = 0;
    try {
      if (count < awaited && !last) return [0, 0];
      if (awaited > 0) start = prefixLength(prefix, pending.subarray(0, count));
      awaited = 0;
      // The last block waits for the end, since it alone may be padded.
      const end = last || count === start ? count : count - 1 - ((count - start - 1) % blockChars);
      const length = decodeInto(pending.subarray(start, end), out);
      // Padding with more text after it: decoding both finds the error.
      if (!last && length < format.maxDecodedLength(end - start))
        decodeInto(pending.subarray(start, count), out);
      return [length, end];
    } catch (error) {
      throw explain(
        relocated(error, (index) => place(start + index)),
        knownChars(piece),
      );
    }
  }

  return {
    push(piece: Uint8Array): Uint8Array {
      const held = heldPlaces.length;
      if (!lenient) pending.set(piece, held);
      const count = held + (lenient ? stripWhitespace(piece, pending.subarray(held)) : piece.length);
      const [length, used] = decode(
        count,
        false,
        (index) => {
          if (index < held) return heldPlaces[index];
          return consumed + (lenient ? placeWithWhitespace(piece, index - held) : index - held);
        },
        piece,
      );
      for (let at = 0; at < piece.length && consumed + at < HEAD_LENGTH; at++)
        head[consumed + at] = piece[at];

      const places: number[] = [];
      for (let at = piece.length - 1; places.length < count - Math.max(used, held); at--) {
        if (!(lenient && isWhitespace(piece[at]))) places.unshift(consumed + at);
      }
      heldPlaces = [...heldPlaces.slice(used), ...places];
      pending.copyWithin(0, used, count);
      consumed += piece.length;
      return out.subarray(0, length);
    },
    finish: () =>
      out.subarray(0, decode(heldPlaces.length, true, (index) => heldPlaces[index] ?? consumed)[0]),
    wipe(): void {
      memory.fill(0);
    },
    memory,
  };
}

type Output = TransformStreamDefaultController<Bytes>;

function streamOf<Chunk>(
  coder: Incremental,
  read: (chunk: Chunk) => string | Uint8Array,
): TransformStream<Chunk, Bytes> {
  if (typeof TransformStream !== 'function') {
    throw new HardbytesError('unsupported', 'this engine has no TransformStream: convert the whole input');
  }

  function send(result: Uint8Array, output: Output): void {
    if (result.length > 0) output.enqueue(result.slice());
  }

  function pushString(text: string): Uint8Array {
    return withScratch(text.length, (ascii) => {
      writeLatin1(text, ascii);
      return coder.push(ascii);
    });
  }

  // Not every engine calls `cancel` yet, nor do all typings know it.
  const transformer: Transformer<Chunk, Bytes> & { cancel(): void } = {
    transform(chunk: Chunk, output: Output): void {
      try {
        const input = read(chunk);
        for (let at = 0; at < input.length; at += MAX_PIECE) {
          const isString = typeof input === 'string';
          send(
            isString ? pushString(input.slice(at, at + MAX_PIECE)) : coder.push(part(input, at, MAX_PIECE)),
            output,
          );
        }
      } catch (error) {
        coder.memory.fill(0);
        throw error;
      }
    },
    flush(output: Output): void {
      try {
        send(coder.finish(), output);
      } finally {
        coder.memory.fill(0);
      }
    },
    cancel: coder.wipe,
  };
  return new TransformStream(transformer);
}

/**
 * Makes a stream from bytes to the ASCII bytes of their encoding, which works in constant memory. It takes the codecs
 * that work in blocks, with any options: `hex`, `binary`, any base32 or base64, `base58xmr`, and a `createCodec` whose
 * radix is a power of two. Throws `invalid-argument` for any other, or `unsupported` where the engine has no
 * `TransformStream`.
 *
 * @example
 * ```ts
 * import { base64, encodeStream } from 'hardbytes/codecs';
 *
 * const encoded = new Blob(['hel', 'lo']).stream().pipeThrough(encodeStream(base64));
 * await new Response(encoded).text(); // 'aGVsbG8='
 * ```
 */
export function encodeStream(codec: Codec): TransformStream<BytesLike, Bytes> {
  return streamOf(incrementalEncoder(codec), (chunk: BytesLike) => asBytes(chunk, 'chunk'));
}

/**
 * Makes a stream from text, as strings or ASCII bytes, to bytes. It works in constant memory, and takes the same
 * codecs as {@link encodeStream}.
 *
 * Wherever the chunks are cut, the result is that of `decode` on the whole text, and so are the code and position of
 * an error. Bytes from before the error may already have been passed on. The message names a URI only if its scheme
 * had arrived whole.
 *
 * @example
 * ```ts
 * import { base64, decodeStream } from 'hardbytes/codecs';
 *
 * const decoded = new Blob(['aGVsb', 'G8=']).stream().pipeThrough(decodeStream(base64));
 * await new Response(decoded).text(); // 'hello'
 * ```
 */
export function decodeStream(codec: Codec): TransformStream<EncodedText, Bytes> {
  return streamOf<EncodedText>(incrementalDecoder(codec), asText);
}
