import type { Codec } from '../../core/codec.ts';
import { bigNumberFormat } from '../big-number/format.ts';
import { codecFamily } from '../family.ts';
import { type LayoutOptions, type LimitOptions, limitOption } from '../options.ts';

/** The options of `with` for `base58`, its other alphabets and `base58check`. */
export interface Base58Options extends LayoutOptions, LimitOptions {}

export const BITCOIN = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz';
const FLICKR = '123456789abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ';
const XRP = 'rpshnaf39wBUDNEGHJKLM4PQRST7VWXYZ2bcdeCg65jkm8oFqi1tuvAxyz';

function base58Family(name: string, chars: string): Codec<Base58Options> {
  return codecFamily(
    {
      name,
      options: limitOption,
      build: (settings) => bigNumberFormat(name, [chars], settings),
    },
    {},
  );
}

/**
 * Bitcoin's base58. It writes the bytes as one number, with a zero digit for each leading zero byte. Its time grows
 * with the square of the length, so it throws `too-long` past its `limit`.
 *
 * @example
 * ```ts
 * import { base58 } from 'hardbytes/codecs';
 *
 * base58.encode(Uint8Array.of(0, 1, 2, 3)); // '1Ldp'
 * ```
 */
export const base58: Codec<Base58Options> = /* @__PURE__ */ base58Family('base58', BITCOIN);

/**
 * `base58` with Flickr's alphabet, which puts lower case first.
 *
 * @example
 * ```ts
 * import { base58flickr } from 'hardbytes/codecs';
 *
 * base58flickr.encode(Uint8Array.of(0, 1, 2, 3)); // '1kCP'
 * ```
 */
export const base58flickr: Codec<Base58Options> = /* @__PURE__ */ base58Family('base58flickr', FLICKR);

/**
 * `base58` with the alphabet of the XRP Ledger.
 *
 * @example
 * ```ts
 * import { base58xrp } from 'hardbytes/codecs';
 *
 * base58xrp.encode(Uint8Array.of(0, 1, 2, 3)); // 'rLdF'
 * ```
 */
export const base58xrp: Codec<Base58Options> = /* @__PURE__ */ base58Family('base58xrp', XRP);
