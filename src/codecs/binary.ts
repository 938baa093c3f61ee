import type { Codec } from '../core/codec.ts';
import { bitGroups } from './block/bit-groups.ts';
import { blockFormat } from './block/format.ts';
import { blockSpec } from './block/spec.ts';
import { codecFamily } from './family.ts';
import type { LayoutOptions, PrefixOptions } from './options.ts';

export interface BinaryOptions extends LayoutOptions, PrefixOptions {}

/** Eight zeros and ones a byte, the highest bit first. */
export const binary: Codec<BinaryOptions> = /* @__PURE__ */ codecFamily(
  ['prefix', 'requirePrefix'],
  {},
  (settings) => blockFormat(blockSpec('binary', ['01'], bitGroups, settings)),
);
