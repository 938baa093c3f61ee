// Copies a string's characters into bytes, by the fastest way that the engine gets right.

import { chosenBackend } from './backend.ts';
import { bufferMethod, passes } from './buffer.ts';

type Write = (text: string, out: Uint8Array) => void;

/** Stands for every character that does not fit a byte. It is in no alphabet. */
const FOREIGN = 0xff;

const WIDE = /[\u0100-\uffff]/;

/** Whether a character of `text` does not fit a byte. V8 knows without a scan for a string that it stores in bytes. */
export function isWide(text: string): boolean {
  return WIDE.test(text);
}

function writePortable(text: string, out: Uint8Array): void {
  for (let i = 0; i < text.length; i++) out[i] = Math.min(text.charCodeAt(i), FOREIGN);
}

/** `latin1Write` would cut U+0161 to `a` without a word, so wide strings never reach it. */
function writeByBuffer(): Write | undefined {
  const sample = new Uint8Array(2);
  const write = bufferMethod(
    'latin1Write',
    (method) => method.call(sample, 'a~', 0, 2) === 2 && sample[1] === 0x7e,
  );
  if (write === undefined) return undefined;
  return (text, out) => {
    if (isWide(text)) writePortable(text, out);
    else write.call(out, text, 0, text.length);
  };
}

/** UTF-8 gives one byte a character only for ASCII, so the counts reveal anything else. */
function writeByEncoder(): Write | undefined {
  if (!passes(() => new TextEncoder().encodeInto('a\u0161', new Uint8Array(4)).written === 3))
    return undefined;
  const encoder = new TextEncoder();
  return (text, out) => {
    const { read, written } = encoder.encodeInto(text, out);
    if (read !== text.length || written !== read) writePortable(text, out.fill(0, 0, written));
  };
}

// Node 20: `encodeInto` overtakes a loop at about 24 characters, and `latin1Write` overtakes it at about 500.
const ENCODER_FROM = 24;
const BUFFER_FROM = 512;

let writeShort: Write | undefined;
let writeLong: Write | undefined;

/**
 * Writes one byte for each UTF-16 unit of `text` to the start of `out`, so that positions carry over.
 * A unit outside ASCII becomes a byte outside ASCII, and may leave zeros in the rest of `out`.
 */
export function writeUnits(text: string, out: Uint8Array): void {
  if (text.length < ENCODER_FROM || chosenBackend === 'portable') {
    writePortable(text, out);
  } else {
    writeShort ??= writeByEncoder() ?? writePortable;
    writeLong ??= writeByBuffer() ?? writeShort;
    (text.length < BUFFER_FROM ? writeShort : writeLong)(text, out);
  }
}
