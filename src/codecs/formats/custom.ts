import { checkOptions, checkString, invalidArgument } from '../../core/arguments.ts';
import type { Codec } from '../../core/codec.ts';
import { bitGroupsKernel } from '../../engine/generated/bit-groups.ts';
import { spellings } from '../alphabet.ts';
import { bigNumberFormat } from '../big-number/format.ts';
import type { Format } from '../define.ts';
import { codecFamily } from '../family.ts';
import {
  type CaseOptions,
  caseOption,
  type LayoutOptions,
  type LimitOptions,
  limitOption,
  PADDED,
  type PaddingOptions,
  paddingOption,
  type Settings,
  type SpareBitsOptions,
  spareBitsOption,
} from '../options.ts';
import { drivenFormat } from '../power-of-two/driver.ts';
import { alphabetSpec } from '../power-of-two/spec.ts';

/**
 * The options of `with` for a codec from {@link createCodec}. `case` needs an alphabet that has no letter in both
 * cases, and `padding` needs a `pad`. `spareBits` needs a radix that is a power of two, and `limit` needs one that is
 * not.
 */
export interface CustomOptions
  extends LayoutOptions,
    CaseOptions,
    PaddingOptions,
    SpareBitsOptions,
    LimitOptions {}

const NAME = 'encoded';

function isDistinct(chars: string): boolean {
  return new Set(chars).size === chars.length;
}

/**
 * Makes a codec for `alphabet`, which is 2 to 94 different printable ASCII characters in the order of their values. If
 * its length is a power of two, the codec groups bits as RFC 4648 does, and `pad` may name a character to fill the
 * last block. With any other length it writes one number, as `base58` does. Both kinds run on the SIMD kernels. Throws
 * `invalid-argument`.
 *
 * @example
 * ```ts
 * import { createCodec } from 'hardbytes/codecs';
 *
 * const dna = createCodec('ACGT');
 * dna.encode(Uint8Array.of(0x1b)); // 'ACGT'
 *
 * const decimal = createCodec('0123456789');
 * decimal.encode(Uint8Array.of(1, 0)); // '256'
 * ```
 */
export function createCodec(alphabet: string, options?: { pad?: string }): Codec<CustomOptions> {
  const { pad } = checkOptions(options, ['pad']);
  const radix = checkString(alphabet, 'alphabet').length;
  if (!/^[!-~]{2,94}$/.test(alphabet) || !isDistinct(alphabet)) {
    throw invalidArgument('alphabet must be 2 to 94 different printable ASCII characters');
  }
  const groupsBits = (radix & (radix - 1)) === 0;
  if (pad !== undefined) {
    if (!groupsBits) throw invalidArgument('pad needs an alphabet whose length is a power of two');
    if (!/^[!-~]$/.test(checkString(pad, 'pad')) || alphabet.includes(pad)) {
      throw invalidArgument('pad must be one printable ASCII character outside the alphabet');
    }
  }

  const known = {
    ...(isDistinct((alphabet + (pad ?? '')).toLowerCase()) && caseOption),
    ...(pad !== undefined && paddingOption),
    ...(groupsBits ? spareBitsOption : limitOption),
  };
  const build = (settings: Settings): Format =>
    groupsBits
      ? drivenFormat(alphabetSpec(NAME, spellings(settings, alphabet), () => bitGroupsKernel, settings, pad))
      : bigNumberFormat(NAME, spellings(settings, alphabet), settings);
  return codecFamily({ name: NAME, alphabet, options: known, build }, pad === undefined ? {} : PADDED);
}
