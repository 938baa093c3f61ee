import { checkOptions } from '../core/arguments.ts';
import type { Codec } from '../core/codec.ts';
import { defineCodec, type Format } from './define.ts';
import { withLayout } from './layout.ts';
import { type AnyOptions, applyOptions, type Settings } from './options.ts';

/** What a codec was made from, for the streams and chains that build on it. */
export interface Parts {
  readonly format: Format;
  readonly settings: Settings;
  /** `format` with the layout of `settings`. */
  readonly laidOut: Format;
}

export const partsOf: WeakMap<object, Parts> = /* @__PURE__ */ new WeakMap();

/**
 * A codec whose `with` takes the layout options and those in `known`, and makes its relatives through `build`.
 */
export function codecFamily<Options extends AnyOptions>(
  known: readonly (keyof AnyOptions)[],
  settings: Settings,
  build: (settings: Settings) => Format,
): Codec<Options> {
  const format = build(settings);
  const laidOut = withLayout(format, settings);
  const codec = defineCodec<Options>(laidOut, (options) => {
    const checked = checkOptions<AnyOptions>(options, [...known, 'whitespace', 'wrap', 'lineEnding']);
    return codecFamily(known, applyOptions(settings, checked), build);
  });
  partsOf.set(codec, { format, settings, laidOut });
  return codec;
}
