import { MAX_STRING_LENGTH } from '../core/allocate.ts';
import { type BytesLike, isUint8Array } from '../core/bytes.ts';
import { equalTo, lessThan, within } from '../core/masks.ts';
import { utf8ValidKernel } from '../engine/generated/utf8-valid.ts';
import { loadKernel } from '../engine/kernel.ts';
import { guessEngine } from '../engine/natives.ts';
import { Route } from '../engine/route.ts';
import { heap } from '../engine/window.ts';
import { makeCharset } from './convert/charset.ts';
import { nativeRoute, tryDecode } from './convert/natives.ts';
import { strictDecoder, suitsNative, UTF8 } from './schemes/utf8.ts';
import type { Charset, TextOptions } from './types.ts';

// Validation of UTF-8 that is fit for secrets: its time depends on the length alone.

type Validate = (bytes: Uint8Array) => boolean;

const BLOCK = 16;
const WINDOW = 0x8000;

/** Table 3-7 of the Unicode standard, as rules between a byte and the three before it. */
function isValid(bytes: Uint8Array): boolean {
  let errorBits = 0;
  let owed = 0;
  let before = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    // Bit n of `owed` says that the byte n places on must be a continuation.
    errorBits |= (owed ^ within(byte, 0x80, 0xbf)) & 1;
    errorBits |= within(byte, 0xc0, 0xc1) | lessThan(0xf4, byte);
    errorBits |=
      (equalTo(before, 0xe0) & lessThan(byte, 0xa0)) | (equalTo(before, 0xed) & lessThan(0x9f, byte));
    errorBits |=
      (equalTo(before, 0xf0) & lessThan(byte, 0x90)) | (equalTo(before, 0xf4) & lessThan(0x8f, byte));
    owed = (owed >> 1) | (lessThan(0xbf, byte) & 1) | (lessThan(0xdf, byte) & 2) | (lessThan(0xef, byte) & 4);
    before = byte;
  }
  return (errorBits | owed) === 0;
}

/** Each window follows the last block of the one before. A zero after the last shows up a cut sequence. */
function load(): Validate {
  const kernel = loadKernel(utf8ValidKernel);
  return (bytes) => {
    let valid = 1;
    for (let at = 0; at < bytes.length; at += WINDOW) {
      const size = Math.min(WINDOW, bytes.length - at);
      try {
        if (at > 0) heap.set(bytes.subarray(at - BLOCK, at + size));
        else heap.set(size === bytes.length ? bytes : bytes.subarray(0, size), BLOCK);
        valid &= kernel.isValid(BLOCK, BLOCK + size + (at + size === bytes.length ? 1 : 0));
      } finally {
        heap.fill(0, 0, BLOCK + size);
      }
    }
    return valid === 1;
  };
}

const route: Route<Validate> = /* @__PURE__ */ new Route({ portable: isValid, simd: load, simdFrom: 16 });

/** Whether `bytes` are valid UTF-8. Makes no string and wipes its scratch. */
function isValidUtf8(bytes: Uint8Array): boolean {
  return route.pick(bytes.length)(bytes);
}

export type { TextOptions };

/** Gives the empty string for input that it leaves to the general path. */
const direct: Route<((bytes: Uint8Array) => string) | false> = /* @__PURE__ */ nativeRoute(() => {
  const decoder = strictDecoder();
  const fast = guessEngine().fastUnicode;
  return (
    decoder && {
      form: (bytes) => (suitsNative(bytes, fast) ? tryDecode(decoder, bytes) : ''),
      from: 1,
      below: MAX_STRING_LENGTH,
    }
  );
});

function makeUtf8(): Charset {
  const general = makeCharset(UTF8, isValidUtf8);
  return Object.freeze({
    ...general,
    // Where the engine decodes, the path that all charsets share would add a third to a short call.
    fromBytes(bytes: BytesLike, options?: TextOptions): string {
      const read = options === undefined && isUint8Array(bytes) && direct.pick(bytes.length);
      const text = read ? read(bytes) : '';
      return text || general.fromBytes(bytes, options);
    },
  });
}

/** UTF-8. The time of its `isValid` depends on the length alone. */
export const utf8: Charset = /* @__PURE__ */ makeUtf8();
