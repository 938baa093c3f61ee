// Makes codecs that differ only in their settings, and gives each its `with` and the diagnosis of its errors.

import { checkOptions } from '../core/arguments.ts';
import type { Codec } from '../core/codec.ts';
import { detailedError, type ErrorDetail, HardbytesError } from '../core/errors.ts';
import { within } from '../core/masks.ts';
import { once } from '../core/once.ts';
import { defineCodec, type Explain, type Format } from './define.ts';
import { CASE_BIT, type CharAt, COLON, diagnose, diagnoseLabel, needsOption } from './errors.ts';
import { withLayout } from './layout.ts';
import { layoutOptions, type Readers, type Settings } from './options.ts';

/** The codecs that differ only in their settings. */
export interface Family {
  /** As messages spell it. It tells the library's own families apart. */
  readonly name: string;
  /** What `createCodec` was given, for a family that it made. */
  readonly alphabet?: string;
  /** The options that `with` takes beside those of layout. */
  readonly options: Readers;
  readonly build: (settings: Settings) => Format;
  /** The cause of a refusal, where the family knows more than the `shared` one. */
  readonly diagnose?: (
    charAt: CharAt,
    position: number,
    shared: ErrorDetail | undefined,
    format: Format,
  ) => ErrorDetail | undefined;
}

/** What a codec was made from, for the streams, chains and threads that build on it. */
export interface Parts {
  /** A chain has none. */
  readonly family?: Family;
  readonly settings: Settings;
  /** Without the layout that `settings` ask for. It is built at the first call. */
  readonly format: () => Format;
  readonly explain: Explain;
}

export const partsOf: WeakMap<object, Parts> = /* @__PURE__ */ new WeakMap();

/** `diagnose`, and then the causes that depend on the alphabet. */
function diagnoseShared(
  charAt: CharAt,
  position: number,
  { options }: Family,
  { reads }: Format,
): ErrorDetail | undefined {
  const cause = diagnose(charAt, position) ?? (reads?.(COLON) ? undefined : diagnoseLabel(charAt, position));
  if (cause) return cause;
  const char = charAt(position) ?? 0;
  const isLetter = within(char | CASE_BIT, 0x61, 0x7a) !== 0;
  return 'case' in options && isLetter && reads?.(char ^ CASE_BIT)
    ? needsOption('holds the wrong case', 'case', 'any')
    : undefined;
}

/** `error` again, with its cause named if it is about a character. */
function explained(error: unknown, charAt: CharAt, family: Family, format: () => Format): unknown {
  if (
    !(error instanceof HardbytesError) ||
    error.code !== 'invalid-character' ||
    error.position === undefined
  )
    return error;
  const shared = diagnoseShared(charAt, error.position, family, format());
  const cause = family.diagnose ? family.diagnose(charAt, error.position, shared, format()) : shared;
  if (!cause) return error;
  return detailedError(
    error.code,
    { ...cause, problem: `the ${family.name} text ${cause.problem}` },
    error.position,
  );
}

/** `settings` with the changes that `options` ask for. */
function changed(family: Family, settings: Settings, options: object): Settings {
  const readers = { ...family.options, ...layoutOptions };
  const given = checkOptions(options as Record<string, unknown>, Object.keys(readers));
  const next = { ...settings };
  // Each option is read once and by name, so that an inherited one or a getter of a class counts too.
  for (const [name, read] of Object.entries(readers)) {
    const value = given[name];
    if (value !== undefined) Object.assign(next, read(value, name));
  }
  return next;
}

/** The codec of `family` that has these settings. */
export function codecFamily<Options extends object>(family: Family, settings: Settings): Codec<Options> {
  const format = once(() => family.build(settings));
  const explain: Explain = (error, charAt) => explained(error, charAt, family, format);
  const codec = defineCodec<Options>(
    () => withLayout(format(), settings),
    (options) => codecFamily(family, changed(family, settings, options)),
    explain,
  );
  partsOf.set(codec, { family, settings, format, explain });
  return codec;
}
