import { makeCharset } from './convert/charset.ts';
import { nativeRoute, nodeCopier } from './convert/natives.ts';
import type { ShortReader } from './convert/scheme.ts';
import { workspace } from './convert/workspace.ts';
import { singleByte } from './legacy/single-byte.ts';
import { loadEncoder } from './legacy/single-byte-encoder.ts';
import type { Charset } from './types.ts';

/** The public object for ASCII and, above it, the code point that `upper` gives for each byte. */
export function singleByteCharset(
  name: string,
  upper: (byte: number) => number,
  short?: ShortReader,
): Charset {
  return makeCharset(singleByte(name, upper, loadEncoder, short));
}

/**
 * Short Latin-1 needs no table. It goes through the workspace, since Node would first move the caller's array off
 * the heap. Up to 16 bytes the general path is faster.
 */
const shortCopy: ShortReader = /* @__PURE__ */ nativeRoute(() => {
  const node = nodeCopier('latin1');
  if (!node) return undefined;
  const form = (bytes: Uint8Array): string => {
    const space = workspace(false);
    try {
      space.bytes.set(bytes);
      return node.slice.call(space.bytes, 0, bytes.length);
    } finally {
      space.bytes.fill(0, 0, bytes.length);
    }
  };
  return { form, from: 17 };
});

/** True ISO-8859-1, in which each byte is its own code point. The web gives this name to windows-1252. */
export const latin1: Charset = /* @__PURE__ */ singleByteCharset('iso-8859-1', (byte) => byte, shortCopy);

/** US-ASCII: the bytes and code points below 0x80. */
export const ascii: Charset = /* @__PURE__ */ singleByteCharset('us-ascii', () => 0);
