// The public types of a charset.

import type { Bytes, BytesLike } from '../core/bytes.ts';

/** Options of a conversion between text and bytes. */
export interface TextOptions {
  /**
   * Replace what cannot be converted instead of throwing: with U+FFFD, or with `?` in bytes of an encoding
   * other than UTF-8 and UTF-16. Different inputs may then give the same output.
   */
  readonly lossy?: boolean | undefined;
}

/**
 * Converts a stream that may be cut anywhere. An error's position counts from the start of the stream. After
 * `invalid-character`, every later call throws the same error. No chunk is kept or changed.
 */
export interface ChunkConverter<Input, Output> {
  /** Converts `chunk`, holding back a last character that is not yet whole. */
  write(chunk: Input): Output;
  /** Converts what was held back and a last `chunk`, if any. The converter then starts a new stream. */
  end(chunk?: Input): Output;
}

/** A two-way mapping between text and bytes. It is strict unless told otherwise, and a BOM is data. */
export interface Charset {
  /** The encoding's name in lower case. */
  readonly name: string;
  /** Encodes into a new array. Throws `invalid-character` with the index in `text`. */
  toBytes(text: string, options?: TextOptions): Bytes;
  /**
   * Encodes to the start of `out` and returns the count. Leaves no other copy, and on failure leaves `out`
   * unchanged. Throws `invalid-character` or `output-too-small`.
   */
  toBytesInto(text: string, out: BytesLike, options?: TextOptions): number;
  /** The exact number of bytes that `text` takes. Leaves no copy. Throws `invalid-character`. */
  byteLength(text: string, options?: TextOptions): number;
  /** Decodes. Throws `invalid-character` with the offset where the bad sequence starts, or `too-long`. */
  fromBytes(bytes: BytesLike, options?: TextOptions): string;
  /** Whether `bytes` are valid in this encoding. Makes no string and leaves no copy. */
  isValid(bytes: BytesLike): boolean;
  /** Starts decoding a stream. */
  decoder(options?: TextOptions): ChunkConverter<BytesLike, string>;
  /** Starts encoding a stream. */
  encoder(options?: TextOptions): ChunkConverter<string, Bytes>;
}

/** UTF-16, which also converts to and from 16-bit units. Units have no byte order. */
export interface Utf16Charset extends Charset {
  /** Copies the units of `text` into a new array. Throws `invalid-character` at a lone surrogate. */
  toUnits(text: string, options?: TextOptions): ReturnType<typeof Uint16Array.of>;
  /** Makes a string of `units`. Throws `invalid-character` with the index of a lone surrogate. */
  fromUnits(units: Uint16Array, options?: TextOptions): string;
}
