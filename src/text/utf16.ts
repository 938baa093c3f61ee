import type { Utf16Charset } from './types.ts';
import { makeUtf16 } from './unicode/units.ts';
import { UTF16BE, UTF16LE } from './unicode/utf16.ts';

/** UTF-16 with the low byte first. */
export const utf16le: Utf16Charset = /* @__PURE__ */ makeUtf16(UTF16LE);

/** UTF-16 with the high byte first. */
export const utf16be: Utf16Charset = /* @__PURE__ */ makeUtf16(UTF16BE);
