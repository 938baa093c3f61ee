import type { Codec } from '../../core/codec.ts';
import { bigNumberFormat } from '../big-number/format.ts';
import { codecFamily } from '../family.ts';
import { type LayoutOptions, type LimitOptions, limitOption } from '../options.ts';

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

/** Bitcoin's base58. Takes at most 4,096 bytes unless `limit` is raised. */
export const base58: Codec<Base58Options> = /* @__PURE__ */ base58Family('base58', BITCOIN);

/** `base58` with Flickr's alphabet, which puts lower case first. */
export const base58flickr: Codec<Base58Options> = /* @__PURE__ */ base58Family('base58flickr', FLICKR);

/** `base58` with the alphabet of the XRP Ledger. */
export const base58xrp: Codec<Base58Options> = /* @__PURE__ */ base58Family('base58xrp', XRP);
