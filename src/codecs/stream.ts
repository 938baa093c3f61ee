import { asBytes, asText, type Bytes, type BytesLike } from '../core/bytes.ts';
import type { Codec, EncodedText } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { writeLatin1 } from '../engine/latin1.ts';
import { type Incremental, incrementalDecoder, incrementalEncoder, MAX_PIECE } from './incremental.ts';
import { part } from './machine.ts';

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
 * A stream from bytes to the ASCII bytes of their encoding, in constant memory.
 * Throws `invalid-argument` for a codec that does not work in blocks, such as `base58`.
 */
export function encodeStream(codec: Codec): TransformStream<BytesLike, Bytes> {
  return streamOf(incrementalEncoder(codec), (chunk: BytesLike) => asBytes(chunk, 'chunk'));
}

/**
 * A stream from text (strings or ASCII bytes) to bytes, in constant memory. It fails with the code and position
 * that `decode` gives for the whole text, after it may have passed on bytes from before the fault.
 */
export function decodeStream(codec: Codec): TransformStream<EncodedText, Bytes> {
  return streamOf<EncodedText>(incrementalDecoder(codec), asText);
}
