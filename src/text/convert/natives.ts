// The engine's own text functions, and the shortcuts built on them for conversions that are plain copies: ASCII in most
// encodings, Latin-1, and UTF-16LE. Nothing here is used before a probe has shown it right.

import { allocate, MAX_ON_HEAP } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { rethrowOverflow } from '../../core/stack.ts';
import { type BufferMethods, bufferMethod, guessEngine, passes } from '../../engine/natives.ts';
import { type Native, Route } from '../../engine/route.ts';
import { isLatin1 } from '../../engine/strings.ts';
import type { DecodeShortcut, EncodeShortcut } from './scheme.ts';

/** Marks our own classes, which must not be taken for natives when a program has made them global. */
export const OURS: unique symbol = /* @__PURE__ */ Symbol.for('hardbytes.encoding');

/** A route to something that only the engine can offer, which gives `false` where it does not. */
export function nativeRoute<Form extends object | false>(
  native?: () => Native<Form> | undefined,
): Route<Form | false> {
  return new Route<Form | false>({ portable: false, native: () => native?.() });
}

/** The engine's fatal decoder for `label`, if it reads `sample` as `text`. */
export function nativeDecoder(
  label: string,
  sample: Uint8Array,
  text = '\ufeff\u0161',
): TextDecoder | undefined {
  let decoder: TextDecoder | undefined;
  const works = passes(() => {
    decoder = new TextDecoder(label, { fatal: true, ignoreBOM: true });
    return !(OURS in TextDecoder) && decoder.decode(sample) === text;
  });
  return works ? decoder : undefined;
}

/** What a fatal decoder makes of `bytes`, or the empty string if it refuses them. */
export function tryDecode(decoder: TextDecoder, bytes: Uint8Array): string {
  try {
    return decoder.decode(bytes);
  } catch (error) {
    rethrowOverflow(error);
    return '';
  }
}

/** The engine's encoder, if it replaces a lone surrogate and returns exact arrays of this realm. */
export function nativeEncoder(): TextEncoder | undefined {
  const works = passes(() => {
    const bytes = !(OURS in TextEncoder) && new TextEncoder().encode('\ud800');
    const exact = bytes instanceof Uint8Array && bytes.buffer.byteLength === 3;
    return (
      exact && `${bytes}` === '239,191,189' && new TextEncoder().encodeInto('\ud800', bytes).written === 3
    );
  });
  return works ? new TextEncoder() : undefined;
}

/** Node's plain copies between a string and bytes. */
export interface Copier {
  readonly slice: BufferMethods['latin1Slice'];
  readonly write: BufferMethods['latin1Write'];
}

/** Node's copies with one byte a unit (`latin1`) or two (`ucs2`). */
export function nodeCopier(kind: 'latin1' | 'ucs2'): Copier | false {
  const sample = kind === 'ucs2' ? '\u01e9' : '\xe9\x01';
  const bytes = new Uint8Array(2);
  const write = bufferMethod(
    `${kind}Write`,
    (method) => method.call(bytes, sample, 0, 2) === 2 && `${bytes}` === '233,1',
  );
  const slice = bufferMethod(`${kind}Slice`, (method) => method.call(bytes, 0, 2) === sample);
  return write && slice ? { slice, write } : false;
}

/** What is used of Node's `buffer` module. */
export interface NodeBuffer {
  isAscii?(bytes: Uint8Array): boolean;
  Buffer: { byteLength(text: string): number; allocUnsafeSlow(size: number): Uint8Array };
}

/** Node's `buffer` module, reached without an import so that no bundler looks for it. */
function nodeBuffer(): NodeBuffer | undefined {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return process?.getBuiltinModule?.('buffer') as NodeBuffer | undefined;
}

/** Whether the engine vouches that `text` has no lone surrogate. */
export function isWellFormed(text: string): boolean {
  return (text as { isWellFormed?(): boolean }).isWellFormed?.() === true;
}

/** From here to 32 MiB, past which memory comes zeroed, zeroing adds a third to a copy on Node 20 and 26. */
export const LONG_COPY = 0x2000;

/** The bytes of a short text if every unit is below `limit`. */
function narrow(text: string, limit: number): Bytes | undefined {
  if (text.charCodeAt(0) >= limit) return undefined;
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= limit) return undefined;
    bytes[i] = unit;
  }
  return bytes;
}

/** `text` fills the new array to its last byte, so a long one need not be zeroed first. */
function copy(node: Copier, text: string, size: number): Bytes {
  const raw = size >= LONG_COPY && size < 0x200_0000 && nodeBuffer()?.Buffer.allocUnsafeSlow(size);
  const bytes = raw ? new Uint8Array(raw.buffer as ArrayBuffer) : allocate(size);
  node.write.call(bytes, text, 0, size);
  return bytes;
}

/** A shortcut through `read`, which gives a unit for every `width` bytes, or declines with the empty string. */
export function wholeBy(read: (bytes: Uint8Array) => string, width = 1): DecodeShortcut {
  return (bytes, cursor) => {
    const text = read(bytes);
    cursor.read = width * text.length;
    return text;
  };
}

/** Decodes ASCII, or with a `limit` of 0x100 Latin-1. */
export function readNarrow(limit: number): Native<DecodeShortcut> | undefined {
  const node = nodeCopier('latin1');
  const isAscii = nodeBuffer()?.isAscii;
  if (!(node && isAscii)) return undefined;
  const form = wholeBy((bytes) =>
    limit > 0x80 || isAscii(bytes) ? node.slice.call(bytes, 0, bytes.length) : '',
  );
  // Node moves a shorter array off the heap before it works on it, which takes longer than a loop.
  return { form, from: MAX_ON_HEAP + 1 };
}

/** Encodes ASCII, which alone has as many UTF-8 bytes as units, or with a `limit` of 0x100 Latin-1. */
export function writeNarrow(limit: number): Native<EncodeShortcut> {
  const node = nodeCopier('latin1');
  const buffer = nodeBuffer()?.Buffer;
  const form: EncodeShortcut = (text) => {
    const { length } = text;
    if (length <= MAX_ON_HEAP) return narrow(text, limit);
    const fits = node && isLatin1(text) && (limit > 0x80 || buffer?.byteLength(text) === length);
    return fits ? copy(node, text, length) : undefined;
  };
  return { form };
}

/** Whether the high bytes of some units are zero. Longer input gets more of them, since a wrong guess costs more. */
function seemsLatin1(bytes: Uint8Array): boolean {
  const step = 2 * (1 + Math.floor(Math.sqrt(bytes.length)));
  for (let at = 1; at < bytes.length; at += step) if (bytes[at] > 0) return false;
  return true;
}

/**
 * Decodes UTF-16LE. Node 20 checks for lone surrogates at a third of the kernel's speed, but at once in
 * Latin-1 text, which a sample hints at. A browser's decoder would else be run on the kernel's output.
 */
export function readWide(): Native<DecodeShortcut> | undefined {
  const node = nodeCopier('ucs2');
  const fast = guessEngine().fastUnicode;
  const decoder = !node && nativeDecoder('utf-16le', Uint8Array.of(0xff, 0xfe, 0x61, 1));
  const read = (bytes: Uint8Array): string => {
    if (decoder) return tryDecode(decoder, bytes);
    const worthIt = node && (fast || seemsLatin1(bytes));
    const text = worthIt ? node.slice.call(bytes, 0, bytes.length & ~1) : '';
    return isWellFormed(text) ? text : '';
  };
  const isLax = decoder && tryDecode(decoder, Uint8Array.of(0xd8, 0xd8));
  return isLax ? undefined : { form: wholeBy(read, 2), from: MAX_ON_HEAP + 1 };
}

/** Encodes UTF-16LE, where the engine's check for lone surrogates is fast. */
export function writeWide(): Native<EncodeShortcut> | undefined {
  const node = nodeCopier('ucs2');
  const isSound = guessEngine().fastUnicode ? isWellFormed : isLatin1;
  if (!node) return undefined;
  return { form: (text) => (isSound(text) ? copy(node, text, 2 * text.length) : undefined) };
}
