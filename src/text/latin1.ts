import { makeCharset } from './convert/charset.ts';
import { singleByte } from './legacy/single-byte.ts';
import { loadEncoder } from './legacy/single-byte-encoder.ts';
import type { Charset } from './types.ts';

/** The public object for ASCII and, above it, the code point that `upper` gives for each byte. */
export function singleByteCharset(name: string, upper: (byte: number) => number): Charset {
  return makeCharset(singleByte(name, upper, loadEncoder));
}

/** True ISO-8859-1, in which each byte is its own code point. The web gives this name to windows-1252. */
export const latin1: Charset = /* @__PURE__ */ singleByteCharset('iso-8859-1', (byte) => byte);

/** US-ASCII: the bytes and code points below 0x80. */
export const ascii: Charset = /* @__PURE__ */ singleByteCharset('us-ascii', () => 0);
