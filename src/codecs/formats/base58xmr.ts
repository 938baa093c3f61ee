// Monero's base58: each 8 bytes are a number of 11 digits, so the time is linear and no length depends on the data.

import { checkRoom } from '../../core/arguments.ts';
import type { Codec } from '../../core/codec.ts';
import { HardbytesError } from '../../core/errors.ts';
import { copyOut, part } from '../../engine/window.ts';
import { alphabetError, countValid } from '../alphabet.ts';
import { arithmeticFor, makeRadix, type Radix, SLACK } from '../big-number/arithmetic.ts';
import type { Format } from '../define.ts';
import { lengthError } from '../errors.ts';
import { codecFamily } from '../family.ts';
import type { LayoutOptions } from '../options.ts';
import { BITCOIN } from './base58.ts';

const NAME = 'base58xmr';
const BLOCK_BYTES = 8;
const BLOCK_CHARS = 11;

/** The characters for 0 to 8 bytes. */
const WIDTHS: readonly number[] = [0, 2, 3, 5, 6, 7, 9, 10, 11];

/** A chunk of blocks in the memory of the arithmetic: text from 0, then bytes. */
const CHUNK_BYTES = 2048;
const CHUNK_CHARS = 2816;

function encodedLength(byteCount: number): number {
  return Math.floor(byteCount / BLOCK_BYTES) * BLOCK_CHARS + WIDTHS[byteCount % BLOCK_BYTES];
}

function decodedLength(charCount: number): number {
  const rest = charCount % BLOCK_CHARS;
  return (
    Math.floor(charCount / BLOCK_CHARS) * BLOCK_BYTES + WIDTHS.filter((width) => width <= rest).length - 1
  );
}

function encodeChunk(radix: Radix, bytes: Uint8Array, out: Uint8Array, to: number): void {
  const length = encodedLength(bytes.length);
  const source = length + SLACK;
  const arithmetic = arithmeticFor(BLOCK_BYTES, length);
  const memory = arithmetic.memory(source + bytes.length);
  try {
    memory.set(bytes, source);
    for (let at = 0, text = 0; at < bytes.length; at += BLOCK_BYTES, text += BLOCK_CHARS) {
      const count = Math.min(BLOCK_BYTES, bytes.length - at);
      arithmetic.encode(radix, memory, source + at, count, text, WIDTHS[count]);
    }
    copyOut(memory, 0, length, out, to);
  } finally {
    try {
      arithmetic.wipe(memory, source + bytes.length);
    } catch {
      memory.fill(0, 0, arithmetic.extent);
    }
  }
}

/** Decodes whole blocks, and perhaps a last short one. Returns the place of the first bad block, or -1. */
function decodeChunk(radix: Radix, text: Uint8Array, out: Uint8Array, to: number): number {
  const target = text.length + SLACK + 1;
  const length = decodedLength(text.length);
  const arithmetic = arithmeticFor(BLOCK_BYTES, text.length);
  const memory = arithmetic.memory(target + length);
  try {
    memory.set(text);
    const valid = arithmetic.translate(radix, memory, text.length)
      ? text.length
      : countValid(radix.alphabet, text);
    for (let at = 0, bytes = target; at < text.length; at += BLOCK_CHARS, bytes += BLOCK_BYTES) {
      const width = Math.min(BLOCK_CHARS, text.length - at);
      const count = WIDTHS.indexOf(width);
      if (at + width > valid || count < 0) return at;
      // One byte more than the block holds shows a number that is too large. It borrows the place before the block.
      const kept = memory[bytes - 1];
      arithmetic.decode(radix, memory, bytes - 1, count + 1, at, width);
      if (memory[bytes - 1] !== 0) return at;
      memory[bytes - 1] = kept;
    }
    copyOut(memory, target, length, out, to);
    return -1;
  } finally {
    try {
      arithmetic.wipe(memory, target + length);
    } catch {
      memory.fill(0, 0, arithmetic.extent);
    }
  }
}

function blockError({ alphabet }: Radix, text: Uint8Array, start: number): HardbytesError {
  const block = text.subarray(start, start + BLOCK_CHARS);
  if (countValid(alphabet, block) < block.length) return alphabetError(NAME, alphabet, text);
  return WIDTHS.includes(block.length)
    ? new HardbytesError('out-of-range', `a ${NAME} block is too large for its bytes: check the text`, start)
    : lengthError(NAME, text.length);
}

function moneroFormat(): Format {
  const radix = makeRadix([BITCOIN]);
  return {
    blockChars: BLOCK_CHARS,
    maxEncodedLength: encodedLength,
    maxDecodedLength: decodedLength,
    encodeInto(bytes: Uint8Array, out: Uint8Array): number {
      const length = encodedLength(bytes.length);
      checkRoom(out, length);
      for (let from = 0, to = 0; to < length; from += CHUNK_BYTES, to += CHUNK_CHARS) {
        encodeChunk(radix, part(bytes, from, CHUNK_BYTES), out, to);
      }
      return length;
    },
    decodeInto(text: Uint8Array, out: Uint8Array): number {
      const length = decodedLength(text.length);
      checkRoom(out, length);
      let to = 0;
      try {
        for (let from = 0; from < text.length; from += CHUNK_CHARS, to += CHUNK_BYTES) {
          const bad = decodeChunk(radix, part(text, from, CHUNK_CHARS), out, to);
          if (bad >= 0) throw blockError(radix, text, from + bad);
        }
      } catch (error) {
        out.fill(0, 0, to);
        throw error;
      }
      return length;
    },
  };
}

/**
 * Monero's base58, in blocks of 8 bytes. Its time is linear, so it needs no `limit`. A block that is too large for its
 * bytes throws `out-of-range`.
 *
 * @example
 * ```ts
 * import { base58xmr } from 'hardbytes/codecs';
 *
 * base58xmr.encode(Uint8Array.of(0, 1, 2, 3)); // '111Ldp'
 * ```
 */
export const base58xmr: Codec<LayoutOptions> = /* @__PURE__ */ codecFamily(
  { name: NAME, options: {}, build: moneroFormat },
  {},
);
