import type { Codec } from '../../core/codec.ts';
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
  type Settings,
} from '../options.ts';

/** The options of `with` for `base36`. */
export interface Base36Options extends LayoutOptions, CaseOptions, LimitOptions {}

function base36Family(): Codec<Base36Options> {
  const build = (settings: Settings): Format =>
    bigNumberFormat('base36', spellings(settings, '0123456789abcdefghijklmnopqrstuvwxyz'), settings);
  return codecFamily({ name: 'base36', options: { ...caseOption, ...limitOption }, build }, {});
}

/**
 * Base 36 in lower case, as in multibase. It works as `base58` does, and has the same `limit`.
 *
 * @example
 * ```ts
 * import { base36 } from 'hardbytes/codecs';
 *
 * base36.encode(Uint8Array.of(0xfb, 0xff)); // '1drz'
 * ```
 */
export const base36: Codec<Base36Options> = /* @__PURE__ */ base36Family();
