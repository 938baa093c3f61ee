import type { Codec } from '../core/codec.ts';
import { base32Kernel } from '../engine/generated/base32.ts';
import { bitGroups } from './block/bit-groups.ts';
import { blockFormat } from './block/format.ts';
import { type BlockMachines, blockMachines } from './block/machine.ts';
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

const twoRuns: BlockMachines = /* @__PURE__ */ blockMachines(base32Kernel);

function base32Family(
  name: string,
  initial: Settings,
  machines: BlockMachines,
  chars: string,
  ...aliases: string[]
): Codec<Base32Options> {
  return codecFamily(['case', 'padding'], initial, (settings) =>
    blockFormat(blockSpec(name, spellings(settings, chars, ...aliases), machines, settings, '=')),
  );
}

/** Base 32 of RFC 4648: upper case, padded. */
export const base32: Codec<Base32Options> = /* @__PURE__ */ base32Family('base32', PADDED, twoRuns, STANDARD);

/** `base32` without padding. */
export const base32nopad: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32',
  {},
  twoRuns,
  STANDARD,
);

/** Base 32 with the extended hex alphabet of RFC 4648, which sorts as the bytes do: upper case, padded. */
export const base32hex: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32hex',
  PADDED,
  twoRuns,
  EXTENDED_HEX,
);

/** `base32hex` without padding. */
export const base32hexnopad: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32hex',
  {},
  twoRuns,
  EXTENDED_HEX,
);

/** Crockford's base 32, unpadded. Writes upper case; reads either, with O as 0, and I and L as 1. */
export const base32crockford: Codec<Base32Options> = /* @__PURE__ */ base32Family(
  'base32crockford',
  { anyCase: true },
  bitGroups,
  CROCKFORD,
  'OI',
  '0L',
);
