// Bech32 and bech32m on strings, where no kernel runs. Tables are indexed by the data, two symbols at a time, so bytes
// never go to bytes this way. It only ever accepts: any other text goes to the portable transcoder.
//
// The text lies in portable memory, shifted so that its data starts on a 16-bit word. The checksum is BIP 173's polymod.

import { readAscii, writeLatin1 } from '../../engine/strings.ts';
import { portableMemory } from '../../engine/window.ts';
import { ALPHABET, CASE_BIT } from '../common/alphabet.ts';
import { BECH32, type Checksum, targetOf } from '../common/checksum.ts';
import { MAX_PREFIX_LENGTH } from '../common/prefix.ts';
import type { Framing } from '../common/read.ts';
import type { Bech32Bytes } from '../common/symbols.ts';
import type { Layout } from '../common/write.ts';
import { portableTranscoder, type Take, type Transcoder } from './portable.ts';

const CHECK_LENGTH = 6;
const SEPARATOR = 0x31;
/** Set in the entry of every character, or pair of them, that is in the alphabet. */
const VALID = 0x400;

let memory: Uint8Array;
/** `memory` from its second byte, and as 16-bit words. */
let shifted: Uint8Array;
let words: Uint16Array;
/** What the top 5 or 10 bits of the checksum add to it when they are shifted out. */
let oneStep: Int32Array | undefined;
let twoSteps: Int32Array;
/** Between a symbol and its lower-case character, and between two symbols and the word of their two characters. */
let characters: Uint8Array;
let symbolValues: Uint16Array;
let pairWords: Uint16Array;
let pairValues: Uint16Array;

function buildTables(): Int32Array {
  memory = portableMemory();
  shifted = memory.subarray(1);
  words = new Uint16Array(memory.buffer);
  const step = new Int32Array(32);
  characters = new Uint8Array(32);
  symbolValues = new Uint16Array(0x100);
  for (let symbol = 0; symbol < 32; symbol++) {
    for (let bit = 0; bit < 5; bit++) if ((symbol >> bit) & 1) step[symbol] ^= Number(BECH32.generator[bit]);
    characters[symbol] = ALPHABET.charCodeAt(symbol);
    symbolValues[characters[symbol]] = VALID | symbol;
  }
  twoSteps = new Int32Array(0x400);
  pairWords = new Uint16Array(0x400);
  pairValues = new Uint16Array(0x1_0000);
  // Words are made of bytes, so that they have the byte order of the machine.
  const pairBytes = new Uint8Array(pairWords.buffer);
  for (let pair = 0; pair < 0x400; pair++) {
    const once = ((pair & 31) << 25) ^ step[pair >> 5];
    twoSteps[pair] = ((once & 0x1ff_ffff) << 5) ^ step[once >> 25];
    pairBytes[2 * pair] = characters[pair >> 5];
    pairBytes[2 * pair + 1] = characters[pair & 31];
    pairValues[pairWords[pair]] = VALID | pair;
  }
  oneStep = step;
  return step;
}

/** The last prefix of a valid text, and the checksum after it. Programs use few, so one is kept. */
let lastPrefix = '';
let lastState = 0;

function stateAfter(prefix: string, step: Int32Array): number {
  if (prefix === lastPrefix) return lastState;
  let state = 1;
  for (let i = 0; i <= 2 * prefix.length; i++) {
    const symbol =
      i < prefix.length
        ? prefix.charCodeAt(i) >> 5
        : i === prefix.length
          ? 0
          : prefix.charCodeAt(i - prefix.length - 1) & 31;
    state = ((state & 0x1ff_ffff) << 5) ^ step[state >> 25] ^ symbol;
  }
  return state;
}

/** Writes the groups of five bytes from the word `first` on, and gives the checksum after them. */
function writeGroups(bytes: Uint8Array, end: number, first: number, start: number): number {
  const out = words;
  const spelled = pairWords;
  const steps = twoSteps;
  let state = start;
  for (let i = 0, at = first; i < end; i += 5, at += 4) {
    const high = (bytes[i] << 16) | (bytes[i + 1] << 8) | bytes[i + 2];
    const low = ((high & 15) << 16) | (bytes[i + 3] << 8) | bytes[i + 4];
    const a = high >> 14;
    const b = (high >> 4) & 0x3ff;
    const c = low >> 10;
    const d = low & 0x3ff;
    out[at] = spelled[a];
    out[at + 1] = spelled[b];
    out[at + 2] = spelled[c];
    out[at + 3] = spelled[d];
    state = ((state & 0xf_ffff) << 10) ^ steps[state >> 20] ^ a;
    state = ((state & 0xf_ffff) << 10) ^ steps[state >> 20] ^ b;
    state = ((state & 0xf_ffff) << 10) ^ steps[state >> 20] ^ c;
    state = ((state & 0xf_ffff) << 10) ^ steps[state >> 20] ^ d;
  }
  return state;
}

function write(
  layout: Layout,
  symbols: Uint8Array | undefined,
  bytes: Uint8Array | undefined,
  length: number,
): string {
  const step = oneStep ?? buildTables();
  const { prefix } = layout;
  const out = memory;
  const headLength = symbols === undefined ? 0 : symbols.length;
  const shift = (prefix.length + 1 + headLength) & 1;
  let state = stateAfter(prefix, step);
  lastPrefix = prefix;
  lastState = state;
  let at = shift;
  try {
    for (let i = 0; i < prefix.length; i++) out[at++] = prefix.charCodeAt(i);
    out[at++] = SEPARATOR;
    for (let i = 0; i < headLength; i++) {
      const symbol = (symbols as Uint8Array)[i];
      state = ((state & 0x1ff_ffff) << 5) ^ step[state >> 25] ^ symbol;
      out[at++] = characters[symbol];
    }
    if (bytes !== undefined) {
      let read = bytes.length - (bytes.length % 5);
      state = writeGroups(bytes, read, at >> 1, state);
      at += (read / 5) * 8;
      for (let held = 0, bits = 0, end = shift + length - CHECK_LENGTH; at < end; ) {
        if (bits < 5) {
          held = ((held & 0xff) << 8) | (read < bytes.length ? bytes[read++] : 0);
          bits += 8;
        }
        bits -= 5;
        const symbol = (held >> bits) & 31;
        state = ((state & 0x1ff_ffff) << 5) ^ step[state >> 25] ^ symbol;
        out[at++] = characters[symbol];
      }
    }
    for (let i = 0; i < CHECK_LENGTH; i += 2) state = ((state & 0xf_ffff) << 10) ^ twoSteps[state >> 20];
    state ^= targetOf(layout.checksum);
    for (let bits = 25; bits >= 0; bits -= 5) out[at++] = characters[(state >> bits) & 31];
    const text = readAscii(out, shift, at);
    return layout.upper ? text.toUpperCase() : text;
  } finally {
    out.fill(0, 0, length + 1);
  }
}

/** Lowers the text from `start` to `end`, and tells whether it had no lower-case letter. */
function lowerCapitals(start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const code = memory[at];
    if (code >= 0x61 && code <= 0x7a) return false;
    if (code >= 0x41 && code <= 0x5a) memory[at] = code | CASE_BIT;
  }
  return true;
}

/**
 * Copies `text` to memory in lower case, with its data from the even offset after `separator`, and gives its prefix, or
 * `undefined` if that is not valid or not the one expected.
 */
function stage(text: string, separator: number, framing: Framing): string | undefined {
  if (text.length > framing.limit || separator < 1 || separator > MAX_PREFIX_LENGTH) return undefined;
  if (text.length - separator <= CHECK_LENGTH) return undefined;
  const shift = ~separator & 1;
  writeLatin1(text, shift ? shifted : memory);
  const known = framing.prefix ?? lastPrefix;
  if (known.length === separator && text.startsWith(known)) return known;
  let capitals = false;
  for (let at = shift; at < shift + separator; at++) {
    const code = memory[at];
    if (code < 0x21 || code > 0x7e) return undefined;
    capitals ||= code >= 0x41 && code <= 0x5a;
  }
  if (capitals && !lowerCapitals(shift, shift + text.length)) return undefined;
  if (framing.prefix === undefined) return readAscii(memory, shift, shift + separator);
  for (let i = 0; i < separator; i++) if (memory[shift + i] !== known.charCodeAt(i)) return undefined;
  return known.length === separator ? known : undefined;
}

/** Reads `end / 5` groups of eight symbols from the word `first` on. Gives the checksum after them, or -1. */
function readGroups(first: number, bytes: Uint8Array, end: number, start: number): number {
  const text = words;
  const values = pairValues;
  const steps = twoSteps;
  let state = start;
  let valid = VALID;
  for (let i = 0, at = first; i < end; i += 5, at += 4) {
    // With its flag flipped, a valid entry is its value.
    const a = values[text[at]] ^ VALID;
    const b = values[text[at + 1]] ^ VALID;
    const c = values[text[at + 2]] ^ VALID;
    const d = values[text[at + 3]] ^ VALID;
    valid &= ~(a | b | c | d);
    bytes[i] = a >> 2;
    bytes[i + 1] = (a << 6) | (b >> 4);
    bytes[i + 2] = (b << 4) | (c >> 6);
    bytes[i + 3] = (c << 2) | (d >> 8);
    bytes[i + 4] = d;
    state = ((state & 0xf_ffff) << 10) ^ steps[state >> 20] ^ a;
    state = ((state & 0xf_ffff) << 10) ^ steps[state >> 20] ^ b;
    state = ((state & 0xf_ffff) << 10) ^ steps[state >> 20] ^ c;
    state = ((state & 0xf_ffff) << 10) ^ steps[state >> 20] ^ d;
  }
  return valid ? state : -1;
}

/** Turns the characters from `start` to `end` into their symbols, in place. Gives the checksum after them, or -1. */
function readSymbols(start: number, end: number, before: number, step: Int32Array): number {
  const text = memory;
  const values = symbolValues;
  let state = before;
  for (let at = start; at < end; at++) {
    const symbol = values[text[at]] ^ VALID;
    if (symbol > 31) return -1;
    text[at] = symbol;
    state = ((state & 0x1ff_ffff) << 5) ^ step[state >> 25] ^ symbol;
  }
  return state;
}

/** Packs the symbols from `start` to `end` into the rest of `bytes`, and tells whether their padding is sound. */
function packRest(start: number, end: number, bytes: Uint8Array, first: number): boolean {
  let held = 0;
  let bits = 0;
  for (let at = start, to = first; at < end; at++) {
    held = ((held & 0xff) << 5) | memory[at];
    bits += 5;
    if (bits < 8) continue;
    bits -= 8;
    bytes[to++] = held >> bits;
  }
  return bits < 5 && (held & ((1 << bits) - 1)) === 0;
}

function readBytes(checksum: Checksum, text: string, framing: Framing): Bech32Bytes | undefined {
  const step = oneStep ?? buildTables();
  try {
    const separator = text.lastIndexOf('1');
    const prefix = stage(text, separator, framing);
    if (prefix === undefined) return undefined;
    const start = (separator + 2) & ~1;
    const count = text.length - separator - 1 - CHECK_LENGTH;
    const bytes = new Uint8Array((count * 5) >> 3);
    const grouped = (count >> 3) * 5;
    const rest = start + (count & ~7);
    const afterPrefix = stateAfter(prefix, step);
    const state = readGroups(start >> 1, bytes, grouped, afterPrefix);
    const valid =
      state >= 0 && readSymbols(rest, start + count + CHECK_LENGTH, state, step) === targetOf(checksum);
    if (!(valid && packRest(rest, start + count, bytes, grouped))) {
      bytes.fill(0);
      return undefined;
    }
    lastPrefix = prefix;
    lastState = afterPrefix;
    return { prefix, bytes };
  } finally {
    memory.fill(0, 0, text.length + 1);
  }
}

function read<T>(checksums: readonly Checksum[], text: string, framing: Framing, take: Take<T>): T {
  const step = oneStep ?? buildTables();
  try {
    const separator = text.lastIndexOf('1');
    const prefix = stage(text, separator, framing);
    const start = (separator + 2) & ~1;
    const end = start + text.length - separator - 1;
    const state = prefix === undefined ? -1 : readSymbols(start, end, stateAfter(prefix, step), step);
    const checksum = checksums.find((one) => targetOf(one) === state);
    if (prefix !== undefined && checksum !== undefined) {
      return take(
        { prefix, start: separator + 1, symbols: memory.subarray(start, end - CHECK_LENGTH) },
        checksum,
      );
    }
  } finally {
    memory.fill(0, 0, text.length + 1);
  }
  return portableTranscoder.read(checksums, text, framing, take);
}

export const tableTranscoder: Transcoder = {
  write,
  writeInto: (layout, bytes, out, length) => portableTranscoder.writeInto(layout, bytes, out, length),
  read: (checksums, text, framing, take) =>
    typeof text === 'string'
      ? read(checksums, text, framing, take)
      : portableTranscoder.read(checksums, text, framing, take),
  readBytes: (checksum, text, framing) =>
    (typeof text === 'string' && readBytes(checksum, text, framing)) ||
    portableTranscoder.readBytes(checksum, text, framing),
  readInto: (layout, text, out) => portableTranscoder.readInto(layout, text, out),
};
