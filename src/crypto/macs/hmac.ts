import { createHmac } from 'node:crypto';
import { checkOptions } from '../../core/arguments.ts';
import type { Bytes, BytesLike } from '../../core/bytes.ts';
import { WARM_STACK } from '../../core/stack.ts';
import { withBytes } from '../../secret/trusted.ts';
import { digestLength, type FixedHashName } from '../hashes/names.ts';
import { checkOneCall, type Key, type Message, warnIfEmpty, withMessage } from '../inputs.ts';
import { adopt, inPieces, nativeFill, scrubStack, supported } from '../openssl.ts';
import { type MacOptions, macLength, matches } from './mac.ts';

/** The HMAC of `parts` as one message, in a buffer of Node's. */
export function hmacOf(name: FixedHashName, key: Uint8Array, parts: readonly Uint8Array[]): Uint8Array {
  checkOneCall(key, 'the key of HMAC');
  const mac = supported(name, () => {
    const engine = createHmac(name, key);
    for (const part of parts) inPieces(part, (piece) => engine.update(piece));
    return engine.digest();
  });
  try {
    // Node leaves the MAC on the stack, and BLAKE2 the key XOR each pad.
    scrubStack(WARM_STACK);
    return mac;
  } catch (error) {
    nativeFill.call(mac, 0);
    throw error;
  }
}

/** HMAC (RFC 2104) of `data`, of any length, in a new array. */
export function hmac(name: FixedHashName, key: Key, data: Message, options?: MacOptions): Bytes {
  const length = macLength(checkOptions(options, ['tagLength']).tagLength, digestLength(name));
  return withBytes(key, 'key', 'hmac', (keyView) =>
    withMessage(data, 'data', 'hmac', (view) => {
      const mac = hmacOf(name, warnIfEmpty(keyView), [view]);
      try {
        return adopt(mac, length);
      } catch (error) {
        nativeFill.call(mac, 0);
        throw error;
      }
    }),
  );
}

/** Whether `mac` is the HMAC of `data`, in constant time. A wrong length gives `false`. */
export function verifyHmac(
  name: FixedHashName,
  key: Key,
  data: Message,
  mac: BytesLike,
  options?: MacOptions,
): boolean {
  return matches(mac, () => hmac(name, key, data, options));
}
