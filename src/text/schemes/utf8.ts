// UTF-8, as section 8.1 of the Encoding standard defines it. kernels/utf8.ts has a diagram of the bits. Valid input goes
// to the engine where that is faster, and errors always come back to the code here.

import { MAX_ON_HEAP } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { once } from '../../core/once.ts';
import { utf8Kernel } from '../../engine/generated/utf8.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { guessEngine } from '../../engine/natives.ts';
import type { Native } from '../../engine/route.ts';
import { reserveTable } from '../../engine/window.ts';
import {
  isWellFormed,
  LONG_COPY,
  nativeDecoder,
  nativeEncoder,
  nativeRoute,
  readNarrow,
  tryDecode,
  writeNarrow,
} from '../convert/natives.ts';
import {
  CUT_SHORT,
  type Cursor,
  type DecodeShortcut,
  DONE,
  type EncodeShortcut,
  type Runner,
  type Scheme,
} from '../convert/scheme.ts';
import { isSurrogate, putPoint } from '../convert/surrogates.ts';
import { kernelRoute } from '../convert/workspace.ts';

/** An overlong form, a surrogate, a code point past the last, and a sequence cut short. */
const INVALID: readonly number[][] = [
  [0xc0, 0x80],
  [0xed, 0xa0, 0x80],
  [0xf4, 0x90, 0x80, 0x80],
  [0x41, 0xe2],
];

/** The engine's decoder, if it is strict. */
export function strictDecoder(): TextDecoder | undefined {
  const decoder = nativeDecoder('utf-8', Uint8Array.of(0xef, 0xbb, 0xbf, 0xc5, 0xa1));
  return decoder && INVALID.some((bytes) => tryDecode(decoder, Uint8Array.from(bytes))) ? undefined : decoder;
}

/** Up to this length, Node 20's decoder reads ASCII faster than a check and a copy (128 bytes: 76 ns, 116 ns). */
const SHORT_ASCII = 512;

/**
 * Whether the engine's decoder is likely to beat ours. Node 20 and 26 read 32 bytes of ASCII in 60 ns, and of
 * Japanese in 160 ns. ASCII is guessed from three bytes, and a wrong guess costs only speed.
 */
export function suitsNative(bytes: Uint8Array, fast: boolean): boolean {
  const { length } = bytes;
  if (fast && length > MAX_ON_HEAP) return true;
  return length <= SHORT_ASCII && (bytes[0] | bytes[length >> 1] | bytes[length - 1]) < 0x80;
}

/** Where the last sequence starts if it is not ASCII, since the next chunk may hold the rest of it. */
function wholeEnd(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= bytes.length - 3; at--) if (bytes[at] >= 0xc0) return at;
  return bytes.length;
}

/** The engine's fastest way to decode, which on a slow engine takes only ASCII. */
function decodeNative(): Native<DecodeShortcut> | undefined {
  const decoder = strictDecoder();
  const ascii = readNarrow(0x80);
  if (!decoder) return ascii;
  const fast = guessEngine().fastUnicode;
  const form: DecodeShortcut = (bytes, cursor) => {
    if (!suitsNative(bytes, fast))
      return ascii && bytes.length > SHORT_ASCII ? ascii.form(bytes, cursor) : '';
    const end = cursor.last ? bytes.length : wholeEnd(bytes);
    const text = tryDecode(decoder, end === bytes.length ? bytes : bytes.subarray(0, end));
    if (text) cursor.read = end;
    return text;
  };
  return { form, from: 1 };
}

/** The engine's fastest way to encode, which on a slow engine takes only ASCII. */
function encodeNative(): Native<EncodeShortcut> {
  const ascii = writeNarrow(0x80);
  const encoder = guessEngine().fastUnicode && nativeEncoder();
  if (!encoder) return ascii;
  const form: EncodeShortcut = (text) => {
    const { length } = text;
    if (length <= MAX_ON_HEAP) return ascii.form(text);
    const copied = length >= LONG_COPY && ascii.form(text);
    return copied || (isWellFormed(text) ? (encoder.encode(text) as Bytes) : undefined);
  };
  return { form };
}

/** For a sequence that is not whole and valid: `CUT_SHORT`, or the length of its longest valid start. */
function errorAt(bytes: Uint8Array, at: number, end: number): number {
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
  return read < end ? errorAt(bytes, read, end) : DONE;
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
