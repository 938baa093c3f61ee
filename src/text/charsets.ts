/**
 * Strict conversion to and from the legacy encodings of the WHATWG Encoding standard, such as windows-1252 and
 * Shift_JIS. It runs everywhere. The root import leaves it out, because its tables are large. docs/text.md lists the
 * encodings, and the cases in which a round trip changes the data.
 *
 * @module
 */

import { checkChoice, checkOptions, checkString } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import { once } from '../core/once.ts';
import { makeCharset } from './convert/charset.ts';
import type { Scheme } from './convert/scheme.ts';
import { ascii, latin1, singleByteCharset } from './latin1.ts';
import { findScheme } from './schemes/all.ts';
import { singleByteNames, upperHalf } from './schemes/lite.ts';
import type { Charset } from './types.ts';
import { utf8 } from './utf8.ts';
import { utf16be, utf16le } from './utf16.ts';
import { normalizeEncoding } from './web/labels.ts';

export type { Charset, ChunkConverter, TextOptions } from './types.ts';

/** Options of {@link charset}. */
export interface CharsetOptions {
  /**
   * The web reads the labels of ASCII and ISO-8859-1 as windows-1252, those of ISO-8859-9 as windows-1254, and those
   * of ISO-8859-11 as windows-874. With `'unicode.org'` they mean what they say, and the ISO forms have the C1
   * controls at 0x80 to 0x9F. Other labels are not affected. The default is `'web'`.
   */
  readonly mapping?: 'web' | 'unicode.org' | undefined;
}

/** An ISO form is its Windows code page with the C1 controls back at 0x80 to 0x9F. */
function isoForm(name: string, codePage: string): Charset {
  const upper = upperHalf(codePage);
  return singleByteCharset(name, (byte) => (byte < 0xa0 ? byte : upper(byte)));
}

function webCharset(name: string): Charset {
  return singleByteNames().includes(name)
    ? singleByteCharset(name, upperHalf(name))
    : makeCharset(findScheme(name) as Scheme);
}

const made = /* @__PURE__ */ once(() => {
  const isoForms = [isoForm('iso-8859-9', 'windows-1254'), isoForm('iso-8859-11', 'windows-874')];
  return new Map([utf8, utf16le, utf16be, latin1, ascii, ...isoForms].map((found) => [found.name, found]));
});

/** What `label` means at unicode.org, given the `name` that it has on the web. */
function literalName(label: string, name: string): string {
  if (name === 'windows-1252' && !label.includes('1252'))
    return /ascii|ansi/i.test(label) ? 'us-ascii' : 'iso-8859-1';
  if (name === 'windows-1254' && !label.includes('1254')) return 'iso-8859-9';
  return name === 'windows-874' && label.includes('8859') ? 'iso-8859-11' : name;
}

/**
 * Returns the charset for a label of the WHATWG Encoding standard, which may be in any case and have ASCII whitespace
 * around it. Throws `unsupported` for an unknown label, and for those that the standard has retired to `replacement`,
 * such as `iso-2022-kr` and `hz-gb-2312`.
 *
 * A table is unpacked when its encoding is first used in that direction. A multi-byte table then takes 64 KiB for
 * decoding or 128 KiB for encoding, and as much again once a kernel uses it.
 *
 * @example
 * ```ts
 * import assert from 'node:assert/strict';
 * import { charset } from 'hardbytes/charsets';
 *
 * const sjis = charset('Shift_JIS');
 * assert.deepEqual(sjis.toBytes('日本'), Uint8Array.of(0x93, 0xfa, 0x96, 0x7b));
 * assert.throws(() => sjis.toBytes('日本é'), { code: 'invalid-character', position: 2 });
 *
 * assert.equal(charset('latin1').fromBytes(Uint8Array.of(0x80)), '€');
 * assert.equal(charset('latin1', { mapping: 'unicode.org' }).fromBytes(Uint8Array.of(0x80)), '\x80');
 * ```
 */
export function charset(label: string, options?: CharsetOptions): Charset {
  const webName = normalizeEncoding(checkString(label, 'label'));
  const { mapping = 'web' } = checkOptions(options, ['mapping']);
  checkChoice(mapping, 'mapping', ['web', 'unicode.org']);
  if (webName === null || webName === 'replacement') {
    const cause = webName ? 'the Encoding standard has retired this charset' : 'unknown charset';
    throw new HardbytesError('unsupported', `${cause}: use a label such as utf-8, windows-1252 or shift_jis`);
  }
  const name = mapping === 'web' ? webName : literalName(label, webName);
  if (!made().has(name)) made().set(name, webCharset(name));
  return made().get(name) as Charset;
}
