// Copies a string's characters into bytes, by the fastest way that the engine gets right.

import { chosenBackend } from './backend.ts';
import { isNodeLike, passes } from './buffer.ts';

type Write = (text: string, out: Uint8Array) => void;

/** Stands for every character that does not fit a byte. It is in no alphabet. */
const FOREIGN = 0xff;

/** Whether every unit fits a byte. V8 answers at once for a string that it stores so. */
export function isLatin1(text: string): boolean {
  // A match leaves the text in `RegExp.input`, so a second match takes it out again.
  return !(/[^\0-\xff]/.test(text) && /^/.test(''));
}

function writePortable(text: string, out: Uint8Array): void {
  for (let i = 0; i < text.length; i++) out[i] = Math.min(text.charCodeAt(i), FOREIGN);
}

/**
 * UTF-8 gives one byte a character only for ASCII, so the counts reveal anything else.
 * Node's `latin1Write` would cut U+0161 to `a` without a word.
 */
function writeByEncoder(): Write {
  if (!passes(() => new TextEncoder().encodeInto('a\u0161', new Uint8Array(4)).written === 3))
    return writePortable;
  const encoder = new TextEncoder();
  // A loop is faster up to this many characters: `encodeInto` costs 35 ns on Node 20, and 500 ns on Chromium 156.
  const from = isNodeLike() ? 24 : 200;
  return (text, out) => {
    if (text.length < from) return writePortable(text, out);
    const { read, written } = encoder.encodeInto(text, out);
    if (read !== text.length || written !== read) writePortable(text, out.fill(0, 0, written));
  };
}

let native: Write | undefined;

/**
 * Writes one byte for each UTF-16 unit of `text` to the start of `out`, so that positions carry over.
 * A unit outside ASCII becomes a byte outside ASCII, and may leave zeros in the rest of `out`.
 */
export function writeLatin1(text: string, out: Uint8Array): void {
  native ??= writeByEncoder();
  (chosenBackend === 'portable' ? writePortable : native)(text, out);
}
