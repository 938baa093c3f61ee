// The public UTF-8 charset, with a validator that is fit for secrets: its time depends on the length alone.

import { MAX_ON_HEAP, MAX_STRING_LENGTH } from '../core/allocate.ts';
import { type Bytes, type BytesLike, isUint8Array } from '../core/bytes.ts';
import { equalTo, lessThan, within } from '../core/masks.ts';
import { utf8ValidKernel } from '../engine/generated/utf8-valid.ts';
import { loadKernel } from '../engine/kernel.ts';
import { bufferMethod, guessEngine } from '../engine/natives.ts';
import { type Native, Route } from '../engine/route.ts';
import { heap, portableMemory, viewsAt } from '../engine/window.ts';
import { makeCharset } from './convert/charset.ts';
import { isWellFormed, nativeEncoder, nativeRoute, tryDecode } from './convert/natives.ts';
import { strictDecoder, suitsNative, UTF8 } from './schemes/utf8.ts';
import type { Charset, TextOptions } from './types.ts';

export type { TextOptions };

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

/** Each window follows the last block of the one before. A zero after the last exposes an unfinished sequence. */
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

/** Gives the empty string for input that it leaves to the general path. */
type Read = (bytes: Uint8Array) => string;

/** Gives `false` for text that it leaves to the general path. */
type Write = (text: string) => Bytes | false;

function nativeReader(): Native<Read> | undefined {
  const decoder = strictDecoder();
  if (!decoder) return undefined;
  const { fastUnicode, interpreted } = guessEngine();
  const always: Read = tryDecode.bind(undefined, decoder);
  const form: Read = interpreted ? always : (bytes) => (suitsNative(bytes, fastUnicode) ? always(bytes) : '');
  return { form, from: 1, below: MAX_STRING_LENGTH };
}

/** Node's encoder puts even a short result off the heap, which takes twice as long as writing it to memory and copying it. */
function shortWriter(): Write | undefined {
  const sample = new Uint8Array(4);
  const write = bufferMethod(
    'utf8Write',
    (method) => method.call(sample, '\u0161', 0, 4) === 2 && sample[1] === 0xa1,
  );
  if (!write) return undefined;
  const memory = portableMemory();
  const view = viewsAt(memory, 0);
  return (text) => {
    const room = 3 * text.length;
    try {
      return new Uint8Array(view(write.call(memory, text, 0, room)));
    } finally {
      memory.fill(0, 0, room);
    }
  };
}

/** Only an interpreter is better off with the engine's encoder for every text. */
function nativeWriter(): Native<Write> | undefined {
  const encoder = guessEngine().interpreted && nativeEncoder();
  if (!encoder) return undefined;
  const short = shortWriter();
  const form: Write = (text) =>
    isWellFormed(text) &&
    (short && text.length <= MAX_ON_HEAP ? short(text) : (encoder.encode(text) as Bytes));
  return { form };
}

const directReader: Route<Read | false> = /* @__PURE__ */ nativeRoute(nativeReader);
const directWriter: Route<Write | false> = /* @__PURE__ */ nativeRoute(nativeWriter);

/** Where the engine converts, the path that all charsets share would add a third to a short call. */
function makeUtf8(): Charset {
  const general = makeCharset(UTF8, isValidUtf8);
  return Object.freeze({
    ...general,
    fromBytes(bytes: BytesLike, options?: TextOptions): string {
      const read = options === undefined && isUint8Array(bytes) && directReader.pick(bytes.length);
      const text = read ? read(bytes) : '';
      return text || general.fromBytes(bytes, options);
    },
    toBytes(text: string, options?: TextOptions): Bytes {
      const write = options === undefined && typeof text === 'string' && directWriter.pick(text.length);
      const bytes = write ? write(text) : false;
      return bytes || general.toBytes(text, options);
    },
  });
}

/**
 * Strict UTF-8. `TextEncoder` and `Buffer` give every lone surrogate the same bytes, and here it is an error. The time
 * that `isValid` takes depends on the length alone, so it can check a secret.
 *
 * @example
 * ```ts
 * import assert from 'node:assert/strict';
 * import { utf8 } from 'hardbytes/text';
 *
 * assert.deepEqual(utf8.toBytes('é'), Uint8Array.of(0xc3, 0xa9));
 * assert.throws(() => utf8.toBytes('a\ud800'), { code: 'invalid-character', position: 1 });
 * assert.equal(utf8.fromBytes(Uint8Array.of(0x41, 0x80), { lossy: true }), 'A\ufffd');
 * ```
 */
export const utf8: Charset = /* @__PURE__ */ makeUtf8();
