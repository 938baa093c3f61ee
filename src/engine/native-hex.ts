// The hex of ECMAScript 2026. Chromium 156 has it in SIMD, and wins wherever the result is off the heap anyway.
// Node 26 has it in plain loops, 4 to 20 times slower than the kernel from 1 KiB.

import type { Bytes } from '../core/bytes.ts';
import { isNodeLike, passes } from './buffer.ts';
import { builtIn } from './built-in.ts';
import type { Native } from './route.ts';

export function hexWriter(): Native<(bytes: Uint8Array) => string> | undefined {
  const toHex = builtIn<(this: Uint8Array) => string>(Uint8Array.prototype, 'toHex');
  if (!toHex || !passes(() => toHex.call(Uint8Array.of(0x0b)) === '0b')) return undefined;
  return { form: (bytes) => toHex.call(bytes), below: isNodeLike() ? 48 : undefined };
}

/** Reads both cases. */
export function hexReader(): Native<(text: string) => Bytes | undefined> | undefined {
  const fromHex = builtIn<(text: string) => Bytes>(Uint8Array, 'fromHex');
  if (!fromHex || isNodeLike() || !passes(() => fromHex('0b')[0] === 0x0b)) return undefined;
  return { form: (text) => passes(() => fromHex(text)) || undefined, from: 130 };
}
