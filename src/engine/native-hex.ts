import { passes } from './buffer.ts';
import { builtIn } from './built-in.ts';
import type { Native } from './route.ts';

/** `Uint8Array.prototype.toHex`, where the engine has it. */
export function hexWriter(): Native<(bytes: Uint8Array) => string> | undefined {
  const toHex = builtIn<(this: Uint8Array) => string>(Uint8Array.prototype, 'toHex');
  if (toHex === undefined || !passes(() => toHex.call(Uint8Array.of(0x0b, 0xf1)) === '0bf1'))
    return undefined;
  return { form: (bytes) => toHex.call(bytes) };
}
