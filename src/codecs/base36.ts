import type { Codec } from '../core/codec.ts';
import { codecFamily } from './family.ts';
import { type CaseOptions, type LayoutOptions, type LimitOptions, spellings } from './options.ts';
import { positionalFormat } from './positional/format.ts';

export interface Base36Options extends LayoutOptions, CaseOptions, LimitOptions {}

/** Base 36 in lower case, as in multibase. Takes at most 4,096 bytes unless `limit` is raised. */
export const base36: Codec<Base36Options> = /* @__PURE__ */ codecFamily(['case', 'limit'], {}, (settings) =>
  positionalFormat('base36', spellings(settings, '0123456789abcdefghijklmnopqrstuvwxyz'), settings),
);
