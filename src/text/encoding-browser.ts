/**
 * The exports of `hardbytes/encoding` over the browser's own classes, for the smallest bundles. A browser has no
 * legacy encoders, so `percentEncodeAfterEncoding` brings the tables into a bundle that uses it.
 *
 * @module
 */

import { decodeByBOM } from './web/hooks.ts';
import type {
  BufferInput,
  Decoder,
  DecoderClass,
  DecoderStream,
  Encoder,
  EncoderClass,
  EncoderStream,
} from './web/types.ts';

export { percentEncodeAfterEncoding } from './encoding.ts';
export { getBOMEncoding, isomorphicDecode, isomorphicEncode } from './web/hooks.ts';
export { labelToName, normalizeEncoding } from './web/labels.ts';

function own<Class>(name: string): Class {
  return Reflect.get(globalThis, name);
}

/** The browser's `TextDecoder`. */
export const TextDecoder: DecoderClass<Decoder> = /* @__PURE__ */ own('TextDecoder');
export type TextDecoder = Decoder;

/** The browser's `TextDecoderStream`. */
export const TextDecoderStream: DecoderClass<DecoderStream> = /* @__PURE__ */ own('TextDecoderStream');
export type TextDecoderStream = DecoderStream;

/** The browser's `TextEncoder`. */
export const TextEncoder: EncoderClass<Encoder> = /* @__PURE__ */ own('TextEncoder');
export type TextEncoder = Encoder;

/** The browser's `TextEncoderStream`. */
export const TextEncoderStream: EncoderClass<EncoderStream> = /* @__PURE__ */ own('TextEncoderStream');
export type TextEncoderStream = EncoderStream;

/** As in `hardbytes/encoding`, over the browser's decoder. */
export function legacyHookDecode(input: BufferInput, fallbackEncoding: string = 'utf-8'): string {
  return decodeByBOM(input, fallbackEncoding, () => TextDecoder);
}
