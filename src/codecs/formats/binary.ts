import type { Codec } from '../../core/codec.ts';
import { bitGroupsKernel } from '../../engine/generated/bit-groups.ts';
import { needsOption, startsWith } from '../errors.ts';
import { codecFamily, diagnoseCodec } from '../family.ts';
import { type LayoutOptions, type PrefixOptions, prefixOption } from '../options.ts';
import { blockFormat } from '../power-of-two/driver.ts';
import { groupedSpec } from '../power-of-two/spec.ts';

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
