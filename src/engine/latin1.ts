// Copies a string's characters into bytes, by the fastest way that the engine gets right.

import { bufferMethod, passes } from './buffer.ts';
import { Route } from './route.ts';

type Write = (text: string, out: Uint8Array) => void;

/** Stands for every character that does not fit a byte. It is in no alphabet. */
const FOREIGN = 0xff;

/** V8 answers this without a scan for a string that it stores in bytes. */
const WIDE = /[\u0100-\uffff]/;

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
    if (WIDE.test(text)) writePortable(text, out);
    else write.call(out, text, 0, text.length);
  };
}

/** UTF-8 gives one byte a character only for ASCII, so the counts reveal anything else. */
function writeByEncoder(): Write | undefined {
  if (!passes(() => new TextEncoder().encodeInto('a\u0161', new Uint8Array(4)).written === 3))
    return undefined;
  const encoder = new TextEncoder();
  return (text, out) => {
    if (encoder.encodeInto(text, out.subarray(0, text.length)).read < text.length) writePortable(text, out);
  };
}

const writer: Route<Write> = /* @__PURE__ */ new Route<Write>({
  portable: writePortable,
  simd: () => writeByBuffer() ?? writeByEncoder() ?? writePortable,
  simdFrom: 48,
});

/**
 * Writes one byte for each UTF-16 unit of `text` to the start of `out`, so that positions carry over.
 * A unit outside ASCII becomes a byte outside ASCII.
 */
export function writeUnits(text: string, out: Uint8Array): void {
  writer.pick(text.length)(text, out);
}
