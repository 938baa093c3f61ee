// The public charsets of one byte a character, Latin-1 and ASCII among them. Their encoding kernel is loaded here and not
// in schemes/single-byte.ts, so that a bundle of the web's classes, which never need it, leaves it out.

import { singleByteEncodeKernel } from '../engine/generated/single-byte-encode.ts';
import { loadKernel } from '../engine/kernel.ts';
import { reserveTable } from '../engine/window.ts';
import { makeCharset } from './convert/charset.ts';
import { nativeRoute, nodeCopier } from './convert/natives.ts';
import type { Runner, ShortReader } from './convert/scheme.ts';
import { workspace } from './convert/workspace.ts';
import { invert, singleByte } from './schemes/single-byte.ts';
import type { Charset } from './types.ts';

// The window has no room for 128 KiB a charset, so the encoders take turns in one table. A change costs 512 stores.
let slot = 0;
let tenant: Int32Array | undefined;

/** Loads the kernel for the charset that `decodeTable` describes. */
function loadEncoder(decodeTable: Int32Array): Runner {
  const { encode, written } = loadKernel(singleByteEncodeKernel);
  slot ||= reserveTable(2 * 0x1_0000);
  const runner: Runner = {
    run(at: number, end: number, out: number): number {
      if (tenant !== decodeTable) {
        const { units } = workspace(runner);
        if (tenant) invert(tenant, units, slot / 2, 0);
        invert(decodeTable, units, slot / 2, -1);
        tenant = decodeTable;
      }
      return encode(at, end, out, slot);
    },
    written,
    table: slot,
  };
  return runner;
}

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

/**
 * True ISO-8859-1, in which each byte is its own code point. The web gives this name to windows-1252, where the byte
 * 0x80 is `€` and not U+0080.
 *
 * @example
 * ```ts
 * import { latin1 } from 'hardbytes/text';
 *
 * latin1.toBytes('né'); // Uint8Array [0x6e, 0xe9]
 * ```
 */
export const latin1: Charset = /* @__PURE__ */ singleByteCharset('iso-8859-1', (byte) => byte, shortCopy);

/**
 * US-ASCII: the bytes and code points below 0x80.
 *
 * @example
 * ```ts
 * import { ascii } from 'hardbytes/text';
 *
 * ascii.isValid(Uint8Array.of(0x6e, 0xe9)); // false
 * ascii.toBytes('né', { lossy: true }); // Uint8Array [0x6e, 0x3f]
 * ```
 */
export const ascii: Charset = /* @__PURE__ */ singleByteCharset('us-ascii', () => 0);
