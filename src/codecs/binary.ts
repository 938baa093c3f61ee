import type { Codec } from '../core/codec.ts';
import { bitGroupsKernel } from '../engine/generated/bit-groups.ts';
import { blockFormat } from './block/format.ts';
import { needsOption, startsWith } from './diagnose.ts';
import { codecFamily, diagnoseCodec } from './family.ts';
import { groupedSpec } from './grouped/spec.ts';
import { type LayoutOptions, type PrefixOptions, prefixOption } from './options.ts';

export interface BinaryOptions extends LayoutOptions, PrefixOptions<'0b'> {}

/** Eight zeros and ones a byte, the highest bit first. */
export const binary: Codec<BinaryOptions> = /* @__PURE__ */ codecFamily(
  {
    name: 'binary',
    options: /* @__PURE__ */ prefixOption('0b'),
    build: (settings) => blockFormat(groupedSpec('binary', ['01'], bitGroupsKernel, settings)),
    diagnose: (charAt, position, family, format) =>
      position === 1 && startsWith(charAt, '0b')
        ? needsOption('holds 0b', 'prefix', '0b')
        : diagnoseCodec(charAt, position, family, format),
  },
  {},
);
