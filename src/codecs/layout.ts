// What surrounds the characters of any format: a prefix, line breaks and whitespace. Their places are public.

import { checkRoom } from '../core/arguments.ts';
import type { Bytes } from '../core/bytes.ts';
import { HardbytesError, relocated } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { isWhitespace } from './alphabet.ts';
import type { Format } from './define.ts';
import type { Settings } from './options.ts';

/** Copies `text` without its whitespace to `out`, from `at` on, and returns where that ends. */
export function stripWhitespace(text: Uint8Array, out: Uint8Array, at: number): number {
  let end = at;
  for (let i = 0; i < text.length; i++) {
    if (!isWhitespace(text[i])) out[end++] = text[i];
  }
  return end;
}

/** Where the character stands in `text` that has the place `index` once whitespace is gone. */
export function placeWithWhitespace(text: Uint8Array, index: number): number {
  let at = 0;
  for (let left = index; at < text.length; at++) {
    if (!isWhitespace(text[at]) && left-- === 0) break;
  }
  return at;
}

/** The length of `count` characters once they are wrapped, when `column` already stand on the first line. */
export function wrappedLength({ wrap, lineEnding = '\n' }: Settings, count: number, column: number): number {
  return wrap && count > 0 ? count + Math.floor((column + count - 1) / wrap) * lineEnding.length : count;
}

/** Spreads the first `count` characters of `text` over lines, in place, from the last line back. */
export function wrapLines(settings: Settings, text: Uint8Array, count: number, column: number): number {
  const { wrap = 0, lineEnding = '\n' } = settings;
  const length = wrappedLength(settings, count, column);
  for (let end = count, shift = length - count; shift > 0; shift -= lineEnding.length) {
    const start = end - 1 - ((column + end - 1) % wrap);
    text.copyWithin(start + shift, start, end);
    for (let i = 1; i <= lineEnding.length; i++)
      text[start + shift - i] = lineEnding.charCodeAt(lineEnding.length - i);
    end = start;
  }
  return length;
}

/** How many characters of `text` are the prefix: all of it, or none. Throws `wrong-prefix` if it is required. */
export function prefixLength({ prefix = '', requirePrefix }: Settings, text: Uint8Array): number {
  // Bare digits must not be timed against the prefix, so there is no early exit.
  let difference = text.length < prefix.length ? 1 : 0;
  for (let i = 0; i < prefix.length; i++) difference |= text[i] ^ prefix.charCodeAt(i);
  if (difference === 0) return prefix.length;
  if (requirePrefix) throw new HardbytesError('wrong-prefix', 'the text lacks its prefix: add it', 0);
  return 0;
}

export function writePrefix({ prefix = '' }: Settings, out: Uint8Array): number {
  for (let i = 0; i < prefix.length; i++) out[i] = prefix.charCodeAt(i);
  return prefix.length;
}

export function ignoresWhitespace({ whitespace, wrap }: Settings): boolean {
  return whitespace === 'ignore' || Boolean(wrap);
}

/** `format` with the layout that `settings` ask for. */
export function withLayout(format: Format, settings: Settings): Format {
  const { prefix = '', wrap } = settings;
  const lenient = ignoresWhitespace(settings);
  if (!lenient && prefix === '') return format;
  const { encodeString, decodeString } = format;

  function decodeBare(text: Uint8Array, out: Uint8Array, place: (index: number) => number): number {
    let start = 0;
    try {
      start = prefixLength(settings, text);
      return format.decodeInto(start === 0 ? text : text.subarray(start), out);
    } catch (error) {
      throw relocated(error, (index) => place(start + index));
    }
  }

  return {
    checkByteCount: format.checkByteCount,
    maxDecodedLength: format.maxDecodedLength,
    maxEncodedLength: (byteCount) =>
      wrappedLength(settings, prefix.length + format.maxEncodedLength(byteCount), 0),
    encodeInto: (bytes, out) =>
      withScratch(prefix.length + format.maxEncodedLength(bytes.length), (line) => {
        const count = writePrefix(settings, line) + format.encodeInto(bytes, line.subarray(prefix.length));
        checkRoom(out, wrappedLength(settings, count, 0));
        out.set(line.subarray(0, count));
        return wrapLines(settings, out, count, 0);
      }),
    decodeInto: (text, out) =>
      lenient
        ? withScratch(text.length, (bare) =>
            decodeBare(bare.subarray(0, stripWhitespace(text, bare, 0)), out, (index) =>
              placeWithWhitespace(text, index),
            ),
          )
        : decodeBare(text, out, (index) => index),
    encodeString: wrap
      ? undefined
      : encodeString && ((bytes, room) => prefix + encodeString(bytes, room - prefix.length)),
    decodeString(text: string): Bytes | undefined {
      if (text.startsWith(prefix)) return decodeString?.(text.slice(prefix.length));
      return settings.requirePrefix ? undefined : decodeString?.(text);
    },
  };
}
