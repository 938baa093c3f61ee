// The engine's own hex and base64 writers, where it has them and they are right.

import { bufferMethod, passes } from './buffer.ts';

type Write = (bytes: Uint8Array) => string;

/** The methods of ECMAScript 2026. */
interface Modern {
  toHex(this: Uint8Array): string;
  toBase64(this: Uint8Array, options: { alphabet: string; omitPadding: boolean }): string;
}

/** Its encodings hold the last two characters of the base64 alphabet, and need padding. */
const SAMPLE = [0xfb, 0xff];

/** A polyfill would pass a probe too, and be far slower than a kernel. */
function modernMethod<Name extends keyof Modern>(name: Name): Modern[Name] | undefined {
  const method = (Uint8Array.prototype as Partial<Modern>)[name];
  return `${method}`.includes('[native code]') ? method : undefined;
}

function probed(write: Write, expected: string): Write | undefined {
  return passes(() => write(new Uint8Array(SAMPLE)) === expected) ? write : undefined;
}

/** Writes lower-case hex. */
export function nativeHex(): Write | undefined {
  const toHex = modernMethod('toHex');
  return toHex && probed((bytes) => toHex.call(bytes), 'fbff');
}

export function nativeBase64(url: boolean, padded: boolean): Write | undefined {
  const expected = (url ? '-_8' : '+/8') + (padded ? '=' : '');
  // Node's own are padded for base64 and bare for base64url.
  const slice = bufferMethod(url ? 'base64urlSlice' : 'base64Slice', () => true);
  if (slice !== undefined) {
    const spare = (bytes: Uint8Array): number => (3 - (bytes.length % 3)) % 3;
    let write: Write = (bytes) => slice.call(bytes, 0, bytes.length);
    if (url && padded) write = (bytes) => slice.call(bytes, 0, bytes.length) + '='.repeat(spare(bytes));
    if (!url && !padded)
      write = (bytes) => slice.call(bytes, 0, bytes.length).slice(0, -spare(bytes) || undefined);
    return probed(write, expected);
  }
  const toBase64 = modernMethod('toBase64');
  const options = { alphabet: url ? 'base64url' : 'base64', omitPadding: !padded };
  return toBase64 && probed((bytes) => toBase64.call(bytes, options), expected);
}
