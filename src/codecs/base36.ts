import type { Codec } from '../core/codec.ts';
import { spellings } from './alphabet.ts';
import { codecFamily } from './family.ts';
import {
  type CaseOptions,
  caseOption,
  type LayoutOptions,
  type LimitOptions,
  limitOption,
} from './options.ts';
import { positionalFormat } from './positional/format.ts';

export interface Base36Options extends LayoutOptions, CaseOptions, LimitOptions {}

function base36Family(): Codec<Base36Options> {
  return codecFamily({ ...caseOption, ...limitOption }, {}, (settings) =>
    positionalFormat('base36', spellings(settings, '0123456789abcdefghijklmnopqrstuvwxyz'), settings),
  );
}

/** Base 36 in lower case, as in multibase. Takes at most 4,096 bytes unless `limit` is raised. */
export const base36: Codec<Base36Options> = /* @__PURE__ */ base36Family();
