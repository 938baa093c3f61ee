import type { Codec } from '../../core/codec.ts';
import { base32Kernel } from '../../engine/generated/base32.ts';
import { bitGroupsKernel } from '../../engine/generated/bit-groups.ts';
import { spellings } from '../alphabet.ts';
import type { Format } from '../define.ts';
import { codecFamily } from '../family.ts';
import {
  type CaseOptions,
  caseOption,
  type LayoutOptions,
  PADDED,
  type PaddingOptions,
  paddingOption,
  type Settings,
  type SpareBitsOptions,
  spareBitsOption,
} from '../options.ts';
import { drivenFormat } from '../power-of-two/driver.ts';
import { type AlphabetKernel, alphabetSpec } from '../power-of-two/spec.ts';

/** The options of `with` for the base32 codecs. */
export interface Base32Options extends LayoutOptions, CaseOptions, PaddingOptions, SpareBitsOptions {}

const STANDARD = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';
const EXTENDED_HEX = '0123456789ABCDEFGHIJKLMNOPQRSTUV';
const CROCKFORD = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

function base32Family(
  name: string,
  initial: Settings,
  kernel: AlphabetKernel,
  chars: string,
  ...aliases: string[]
): Codec<Base32Options> {
  const options = { ...caseOption, ...paddingOption, ...spareBitsOption };
  const build = (settings: Settings): Format =>
    drivenFormat(alphabetSpec(name, spellings(settings, chars, ...aliases), kernel, settings, '='));
  return codecFamily({ name, options, build }, initial);
}

/**
 * Base 32 of RFC 4648, in upper case and padded.
 *
 * @example
 * ```ts
 * import { base32 } from 'hardbytes/codecs';
 *
 * base32.encode(Uint8Array.of(0xfb, 0xff)); // '7P7Q===='
 * base32.with({ case: 'any', padding: 'optional' }).decode('7p7q'); // Uint8Array [0xfb, 0xff]
 * ```
 */
export const base32: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32',
  PADDED,
  () => base32Kernel,
  STANDARD,
);

/**
 * `base32` without padding.
 *
 * @example
 * ```ts
 * import { base32nopad } from 'hardbytes/codecs';
 *
 * base32nopad.encode(Uint8Array.of(0xfb, 0xff)); // '7P7Q'
 * ```
 */
export const base32nopad: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32',
  {},
  () => base32Kernel,
  STANDARD,
);

/**
 * Base 32 with the extended hex alphabet of RFC 4648, which sorts as the bytes do. It is upper case and padded.
 *
 * @example
 * ```ts
 * import { base32hex } from 'hardbytes/codecs';
 *
 * base32hex.encode(Uint8Array.of(0xfb, 0xff)); // 'VFVG===='
 * ```
 */
export const base32hex: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32hex',
  PADDED,
  () => base32Kernel,
  EXTENDED_HEX,
);

/**
 * `base32hex` without padding.
 *
 * @example
 * ```ts
 * import { base32hexnopad } from 'hardbytes/codecs';
 *
 * base32hexnopad.encode(Uint8Array.of(0xfb, 0xff)); // 'VFVG'
 * ```
 */
export const base32hexnopad: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32hex',
  {},
  () => base32Kernel,
  EXTENDED_HEX,
);

/**
 * Crockford's base 32, without padding. It writes upper case and reads either, with O as 0, and I and L as 1.
 *
 * @example
 * ```ts
 * import { base32crockford } from 'hardbytes/codecs';
 *
 * base32crockford.encode(Uint8Array.of(0xfb, 0xff)); // 'ZFZG'
 * base32crockford.decode('lO'); // Uint8Array [0x08]
 * ```
 */
export const base32crockford: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32crockford',
  { anyCase: true },
  () => bitGroupsKernel,
  CROCKFORD,
  'OI',
  '0L',
);
