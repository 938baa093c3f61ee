import type { Codec } from '../core/codec.ts';
import { base64Kernel } from '../engine/generated/base64.ts';
import { nativeBase64 } from '../engine/native-codecs.ts';
import type { Route } from '../engine/route.ts';
import { bitGroups } from './block/bit-groups.ts';
import { blockFormat } from './block/format.ts';
import { type BlockMachine, blockMachines } from './block/machine.ts';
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

const machines: Route<BlockMachine> = /* @__PURE__ */ blockMachines(base64Kernel);

function base64Family(url: boolean, initial: Settings): Codec<Base64Options> {
  const [name, own, other] = url ? ['base64url', URL_SAFE, STANDARD] : ['base64', STANDARD, URL_SAFE];
  return codecFamily(['padding', 'alphabet'], initial, (settings) => {
    const spec =
      settings.alphabet === 'any'
        ? blockSpec(name, [own, other], bitGroups, settings, '=')
        : blockSpec(name, [own], machines, settings, '=');
    return blockFormat(spec, () => {
      const form = nativeBase64(url, spec.writesPadding);
      return form && { form };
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
