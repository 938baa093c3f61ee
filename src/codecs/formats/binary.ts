import type { Codec } from '../../core/codec.ts';
import { bitGroupsKernel } from '../../engine/generated/bit-groups.ts';
import { needsOption, startsWith } from '../errors.ts';
import { codecFamily } from '../family.ts';
import { type LayoutOptions, type PrefixOptions, prefixOption } from '../options.ts';
import { drivenFormat } from '../power-of-two/driver.ts';
import { alphabetSpec } from '../power-of-two/spec.ts';

/** The options of `with` for `binary`. */
export interface BinaryOptions extends LayoutOptions, PrefixOptions<'0b'> {}

/**
 * Binary digits, eight for each byte, with the highest bit first.
 *
 * @example
 * ```ts
 * import { binary } from 'hardbytes/codecs';
 *
 * binary.encode(Uint8Array.of(5)); // '00000101'
 * ```
 */
export const binary: Codec<BinaryOptions> = /* @__PURE__ */ codecFamily(
  {
    name: 'binary',
    options: /* @__PURE__ */ prefixOption('0b'),
    build: (settings) => drivenFormat(alphabetSpec('binary', ['01'], () => bitGroupsKernel, settings)),
    diagnose: (charAt, position, shared) =>
      position === 1 && startsWith(charAt, '0b') ? needsOption('holds 0b', 'prefix', '0b') : shared,
  },
  {},
);
