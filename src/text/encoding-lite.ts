/**
 * `hardbytes/encoding` without the multi-byte encodings and their tables, for small bundles. It runs everywhere.
 *
 * @module
 */

import { findLiteScheme } from './schemes/lite.ts';
import { decoderClass, decoderStreamClass } from './web/decoder.ts';
import { decodeByBOM, outputScheme, percentEncode, requireScheme } from './web/hooks.ts';
import type { BufferInput, Decoder, DecoderClass, DecoderStream } from './web/types.ts';

export { TextEncoder, TextEncoderStream } from './web/encoder.ts';
export { getBOMEncoding, isomorphicDecode, isomorphicEncode } from './web/hooks.ts';
export { labelToName, normalizeEncoding } from './web/labels.ts';

/** The standard's `TextDecoder` for UTF-8, UTF-16 and single bytes. Other labels throw `RangeError`. */
export const TextDecoder: DecoderClass<Decoder> = /* @__PURE__ */ decoderClass(findLiteScheme);
export type TextDecoder = Decoder;

/** The standard's `TextDecoderStream`, for the same encodings. */
export const TextDecoderStream: DecoderClass<DecoderStream> = /* @__PURE__ */ decoderStreamClass(TextDecoder);
export type TextDecoderStream = DecoderStream;

/** As in `hardbytes/encoding`, but a multi-byte encoding throws `unsupported`. */
export function legacyHookDecode(input: BufferInput, fallbackEncoding: string = 'utf-8'): string {
  return decodeByBOM(input, fallbackEncoding, (name) => requireScheme(findLiteScheme, name) && TextDecoder);
}

/** As in `hardbytes/encoding`, but a multi-byte encoding throws `unsupported`. */
export function percentEncodeAfterEncoding(
  encoding: string,
  input: string,
  percentEncodeSet: string,
  spaceAsPlus?: boolean,
): string {
  return percentEncode(outputScheme(findLiteScheme, encoding), input, percentEncodeSet, spaceAsPlus);
}
