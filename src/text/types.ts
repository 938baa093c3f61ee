// The public types of a charset.

import type { Bytes, BytesLike } from '../core/bytes.ts';

/** Options of a conversion between text and bytes. */
export interface TextOptions {
  /**
   * Replaces what cannot be converted instead of throwing, so different inputs may give the same output. Decoding
   * writes U+FFFD exactly where the WHATWG Encoding standard does. Encoding writes U+FFFD in UTF-8 and UTF-16, and one
   * `?` for each code point in the other encodings. The default is `false`.
   */
  readonly lossy?: boolean | undefined;
}

/**
 * Converts a stream whose chunks may be cut anywhere, even inside a character. Always call `end`, since a converter
 * holds back an unfinished character and the shift state of ISO-2022-JP. An error's position counts from the start of
 * the stream. After `invalid-character`, every later call throws the same error. No chunk is kept or changed.
 *
 * @example
 * ```ts
 * import { utf8 } from 'hardbytes/text';
 *
 * const decoder = utf8.decoder();
 * decoder.write(Uint8Array.of(0x41, 0xc3)); // 'A'
 * decoder.end(Uint8Array.of(0xa9)); // 'é'
 * ```
 */
export interface ChunkConverter<Input, Output> {
  /** Converts `chunk`, holding back a last character that is not yet whole. */
  write(chunk: Input): Output;
  /** Converts what was held back and a last `chunk`, if any. The converter then starts a new stream. */
  end(chunk?: Input): Output;
}

/**
 * A two-way mapping between text and bytes. It is strict unless you pass `lossy`, and it never adds or drops a byte
 * order mark. The object is frozen, and its methods also work detached.
 */
export interface Charset {
  /** The encoding's name in lower case, such as `utf-8`, `utf-16le`, `iso-8859-1` or `us-ascii`. */
  readonly name: string;
  /**
   * Encodes `text` into a new array. Throws `invalid-character` with the index of a lone surrogate or of a character
   * that the encoding lacks, or `too-long`.
   */
  toBytes(text: string, options?: TextOptions): Bytes;
  /**
   * Encodes `text` to the start of `out` and returns the number of bytes. It leaves no other copy, and on failure
   * leaves `out` unchanged. Throws as `toBytes` does, or `output-too-small`.
   *
   * @example
   * ```ts
   * import { utf8 } from 'hardbytes/text';
   *
   * const password = 'pässword';
   * const out = new Uint8Array(new ArrayBuffer(utf8.byteLength(password)));
   * utf8.toBytesInto(password, out); // 9
   * out.fill(0);
   * ```
   */
  toBytesInto(text: string, out: BytesLike, options?: TextOptions): number;
  /**
   * Returns the exact number of bytes that `text` takes, and leaves no copy. Throws `invalid-character` as `toBytes`
   * does.
   */
  byteLength(text: string, options?: TextOptions): number;
  /**
   * Decodes `bytes` to a string. Throws `invalid-character` with the offset at which a bad or unfinished sequence
   * starts, or `too-long`.
   */
  fromBytes(bytes: BytesLike, options?: TextOptions): string;
  /** Whether strict decoding would accept `bytes`. It makes no string and leaves no copy. */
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
