// What an encoding gives to the loops in decode.ts and encode.ts. Its portable function is the definition.
// Kernels and the engine's shortcuts handle only valid input and stop at anything else, so every error, position and
// replacement comes from the same code on every back end.

import type { Bytes } from '../../core/bytes.ts';
import type { Route } from '../../engine/route.ts';

/** How far a conversion has come. */
export interface Cursor {
  read: number;
  written: number;
  /** The shift state, which only ISO-2022-JP has. It starts at 0. */
  mode: number;
  /** Whether no input follows this piece. */
  last: boolean;
}

/** A decoder reached the end. */
export const DONE = 0;

/** A decoder stopped at a sequence that more bytes might complete. */
export const CUT_SHORT = -1;

/**
 * Decodes up to `end` or the first error, writing at most one unit a byte, and moves the cursor there.
 * Returns `DONE`, `CUT_SHORT`, or the number of bytes that the standard replaces with one U+FFFD.
 */
export type Decode = (bytes: Uint8Array, end: number, units: Uint16Array, cursor: Cursor) => number;

/** Encodes up to `end`, which splits no surrogate pair, or the first character that has no bytes. */
export type Encode = (text: string, end: number, out: Uint8Array, cursor: Cursor) => void;

/** A loaded kernel, as kernels/shared/text-runner.ts describes it. */
export interface Runner {
  run(at: number, end: number, out: number, table: number): number;
  written(): number;
  readonly table: number;
}

/** Lets the engine decode from the start, and moves the cursor past that. Declines by reading nothing. */
export type DecodeShortcut = (bytes: Uint8Array, cursor: Cursor) => string;

/** A route to a faster reading of short input, for an encoding in which all bytes are valid. */
export type ShortReader = Route<((bytes: Uint8Array) => string) | false>;

/** Lets the engine encode the whole text, or declines. */
export type EncodeShortcut = (text: string) => Bytes | undefined;

interface Direction<Shortcut extends object> {
  /** The most bytes that one unit takes. */
  readonly widest: number;
  readonly kernel: Route<Runner | false>;
  readonly shortcut: Route<Shortcut | false>;
}

/** From bytes to text. */
export interface Decoding extends Direction<DecodeShortcut> {
  readonly decode: Decode;
  /** Set by the legacy encodings in which bytes that are all ASCII read as ASCII. */
  readonly keepsAscii?: true;
  readonly short?: ShortReader | undefined;
}

/** From text to bytes. */
export interface Encoding extends Direction<EncodeShortcut> {
  readonly encode: Encode;
  /** What a lossy conversion writes for a character that has no bytes. */
  readonly replacement: string;
  /** Whether every character of the basic plane takes `widest` bytes. */
  readonly fixedWidth: boolean;
  /** Writes the up to three bytes that end a text. */
  readonly finish?: (out: Uint8Array, cursor: Cursor) => void;
}

/** An encoding. Each direction builds its tables when it is first asked for. */
export interface Scheme {
  readonly name: string;
  decoding(): Decoding;
  encoding(): Encoding;
}

/** A cursor at the start of a piece of input. */
export function newCursor(last = true, mode = 0): Cursor {
  return { read: 0, written: 0, mode, last };
}
