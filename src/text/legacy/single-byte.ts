// Charsets of one byte a character, as section 9 of the Encoding standard defines them.
// kernels/single-byte.ts draws the tables.

import { singleByteKernel } from '../../engine/generated/single-byte.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { reserveTable } from '../../engine/window.ts';
import { readNarrow, writeNarrow } from '../convert/identity.ts';
import { nativeRoute } from '../convert/natives.ts';
import { type Decode, DONE, type Encode, once, type Runner, type Scheme } from '../convert/scheme.ts';
import { kernelRoute, placeTable, workspace } from '../convert/workspace.ts';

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
function invert(decodeTable: Int32Array, table: Uint16Array, start: number, mask: number): void {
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

function loadDecoder(table: Int32Array): Runner {
  const { decode, written } = loadKernel(singleByteKernel);
  return { run: decode, written, table: placeTable(table) };
}

// The window has no room for 128 KiB a charset, so they take turns in one table. A change costs 512 stores.
let slot = 0;
let tenant: Int32Array | undefined;

function loadEncoder(decodeTable: Int32Array): Runner {
  const { encode, written } = loadKernel(singleByteKernel);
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

/** ASCII, and above it the code point that `upper` gives for each byte, or 0 for none. */
export function singleByte(name: string, upper: (byte: number) => number): Scheme {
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
      shortcut: nativeRoute(() => readNarrow(limit)),
      decode: decoderFor(table()),
    })),
    encoding: once(() => ({
      widest: 1,
      kernel: kernelRoute(65, () => loadEncoder(table())),
      shortcut: nativeRoute(() => writeNarrow(limit)),
      encode: encoderFor(table()),
      replacement: '?',
      fixedWidth: true,
    })),
  };
}

export const LATIN1: Scheme = /* @__PURE__ */ singleByte('iso-8859-1', (byte) => byte);
export const ASCII: Scheme = /* @__PURE__ */ singleByte('us-ascii', () => 0);
