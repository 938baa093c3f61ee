import type { Codec } from '../core/codec.ts';
import { base64Kernel } from '../engine/generated/base64.ts';
import { base64Reader, base64Writer } from '../engine/native-base64.ts';
import { bitGroups } from './block/bit-groups.ts';
import { blockFormat } from './block/format.ts';
import { type BlockMachines, blockMachines } from './block/machine.ts';
import { blockSpec } from './block/spec.ts';
import { codecFamily } from './family.ts';
import {
  type AlphabetOptions,
  type LayoutOptions,
  PADDED,
  type PaddingOptions,
  type Settings,
} from './options.ts';

export interface Base64Options extends LayoutOptions, PaddingOptions, AlphabetOptions {}

const STANDARD = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const URL_SAFE = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

const machines: BlockMachines = /* @__PURE__ */ blockMachines(base64Kernel);

function base64Family(url: boolean, initial: Settings): Codec<Base64Options> {
  const [name, own, other] = url ? ['base64url', URL_SAFE, STANDARD] : ['base64', STANDARD, URL_SAFE];
  return codecFamily(['padding', 'alphabet'], initial, (settings) => {
    const spec =
      settings.alphabet === 'any'
        ? blockSpec(name, [own, other], bitGroups, settings, '=')
        : blockSpec(name, [own], machines, settings, '=');
    return blockFormat(spec, {
      encode: () => base64Writer(url, spec.writesPadding),
      decode: () => (settings.alphabet === 'any' ? undefined : base64Reader(url)),
      // Node 20: the native needs an array off the heap, which the kernel's result is anyway from here on.
      decodeFrom: 1024,
    });
  });
}

/** Base 64 of RFC 4648, padded. */
export const base64: Codec<Base64Options> = /* @__PURE__ */ base64Family(false, PADDED);

/** `base64` without padding. */
export const base64nopad: Codec<Base64Options> = /* @__PURE__ */ base64Family(false, {});

/** Base 64 with the URL-safe alphabet of RFC 4648, padded. */
export const base64url: Codec<Base64Options> = /* @__PURE__ */ base64Family(true, PADDED);

/** `base64url` without padding, as in JSON Web Tokens. */
export const base64urlnopad: Codec<Base64Options> = /* @__PURE__ */ base64Family(true, {});
