// TextEncoder and TextEncoderStream.

import { type Bytes, isUint8Array } from '../../core/bytes.ts';
import type { Route } from '../../engine/route.ts';
import { encodeChunk, newCarry } from '../convert/chunks.ts';
import { encode, encodeTo, newJob } from '../convert/encode.ts';
import { nativeEncoder, nativeRoute } from '../convert/natives.ts';
import { boundary } from '../convert/surrogates.ts';
import { UTF8 } from '../schemes/utf8.ts';
import { asInterface, transform } from './idl.ts';
import type { Encoder, EncoderClass, EncoderStream } from './types.ts';

const native: Route<Pick<Encoder, 'encodeInto'> | false> = /* @__PURE__ */ nativeRoute(() => {
  const form = nativeEncoder();
  return form && { form };
});

/** Writes `text`, which is known to fit. Engines disagree on where to stop in text that does not. */
function write(text: string, out: Uint8Array): number {
  const encoder = native.pick(text.length);
  return encoder
    ? encoder.encodeInto(text, out).written
    : (encodeTo(newJob(UTF8.encoding(), text, true), out) as number);
}

/** Each round writes as many units as must fit at three bytes each, or else one character if it fits. */
function encodeInto(text: string, out: Uint8Array): { read: number; written: number } {
  let read = 0;
  let written = 0;
  while (read < text.length) {
    const room = out.length - written;
    let end = boundary(text, read + Math.floor(room / 3));
    if (end === read) {
      const point = text.codePointAt(read) as number;
      if (room < (point < 0x80 ? 1 : point < 0x800 ? 2 : point <= 0xffff ? 3 : 4)) break;
      end += point <= 0xffff ? 1 : 2;
    }
    written += write(text.slice(read, end), written > 0 ? out.subarray(written) : out);
    read = end;
  }
  return { read, written };
}

function encoderClass(): EncoderClass<Encoder> {
  class TextEncoder implements Encoder {
    get encoding(): string {
      return UTF8.name;
    }

    encode(input: string = ''): Bytes {
      return encode(newJob(UTF8.encoding(), `${input}`, true)) as Bytes;
    }

    encodeInto(source: string, destination: Uint8Array): { read: number; written: number } {
      const text = `${source}`;
      if (!isUint8Array(destination)) throw new TypeError('destination must be a Uint8Array');
      return encodeInto(text, destination);
    }
  }
  return asInterface('TextEncoder', TextEncoder);
}

function encoderStreamClass(): EncoderClass<EncoderStream> {
  class TextEncoderStream implements EncoderStream {
    readonly #stream: TransformStream<string, Bytes>;

    constructor() {
      const carry = newCarry<string>();
      const step = (chunk: string, last: boolean): Bytes =>
        encodeChunk(UTF8.encoding(), carry, chunk, last, true) as Bytes;
      this.#stream = transform(
        (chunk) => step(`${chunk}`, false),
        () => step('', true),
      );
    }

    get encoding(): string {
      return UTF8.name;
    }

    get readable(): ReadableStream<Bytes> {
      return this.#stream.readable;
    }

    get writable(): WritableStream<string> {
      return this.#stream.writable;
    }
  }
  return asInterface('TextEncoderStream', TextEncoderStream);
}

/**
 * The standard's `TextEncoder`. It turns a lone surrogate into U+FFFD, so use `utf8.toBytes` for text that is signed
 * or hashed.
 *
 * @example
 * ```ts
 * import { TextEncoder } from 'hardbytes/encoding';
 *
 * new TextEncoder().encode('é'); // Uint8Array [0xc3, 0xa9]
 * ```
 */
export const TextEncoder: EncoderClass<Encoder> = /* @__PURE__ */ encoderClass();
export type TextEncoder = Encoder;

/**
 * The standard's `TextEncoderStream`. It needs the engine's `TransformStream`.
 *
 * @example
 * ```ts
 * import { TextEncoderStream } from 'hardbytes/encoding';
 *
 * const { readable, writable } = new TextEncoderStream();
 * void writable.getWriter().write('é');
 * (await readable.getReader().read()).value; // Uint8Array [0xc3, 0xa9]
 * ```
 */
export const TextEncoderStream: EncoderClass<EncoderStream> = /* @__PURE__ */ encoderStreamClass();
export type TextEncoderStream = EncoderStream;
