import { checkOptions } from '../core/arguments.ts';
import type { Codec } from '../core/codec.ts';
import { defineCodec, type Format } from './define.ts';
import { withLayout } from './layout.ts';
import { layoutOptions, type Readers, type Settings } from './options.ts';

/** What a codec was made from, for the streams and chains that build on it. */
export interface Parts {
  readonly format: Format;
  readonly settings: Settings;
}

export const partsOf: WeakMap<object, Parts> = /* @__PURE__ */ new WeakMap();

/** A codec whose `with` takes the layout options and those in `own`, and makes its relatives through `build`. */
export function codecFamily<Options extends object>(
  own: Readers,
  settings: Settings,
  build: (settings: Settings) => Format,
): Codec<Options> {
  const format = build(settings);
  const codec = defineCodec<Options>(withLayout(format, settings), (options) => {
    const readers = { ...own, ...layoutOptions };
    const next = { ...settings };
    for (const [name, value] of Object.entries(
      checkOptions(options as Record<string, unknown>, Object.keys(readers)),
    )) {
      if (value !== undefined) Object.assign(next, readers[name](value, name));
    }
    return codecFamily(own, next, build);
  });
  partsOf.set(codec, { format, settings });
  return codec;
}
