import type { Codec } from '../core/codec.ts';
import { bitGroups } from './block/bit-groups.ts';
import { blockFormat } from './block/format.ts';
import { blockSpec } from './block/spec.ts';
import { codecFamily } from './family.ts';
import {
  type CaseOptions,
  type LayoutOptions,
  PADDED,
  type PaddingOptions,
  type Settings,
  spellings,
} from './options.ts';

export interface Base32Options extends LayoutOptions, CaseOptions, PaddingOptions {}

const STANDARD = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';
const EXTENDED_HEX = '0123456789ABCDEFGHIJKLMNOPQRSTUV';
const CROCKFORD = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

function base32Family(
  name: string,
  initial: Settings,
  chars: string,
  ...aliases: string[]
): Codec<Base32Options> {
  return codecFamily(['case', 'padding'], initial, (settings) =>
    blockFormat(blockSpec(name, spellings(settings, chars, ...aliases), bitGroups, settings, '=')),
  );
}

/** Base 32 of RFC 4648: upper case, padded. */
export const base32: Codec<Base32Options> = /* @__PURE__ */ base32Family('base32', PADDED, STANDARD);

/** `base32` without padding. */
export const base32nopad: Codec<Base32Options> = /* @__PURE__ */ base32Family('base32', {}, STANDARD);

/** Base 32 with the extended hex alphabet of RFC 4648, which sorts as the bytes do: upper case, padded. */
export const base32hex: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32hex',
  PADDED,
  EXTENDED_HEX,
);

/** `base32hex` without padding. */
export const base32hexnopad: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32hex',
  {},
  EXTENDED_HEX,
);

/** Crockford's base 32, unpadded. Writes upper case; reads either, with O as 0, and I and L as 1. */
export const base32crockford: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32crockford',
  { anyCase: true },
  CROCKFORD,
  'OI',
  '0L',
);
