// HMAC (RFC 2104), on either back end.

import { checkOptions } from '../../core/arguments.ts';
import type { Bytes, BytesLike } from '../../core/bytes.ts';
import { WARM_STACK } from '../../core/stack.ts';
import { withBytes } from '../../secret/trusted.ts';
import { checkHash, type FixedHashName, isPortableOnly, type LegacyHashName } from '../hashes/names.ts';
import { nobleHash, portableHmac } from '../hashes/noble.ts';
import {
  checkOneCall,
  type Key,
  type LegacyOptions,
  type Message,
  warnIfEmpty,
  withMessage,
} from '../inputs.ts';
import { adopt, either, inPieces, nativeFill, scrubStack, supported } from '../openssl.ts';
import type { NodeCrypto } from '../runtime.ts';
import { type MacOptions, macLength, matches } from './mac.ts';

/** Options of `hmac`. */
export interface HmacOptions extends MacOptions, LegacyOptions {}

/** An HMAC in progress. */
export interface HmacState {
  update(bytes: Uint8Array): void;
  /** The MAC, in a buffer that the caller wipes with `nativeFill`. */
  finish(): Uint8Array;
}

function opensslHmac(crypto: NodeCrypto, name: string, key: Uint8Array): HmacState {
  const engine = crypto.createHmac(name, key);
  return {
    update: (bytes) => supported(name, () => inPieces(bytes, (piece) => engine.update(piece))),
    finish(): Uint8Array {
      const mac = supported(name, () => engine.digest());
      try {
        // Node leaves the MAC on the stack, and BLAKE2 the key XOR each pad.
        scrubStack(WARM_STACK);
        return mac;
      } catch (error) {
        nativeFill.call(mac, 0);
        throw error;
      }
    },
  };
}

/** Starts an HMAC with the hash called `name`, a name that was checked. The state holds the key until it finishes. */
export function startHmac(name: string, key: Uint8Array): HmacState {
  checkOneCall(key, 'the key of HMAC');
  const hash = nobleHash(name);
  const portable = hash && ((): HmacState => portableHmac(hash(), key));
  if (portable && isPortableOnly(name)) return portable();
  return either(name, (crypto) => opensslHmac(crypto, name, key), portable);
}

/** The HMAC of `parts` as one message, in a buffer that the caller wipes with `nativeFill`. */
export function hmacOf(name: string, key: Uint8Array, parts: readonly Uint8Array[]): Uint8Array {
  const state = startHmac(name, key);
  for (const part of parts) state.update(part);
  return state.finish();
}

/**
 * Returns the HMAC (RFC 2104) of `data` in a new array, as long as a digest. The key may have any length, and an empty
 * one gives the warning `HARDBYTES_EMPTY_KEY`. Check a MAC with {@link verifyHmac}.
 *
 * @example
 * ```ts
 * import { hmac } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * console.log(hmac('sha256', key, 'the body').length); // 32
 * ```
 */
export function hmac(
  name: FixedHashName | LegacyHashName,
  key: Key,
  data: Message,
  options?: HmacOptions,
): Bytes {
  const { tagLength, legacy } = checkOptions(options, ['tagLength', 'legacy']);
  const length = macLength(tagLength, checkHash(name, legacy));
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

/**
 * Returns whether `mac` is the HMAC of `data`, and compares in constant time. A MAC of the wrong length gives `false`.
 *
 * @example
 * ```ts
 * import { hmac, verifyHmac } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * const mac = hmac('sha256', key, 'the body');
 * console.log(verifyHmac('sha256', key, 'the body', mac)); // true
 * ```
 */
export function verifyHmac(
  name: FixedHashName | LegacyHashName,
  key: Key,
  data: Message,
  mac: BytesLike,
  options?: HmacOptions,
): boolean {
  return matches(mac, () => hmac(name, key, data, options));
}
