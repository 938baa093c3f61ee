// The WHATWG Encoding standard with every encoding.

import { findScheme } from './schemes/all.ts';
import { decoderClass, decoderStreamClass } from './web/decoder.ts';
import { decodeByBOM, outputScheme, percentEncode } from './web/hooks.ts';
import type { BufferInput, Decoder, DecoderClass, DecoderStream } from './web/types.ts';

export { TextEncoder, TextEncoderStream } from './web/encoder.ts';
export { getBOMEncoding, isomorphicDecode, isomorphicEncode } from './web/hooks.ts';
export { labelToName, normalizeEncoding } from './web/labels.ts';

/** The standard's `TextDecoder`. It replaces bad input unless it is `fatal`. */
export const TextDecoder: DecoderClass<Decoder> = /* @__PURE__ */ decoderClass(findScheme);
export type TextDecoder = Decoder;

/** The standard's `TextDecoderStream`. Making one needs the engine's `TransformStream`. */
export const TextDecoderStream: DecoderClass<DecoderStream> = /* @__PURE__ */ decoderStreamClass(TextDecoder);
export type TextDecoderStream = DecoderStream;

/**
 * The standard's "decode": a BOM chooses the encoding and is dropped, or else `fallbackEncoding` does.
 * Bad input becomes U+FFFD. Throws `unsupported` for an unknown label.
 */
export function legacyHookDecode(input: BufferInput, fallbackEncoding: string = 'utf-8'): string {
  return decodeByBOM(input, fallbackEncoding, () => TextDecoder);
}

/**
 * Encodes `input` for a URL, escaping controls, bytes past 0x7E and the characters in `percentEncodeSet`.
 * UTF-16 and `replacement` stand for UTF-8, as in a browser. Throws `unsupported` for an unknown label.
 */
export function percentEncodeAfterEncoding(
  encoding: string,
  input: string,
  percentEncodeSet: string,
  spaceAsPlus?: boolean,
): string {
  return percentEncode(outputScheme(findScheme, encoding), input, percentEncodeSet, spaceAsPlus);
}
