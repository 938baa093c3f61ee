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

export interface Base36Options extends LayoutOptions, CaseOptions, LimitOptions {}

function base36Family(): Codec<Base36Options> {
  const build = (settings: Settings): Format =>
    bigNumberFormat('base36', spellings(settings, '0123456789abcdefghijklmnopqrstuvwxyz'), settings);
  return codecFamily({ name: 'base36', options: { ...caseOption, ...limitOption }, build }, {});
}

/** Base 36 in lower case, as in multibase. Takes at most 4,096 bytes unless `limit` is raised. */
export const base36: Codec<Base36Options> = /* @__PURE__ */ base36Family();
