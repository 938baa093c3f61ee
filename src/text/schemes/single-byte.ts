// Charsets of one byte a character, as section 9 of the Encoding standard defines them.
// The kernels' comments show the layout of the tables.

import { once } from '../../core/once.ts';
import { singleByteDecodeKernel } from '../../engine/generated/single-byte-decode.ts';
import { loadKernel } from '../../engine/kernel.ts';
import type { Native } from '../../engine/route.ts';
import { isLatin1 } from '../../engine/strings.ts';
import {
  nativeDecoder,
  nativeRoute,
  readNarrow,
  tryDecode,
  wholeBy,
  writeNarrow,
} from '../convert/natives.ts';
import {
  type Decode,
  type DecodeShortcut,
  DONE,
  type Encode,
  type Runner,
  type Scheme,
  type ShortReader,
} from '../convert/scheme.ts';
import { kernelRoute, placeTable } from '../convert/workspace.ts';

const HAS_UNIT = 0x1_0000;
const HAS_BYTE = 0x100;

function decoderFor(table: Int32Array): Decode {
  return (bytes, end, units, cursor) => {
    let { read, written } = cursor;
    for (; read < end; read++) {
      const entry = table[bytes[read]];
      if (entry === 0) break;
      units[written++] = entry;
    }
    cursor.read = read;
    cursor.written = written;
    return read < end ? 1 : DONE;
  };
}

/** Enters a charset into an encoding table at `start`, or with a `mask` of 0 takes it out again. */
export function invert(decodeTable: Int32Array, table: Uint16Array, start: number, mask: number): void {
  for (let byte = 0; byte < 256; byte++) {
    if (decodeTable[byte]) table[start + decodeTable[byte] - HAS_UNIT] = (HAS_BYTE | byte) & mask;
  }
}

function encoderFor(decodeTable: Int32Array): Encode {
  const table = new Uint16Array(Math.max(...decodeTable) - HAS_UNIT + 1);
  invert(decodeTable, table, 0, -1);
  return (text, end, out, cursor) => {
    let { read, written } = cursor;
    for (; read < end; read++) {
      const unit = text.charCodeAt(read);
      if (unit >= table.length || table[unit] === 0) break;
      out[written++] = table[unit];
    }
    cursor.read = read;
    cursor.written = written;
  };
}

/**
 * Chromium 156 decodes single bytes three times as fast as the kernel and a copy to a string. It reads Latin-1
 * as windows-1252, which is the same wherever the result is Latin-1. Every byte is probed.
 */
function readByBrowser(name: string, table: Int32Array, limit: number): Native<DecodeShortcut> | undefined {
  const decoder = nativeDecoder(name, new Uint8Array(0), '');
  if (!decoder) return undefined;
  const read = (bytes: Uint8Array): string => {
    const text = tryDecode(decoder, bytes);
    return limit === 0x80 || isLatin1(text) ? text : '';
  };
  const isRight = (entry: number, byte: number): boolean => {
    const text = read(Uint8Array.of(byte));
    return !text || (entry > 0 && text === String.fromCharCode(entry));
  };
  return table.every(isRight) ? { form: wholeBy(read), from: 65 } : undefined;
}

function loadDecoder(table: Int32Array): Runner {
  const { decode, written } = loadKernel(singleByteDecodeKernel);
  return { run: decode, written, table: placeTable(table) };
}

/** ASCII, and above it the code point that `upper` gives for each byte, or 0 for none. */
export function singleByte(
  name: string,
  upper: (byte: number) => number,
  loadEncoder?: (decodeTable: Int32Array) => Runner,
  short?: ShortReader,
): Scheme {
  const limit = name === 'iso-8859-1' ? 0x100 : 0x80;
  const table = once(() =>
    new Int32Array(256).map((_, byte) =>
      byte < 0x80 ? HAS_UNIT | byte : upper(byte) && HAS_UNIT | upper(byte),
    ),
  );
  return {
    name,
    decoding: once(() => ({
      widest: 1,
      kernel: kernelRoute(64, () => loadDecoder(table())),
      shortcut: nativeRoute(() => readNarrow(limit) ?? readByBrowser(name, table(), limit)),
      decode: decoderFor(table()),
      keepsAscii: true,
      short,
    })),
    encoding: once(() => ({
      widest: 1,
      kernel: kernelRoute(65, () => loadEncoder?.(table()) ?? false),
      shortcut: nativeRoute(() => writeNarrow(limit)),
      encode: encoderFor(table()),
      replacement: '?',
      fixedWidth: true,
    })),
  };
}
