// The encodings of the web that need no large table, by name.

import { once } from '../../core/once.ts';
import type { Scheme } from '../convert/scheme.ts';
import { SINGLE_BYTE } from '../generated/single-byte.ts';
import { singleByte } from './single-byte.ts';
import { unpack } from './unpack.ts';
import { UTF8 } from './utf8.ts';
import { utf16Decoding } from './utf16.ts';

/** Finds an encoding by its lower-case name. */
export type FindScheme = (name: string) => Scheme | undefined;

/** The names of the single-byte encodings. */
export function singleByteNames(): string[] {
  return [...Object.keys(SINGLE_BYTE), 'iso-8859-8-i', 'x-user-defined'];
}

/** The code point of each byte from 0x80 in a single-byte encoding. */
export function upperHalf(name: string): (byte: number) => number {
  const packed = SINGLE_BYTE[name.replace(/-i$/, '')];
  const index = once(() => unpack(packed, 0x80));
  return (byte) => (packed ? index()[byte - 0x80] : 0xf700 + byte);
}

const schemes = /* @__PURE__ */ once(() => [
  UTF8,
  // Section 4.3: where a page is in UTF-16, what it sends is in UTF-8.
  { ...UTF8, name: 'utf-16le', decoding: once(() => utf16Decoding(0)) },
  { ...UTF8, name: 'utf-16be', decoding: once(() => utf16Decoding(1)) },
  ...singleByteNames().map((name) => singleByte(name, upperHalf(name))),
]);

/** UTF-8, UTF-16 or a single-byte encoding. */
export function findLiteScheme(name: string): Scheme | undefined {
  return schemes().find((scheme) => scheme.name === name);
}
