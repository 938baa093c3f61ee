import { makeCharset } from './convert/charset.ts';
import { ASCII, LATIN1 } from './legacy/single-byte.ts';
import type { Charset } from './types.ts';

/** True ISO-8859-1, in which each byte is its own code point. The web gives this name to windows-1252. */
export const latin1: Charset = /* @__PURE__ */ makeCharset(LATIN1);

/** US-ASCII: the bytes and code points below 0x80. */
export const ascii: Charset = /* @__PURE__ */ makeCharset(ASCII);
