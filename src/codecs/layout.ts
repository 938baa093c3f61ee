// What surrounds the characters of any format: a prefix, line breaks and whitespace. Their places are public.

import { checkRoom } from '../core/arguments.ts';
import { relocated } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { writeLatin1 } from '../engine/strings.ts';
import type { Format } from './define.ts';
import { isWhitespace } from './errors.ts';
import type { Settings } from './options.ts';

const LINE_FEED = 0x0a;

/** Copies `text` without its whitespace to the start of `out`, and returns the count. */
export function stripWhitespace(text: Uint8Array, out: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < text.length; i++) {
    if (!isWhitespace(text[i])) out[count++] = text[i];
  }
  return count;
}

/** Where the character stands in `text` that has the place `index` once whitespace is gone. */
export function placeWithWhitespace(text: Uint8Array, index: number): number {
  let at = 0;
  for (let left = index; at < text.length && (isWhitespace(text[at]) || left-- > 0); ) at++;
  return at;
}

/** The length of `count` characters once they are wrapped, when `column` already stand on the first line. */
function wrappedLength(wrap: number, count: number, column: number): number {
  return wrap && count ? count + Math.floor((column + count - 1) / wrap) : count;
}

/** Spreads the first `count` characters of `text` over lines, in place, from the last line back. */
export function wrapLines(wrap: number, text: Uint8Array, count: number, column: number): number {
  const length = wrappedLength(wrap, count, column);
  for (let end = count, shift = length - count; shift > 0; ) {
    const start = end - 1 - ((column + end - 1) % wrap);
    text.copyWithin(start + shift, start, end);
    text[start + --shift] = LINE_FEED;
    end = start;
  }
  return length;
}

/** How many characters of `text` are the prefix: all of it, or none. */
export function prefixLength(prefix: string, text: Uint8Array): number {
  // Bare digits must not be timed against the prefix, so there is no early exit. A missing one reads as 0.
  let difference = 0;
  for (let i = 0; i < prefix.length; i++) difference |= text[i] ^ prefix.charCodeAt(i);
  return difference === 0 ? prefix.length : 0;
}

function laidOut(format: Format, settings: Settings): Format {
  const { prefix = '', wrap = 0 } = settings;
  const ignoresWhitespace = settings.ignoresWhitespace || wrap;
  const { encodeString, decodeString, maxEncodedLength } = format;

  function decodeBare(text: Uint8Array, out: Uint8Array, original: Uint8Array): number {
    const start = prefixLength(prefix, text);
    try {
      return format.decodeInto(start ? text.subarray(start) : text, out);
    } catch (error) {
      throw relocated(error, (index) =>
        ignoresWhitespace ? placeWithWhitespace(original, start + index) : start + index,
      );
    }
  }

  return {
    ...format,
    checkCharCount: undefined,
    maxEncodedLength: (byteCount) => wrappedLength(wrap, prefix.length + maxEncodedLength(byteCount), 0),
    encodeInto: (bytes, out) =>
      withScratch(prefix.length + maxEncodedLength(bytes.length), (line) => {
        writeLatin1(prefix, line);
        const count = prefix.length + format.encodeInto(bytes, line.subarray(prefix.length));
        checkRoom(out, wrappedLength(wrap, count, 0));
        out.set(line.subarray(0, count));
        return wrapLines(wrap, out, count, 0);
      }),
    decodeInto: (text, out) =>
      ignoresWhitespace
        ? withScratch(text.length, (bare) =>
            decodeBare(bare.subarray(0, stripWhitespace(text, bare)), out, text),
          )
        : decodeBare(text, out, text),
    encodeString(bytes: Uint8Array, room: number): string | undefined {
      const text = wrap ? undefined : encodeString?.(bytes, room - prefix.length);
      return text ? prefix + text : undefined;
    },
    decodeString: (text) => decodeString?.(text.startsWith(prefix) ? text.slice(prefix.length) : text),
  };
}

/** `format` with the layout that `settings` ask for. */
export function withLayout(format: Format, settings: Settings): Format {
  return settings.ignoresWhitespace || settings.wrap || settings.prefix ? laidOut(format, settings) : format;
}
