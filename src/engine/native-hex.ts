// The engine's own hex. Chromium 156 has it in SIMD, and wins wherever the result is off the heap anyway.
// Node 20 and 26 have plain loops, which win only in writing a key, where the kernel's copies cost more.

import type { Bytes } from '../core/bytes.ts';
import { bufferMethod, isNodeLike, passes } from './buffer.ts';
import { builtIn } from './built-in.ts';
import type { Native } from './route.ts';

type Write = (bytes: Uint8Array) => string;

export function hexWriter(): Native<Write> | undefined {
  const slice = bufferMethod('hexSlice');
  const toHex = builtIn<(this: Uint8Array) => string>(Uint8Array.prototype, 'toHex');
  const form: Write | undefined = slice
    ? (bytes) => slice.call(bytes, 0, bytes.length)
    : toHex && ((bytes) => toHex.call(bytes));
  return form && passes(() => form(Uint8Array.of(0x0b)) === '0b') ? { form, below: slice && 48 } : undefined;
}

/** Reads both cases. */
export function hexReader(): Native<(text: string) => Bytes | undefined> | undefined {
  const fromHex = builtIn<(text: string) => Bytes>(Uint8Array, 'fromHex');
  if (!fromHex || isNodeLike() || !passes(() => fromHex('0b')[0] === 0x0b)) return undefined;
  return { form: (text) => passes(() => fromHex(text)) || undefined, from: 130 };
}
