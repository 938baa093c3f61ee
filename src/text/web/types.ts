// The interfaces of sections 7.1 to 7.6 of the Encoding standard.

import type { Bytes } from '../../core/bytes.ts';

/** An `ArrayBuffer`, a `SharedArrayBuffer` or any view of one. */
export type BufferInput = ArrayBufferLike | ArrayBufferView;

interface DecoderCommon {
  /** The encoding's name in lower case. */
  readonly encoding: string;
  /** Whether bad input throws `TypeError` instead of becoming U+FFFD. */
  readonly fatal: boolean;
  /** Whether a byte order mark at the start of UTF-8 or UTF-16 is kept as U+FEFF. */
  readonly ignoreBOM: boolean;
}

/** The constructor of a decoder. It throws `RangeError` for a label that it cannot decode. */
export interface DecoderClass<Instance> {
  new (label?: string, options?: { fatal?: boolean | undefined; ignoreBOM?: boolean | undefined }): Instance;
  readonly prototype: Instance;
}

/** The constructor of an encoder, which is always UTF-8. */
export interface EncoderClass<Instance> {
  new (): Instance;
  readonly prototype: Instance;
}

/** The standard's `TextDecoder`. */
export interface Decoder extends DecoderCommon {
  /** Decodes `input`. With `stream`, a last character that is not yet whole waits for the next call. */
  decode(input?: BufferInput, options?: { stream?: boolean | undefined }): string;
}

/** The standard's `TextDecoderStream`. */
export interface DecoderStream extends DecoderCommon {
  /** Gives the decoded text. */
  readonly readable: ReadableStream<string>;
  /** Takes the bytes, in chunks that may be cut anywhere. */
  readonly writable: WritableStream<BufferInput>;
}

/** The standard's `TextEncoder`. A lone surrogate becomes U+FFFD. */
export interface Encoder {
  /** Always `utf-8`. */
  readonly encoding: string;
  /** Encodes into a new array. */
  encode(input?: string): Bytes;
  /** Writes as many whole characters as fit, and counts the units read and the bytes written. */
  encodeInto(source: string, destination: Uint8Array): { read: number; written: number };
}

/** The standard's `TextEncoderStream`. */
export interface EncoderStream {
  /** Always `utf-8`. */
  readonly encoding: string;
  /** Gives the UTF-8 bytes. */
  readonly readable: ReadableStream<Bytes>;
  /** Takes the text, in chunks that may be cut inside a surrogate pair. */
  readonly writable: WritableStream<string>;
}
