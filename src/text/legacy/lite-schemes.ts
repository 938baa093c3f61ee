// The encodings of the web that need no large table, by name.

import { once, type Scheme } from '../convert/scheme.ts';
import { SINGLE_BYTE } from '../generated/single-byte.ts';
import { UTF8 } from '../unicode/utf8.ts';
import { utf16beDecoding, utf16leDecoding } from '../unicode/utf16.ts';
import { singleByte } from './single-byte.ts';
import { unpack } from './unpack.ts';

/** Finds an encoding by its lower-case name. */
export type FindScheme = (name: string) => Scheme | undefined;

/** The code point of each byte from 0x80 in a single-byte index. */
export function upperHalf(name: string): (byte: number) => number {
  const index = once(() => unpack(SINGLE_BYTE[name], 0x80));
  return (byte) => index()[byte - 0x80];
}

const schemes = /* @__PURE__ */ once(() => [
  UTF8,
  // Section 4.3: where a page is in UTF-16, what it sends is in UTF-8.
  { ...UTF8, name: 'utf-16le', decoding: utf16leDecoding },
  { ...UTF8, name: 'utf-16be', decoding: utf16beDecoding },
  ...Object.keys(SINGLE_BYTE).map((name) => singleByte(name, upperHalf(name))),
  singleByte('iso-8859-8-i', upperHalf('iso-8859-8')),
  singleByte('x-user-defined', (byte) => 0xf700 + byte),
]);

/** UTF-8, UTF-16 or a single-byte encoding. */
export function findLiteScheme(name: string): Scheme | undefined {
  return schemes().find((scheme) => scheme.name === name);
}
