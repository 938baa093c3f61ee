// The legacy charsets, by name.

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
   * The web reads the labels of ASCII and ISO-8859-1, -9 and -11 as Windows code pages. With `unicode.org`
   * they mean what they say. Other labels are not affected. The default is `web`.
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
 * The charset for any label of the WHATWG Encoding standard, in any case. Its tables unpack at first use.
 * Throws `unsupported` for an unknown label, and for those that the standard retired as `replacement`.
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
