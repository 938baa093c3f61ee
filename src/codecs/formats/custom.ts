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
 * `case` needs an alphabet with no letter in both cases, `padding` a `pad`, `spareBits` a radix that is a power of two,
 * and `limit` one that is not.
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
 * A codec for `alphabet`: 2 to 94 different printable ASCII characters, in the order of their values.
 * A length that is a power of two groups bits as RFC 4648 does, and `pad` names a character to fill the last block.
 * Any other length writes one number as base58 does. Throws `invalid-argument`.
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
      ? drivenFormat(alphabetSpec(NAME, spellings(settings, alphabet), bitGroupsKernel, settings, pad))
      : bigNumberFormat(NAME, spellings(settings, alphabet), settings);
  return codecFamily({ name: NAME, alphabet, options: known, build }, pad === undefined ? {} : PADDED);
}
