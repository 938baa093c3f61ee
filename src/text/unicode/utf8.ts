// UTF-8, as section 8.1 of the Encoding standard defines it. kernels/utf8.ts draws the bits.

import { utf8Kernel } from '../../engine/generated/utf8.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { reserveTable } from '../../engine/window.ts';
import { nativeRoute } from '../convert/natives.ts';
import { CUT_SHORT, type Cursor, DONE, once, type Runner, type Scheme } from '../convert/scheme.ts';
import { isSurrogate, putPoint } from '../convert/surrogates.ts';
import { kernelRoute } from '../convert/workspace.ts';
import { decodeNative, encodeNative } from './utf8-native.ts';

/** For a sequence that is not whole and valid: `CUT_SHORT`, or the length of its longest valid start. */
function faultAt(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at];
  if (lead < 0xc2 || lead > 0xf4) return 1;
  let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  for (let next = at + 1; next < end; next++, low = 0x80, high = 0xbf) {
    if (bytes[next] < low || bytes[next] > high) return next - at;
  }
  return CUT_SHORT;
}

function decode(bytes: Uint8Array, end: number, units: Uint16Array, cursor: Cursor): number {
  let { read, written } = cursor;
  while (read < end) {
    const lead = bytes[read];
    if (lead < 0x80) {
      units[written++] = lead;
      read++;
      continue;
    }
    // Flipping the top bit leaves a continuation byte, and no other, below 0x40.
    if (read + 1 >= end) break;
    const second = bytes[read + 1] ^ 0x80;
    if (lead < 0xe0) {
      if (lead < 0xc2 || second > 0x3f) break;
      units[written++] = ((lead & 0x1f) << 6) | second;
      read += 2;
      continue;
    }
    if (read + 2 >= end) break;
    const third = bytes[read + 2] ^ 0x80;
    const bits = ((lead & 0xf) << 12) | (second << 6) | third;
    if (lead < 0xf0) {
      if ((second | third) > 0x3f || bits < 0x800 || isSurrogate(bits)) break;
      units[written++] = bits;
      read += 3;
      continue;
    }
    if (read + 3 >= end) break;
    const fourth = bytes[read + 3] ^ 0x80;
    if ((second | third | fourth) > 0x3f || bits < 0x400 || bits >= 0x4400) break;
    written = putPoint(units, written, (bits << 6) | fourth);
    read += 4;
  }
  cursor.read = read;
  cursor.written = written;
  return read < end ? faultAt(bytes, read, end) : DONE;
}

function encode(text: string, end: number, out: Uint8Array, cursor: Cursor): void {
  let { read, written } = cursor;
  for (; read < end; read++) {
    let point = text.charCodeAt(read);
    if (point < 0x80) {
      out[written++] = point;
      continue;
    }
    if (point < 0x800) {
      out[written++] = 0xc0 | (point >> 6);
    } else {
      if (isSurrogate(point)) {
        point = text.codePointAt(read) as number;
        if (point <= 0xffff) break;
        read++;
        out[written++] = 0xf0 | (point >> 18);
        out[written++] = 0x80 | ((point >> 12) & 0x3f);
      } else {
        out[written++] = 0xe0 | (point >> 12);
      }
      out[written++] = 0x80 | ((point >> 6) & 0x3f);
    }
    out[written++] = 0x80 | (point & 0x3f);
  }
  cursor.read = read;
  cursor.written = written;
}

let packingTable = 0;

function load(direction: 'decode' | 'encode'): Runner {
  const kernel = loadKernel(utf8Kernel);
  if (packingTable === 0) {
    packingTable = reserveTable(256 * (8 + 16));
    kernel.prepare(packingTable);
  }
  return { run: kernel[direction], written: kernel.written, table: packingTable };
}

export const UTF8: Scheme = {
  name: 'utf-8',
  decoding: /* @__PURE__ */ once(() => ({
    widest: 3,
    kernel: kernelRoute(64, () => load('decode')),
    shortcut: nativeRoute(decodeNative),
    decode,
  })),
  encoding: /* @__PURE__ */ once(() => ({
    widest: 3,
    kernel: kernelRoute(64, () => load('encode')),
    shortcut: nativeRoute(encodeNative),
    encode,
    replacement: '\ufffd',
    fixedWidth: false,
  })),
};
