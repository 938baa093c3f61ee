/**
 * `TextDecoder`, `TextEncoder`, their streams, and the hooks that other web standards call. They follow the WHATWG
 * Encoding standard even where the engine's own class is wrong or missing, and importing them changes no global. The
 * standard makes them lossy, so use `hardbytes/text` for text that is signed, hashed or compared.
 *
 * As the standard says, the classes throw `RangeError` for a label and `TypeError` for bad input, and ignore unknown
 * options. The hooks throw `HardbytesError`, as does a result that is too long for a string (`too-long`).
 *
 * Three import paths have these same exports. The sizes are minified and gzipped, and a test holds them.
 *
 * - `hardbytes/encoding` has every encoding, in under 90 KB.
 * - `hardbytes/encoding-lite` has UTF-8, UTF-16 (without its SIMD kernel) and the single-byte encodings, in under 14 KB.
 *   Any other encoding throws an error that names the import to use. Its decoders are separate classes, to which
 *   importing `hardbytes/encoding` adds nothing.
 * - `hardbytes/encoding-browser` gives the browser's own classes, bugs included, under a bundler's `browser` condition,
 *   and is `hardbytes/encoding` elsewhere. The classes and `legacyHookDecode` take under 2.5 KB. A browser has no legacy
 *   encoders, so `percentEncodeAfterEncoding` brings the tables into a bundle that uses it.
 *
 * @module
 */

import { findScheme } from './schemes/all.ts';
import { decoderClass, decoderStreamClass } from './web/decoder.ts';
import { decodeByBOM, outputScheme, percentEncode } from './web/hooks.ts';
import type { BufferInput, Decoder, DecoderClass, DecoderStream } from './web/types.ts';

export { TextEncoder, TextEncoderStream } from './web/encoder.ts';
export { getBOMEncoding, isomorphicDecode, isomorphicEncode } from './web/hooks.ts';
export { labelToName, normalizeEncoding } from './web/labels.ts';

/**
 * The standard's `TextDecoder`. It replaces bad input with U+FFFD unless it is `fatal`. A fatal error in a stream
 * drops the rest of that chunk.
 *
 * @example
 * ```ts
 * import { TextDecoder } from 'hardbytes/encoding';
 *
 * new TextDecoder('windows-1252').decode(Uint8Array.of(0x80, 0x92)); // '€’'
 *
 * const decoder = new TextDecoder('shift_jis', { fatal: true });
 * decoder.decode(Uint8Array.of(0x93), { stream: true }); // ''
 * decoder.decode(Uint8Array.of(0xfa)); // '日'
 * ```
 */
export const TextDecoder: DecoderClass<Decoder> = /* @__PURE__ */ decoderClass(findScheme);
export type TextDecoder = Decoder;

/**
 * The standard's `TextDecoderStream`. It needs the engine's `TransformStream`.
 *
 * @example
 * ```ts
 * import { TextDecoderStream } from 'hardbytes/encoding';
 *
 * const bytes = new Blob([Uint8Array.of(0x93, 0xfa, 0x96, 0x7b)]).stream();
 * const reader = bytes.pipeThrough(new TextDecoderStream('shift_jis')).getReader();
 * (await reader.read()).value; // '日本'
 * ```
 */
export const TextDecoderStream: DecoderClass<DecoderStream> = /* @__PURE__ */ decoderStreamClass(TextDecoder);
export type TextDecoderStream = DecoderStream;

/**
 * The standard's "decode". A byte order mark chooses the encoding and is dropped; without one, `fallbackEncoding` is
 * used. Bad input becomes U+FFFD. Throws `unsupported` for an unknown label.
 *
 * @example
 * ```ts
 * import { legacyHookDecode } from 'hardbytes/encoding';
 *
 * legacyHookDecode(Uint8Array.of(0xff, 0xfe, 0x41, 0x00), 'big5'); // 'A'
 * ```
 */
export function legacyHookDecode(input: BufferInput, fallbackEncoding: string = 'utf-8'): string {
  return decodeByBOM(input, fallbackEncoding, () => TextDecoder);
}

/**
 * Encodes `input` for a URL. It escapes controls, bytes past 0x7E, and the printable ASCII characters in
 * `percentEncodeSet`. With `spaceAsPlus`, a space becomes `+`. A character that the encoding lacks becomes an escaped
 * `&#n;`. UTF-16 and `replacement` stand for UTF-8, as in a browser. Throws `unsupported` for an unknown label.
 *
 * @example
 * ```ts
 * import { percentEncodeAfterEncoding } from 'hardbytes/encoding';
 *
 * percentEncodeAfterEncoding('windows-1252', '5 €日', '', true); // '5+%80%26%2326085%3B'
 * ```
 */
export function percentEncodeAfterEncoding(
  encoding: string,
  input: string,
  percentEncodeSet: string,
  spaceAsPlus?: boolean,
): string {
  return percentEncode(outputScheme(findScheme, encoding), input, percentEncodeSet, spaceAsPlus);
}
