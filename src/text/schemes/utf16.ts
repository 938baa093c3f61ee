// UTF-16 in both byte orders, as section 14.2 of the Encoding standard defines it.

import { once } from '../../core/once.ts';
import { utf16Kernel } from '../../engine/generated/utf16.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { nativeRoute, readWide, writeWide } from '../convert/natives.ts';
import {
  CUT_SHORT,
  type Decode,
  type Decoding,
  DONE,
  type Encode,
  type Encoding,
  type Runner,
  type Scheme,
} from '../convert/scheme.ts';
import { isHigh, isLow, isSurrogate } from '../convert/surrogates.ts';
import { kernelRoute } from '../convert/workspace.ts';

// `low` is the place of a unit's low byte: 0 in little-endian and 1 in big-endian.

function decoderFor(low: number): Decode {
  const high = 1 - low;
  return (bytes, end, units, cursor) => {
    let { read, written } = cursor;
    let status = CUT_SHORT;
    for (; read + 1 < end; read += 2) {
      const unit = bytes[read + low] | (bytes[read + high] << 8);
      if (isSurrogate(unit)) {
        if (isHigh(unit) && read + 3 >= end) break;
        if (isLow(unit) || !isLow(bytes[read + 2 + high] << 8)) {
          status = 2;
          break;
        }
        read += 2;
        units[written++] = unit;
        units[written++] = bytes[read + low] | (bytes[read + high] << 8);
      } else {
        units[written++] = unit;
      }
    }
    cursor.read = read;
    cursor.written = written;
    return read === end ? DONE : status;
  };
}

function encoderFor(low: number): Encode {
  const high = 1 - low;
  return (text, end, out, cursor) => {
    let { read, written } = cursor;
    for (; read < end; read++, written += 2) {
      const unit = text.charCodeAt(read);
      if (
        isSurrogate(unit) &&
        !(isHigh(unit) ? isLow(text.charCodeAt(read + 1)) : isHigh(text.charCodeAt(read - 1)))
      )
        break;
      out[written + low] = unit;
      out[written + high] = unit >> 8;
    }
    cursor.read = read;
    cursor.written = written;
  };
}

function load(direction: 'decode' | 'encode', low: number): Runner {
  const kernel = loadKernel(utf16Kernel);
  return { run: kernel[direction], written: kernel.written, table: low };
}

/** Decoding in a byte order. The lite entry point gives no `loadDecoder`, to leave the kernel out. */
export function utf16Decoding(low: number, loadDecoder?: typeof load): Decoding {
  return {
    widest: 2,
    kernel: kernelRoute(64, () => loadDecoder?.('decode', low) ?? false),
    shortcut: nativeRoute(low ? undefined : readWide),
    decode: decoderFor(low),
  };
}

function encoding(low: number): Encoding {
  return {
    widest: 2,
    kernel: kernelRoute(48, () => load('encode', low)),
    shortcut: nativeRoute(low ? undefined : writeWide),
    encode: encoderFor(low),
    replacement: '\ufffd',
    fixedWidth: true,
  };
}

export const UTF16LE: Scheme = {
  name: 'utf-16le',
  decoding: /* @__PURE__ */ once(() => utf16Decoding(0, load)),
  encoding: /* @__PURE__ */ once(() => encoding(0)),
};
export const UTF16BE: Scheme = {
  name: 'utf-16be',
  decoding: /* @__PURE__ */ once(() => utf16Decoding(1, load)),
  encoding: /* @__PURE__ */ once(() => encoding(1)),
};
