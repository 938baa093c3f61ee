// What surrounds the characters of any format: a prefix, line breaks and whitespace. Their places are public.

import { checkRoom } from '../core/arguments.ts';
import type { Bytes } from '../core/bytes.ts';
import { HardbytesError, relocated } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { writeUnits } from '../engine/latin1.ts';
import type { Format } from './define.ts';
import { isWhitespace } from './faults.ts';
import type { Settings } from './options.ts';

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
function wrappedLength({ wrap, lineEnding = '\n' }: Settings, count: number, column: number): number {
  return wrap && count ? count + Math.floor((column + count - 1) / wrap) * lineEnding.length : count;
}

/** Spreads the first `count` characters of `text` over lines, in place, from the last line back. */
export function wrapLines(settings: Settings, text: Uint8Array, count: number, column: number): number {
  const { wrap = 0, lineEnding = '\n' } = settings;
  const length = wrappedLength(settings, count, column);
  for (let end = count, shift = length - count; shift > 0; ) {
    const start = end - 1 - ((column + end - 1) % wrap);
    text.copyWithin(start + shift, start, end);
    for (let i = lineEnding.length; i > 0; ) text[start + --shift] = lineEnding.charCodeAt(--i);
    end = start;
  }
  return length;
}

/** How many characters of `text` are the prefix: all of it, or none. Throws `wrong-prefix` if it is required. */
export function prefixLength({ prefix = '', requirePrefix }: Settings, text: Uint8Array): number {
  // Bare digits must not be timed against the prefix, so there is no early exit. A missing one reads as 0.
  let difference = 0;
  for (let i = 0; i < prefix.length; i++) difference |= text[i] ^ prefix.charCodeAt(i);
  if (difference === 0) return prefix.length;
  if (requirePrefix) throw new HardbytesError('wrong-prefix', 'the text must hold its prefix', 0);
  return 0;
}

/** `format` with the layout that `settings` ask for. */
export function withLayout(format: Format, settings: Settings): Format {
  const { prefix = '', requirePrefix, wrap } = settings;
  const ignoresWhitespace = settings.ignoresWhitespace || wrap;
  if (!ignoresWhitespace && !prefix) return format;
  const { encodeString, decodeString, maxEncodedLength } = format;

  function decodeBare(text: Uint8Array, out: Uint8Array, original: Uint8Array): number {
    let start = 0;
    try {
      start = prefixLength(settings, text);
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
    maxEncodedLength: (byteCount) => wrappedLength(settings, prefix.length + maxEncodedLength(byteCount), 0),
    encodeInto: (bytes, out) =>
      withScratch(prefix.length + maxEncodedLength(bytes.length), (line) => {
        writeUnits(prefix, line);
        const count = prefix.length + format.encodeInto(bytes, line.subarray(prefix.length));
        checkRoom(out, wrappedLength(settings, count, 0));
        out.set(line.subarray(0, count));
        return wrapLines(settings, out, count, 0);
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
    decodeString(text: string): Bytes | undefined {
      if (text.startsWith(prefix)) return decodeString?.(text.slice(prefix.length));
      return requirePrefix ? undefined : decodeString?.(text);
    },
  };
}
