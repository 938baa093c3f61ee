import { checkChoice } from '../core/arguments.ts';
import type { Codec } from '../core/codec.ts';
import type { ErrorDetail } from '../core/errors.ts';
import { base64Kernel } from '../engine/generated/base64.ts';
import { bitGroupsKernel } from '../engine/generated/bit-groups.ts';
import { base64Reader, base64Writer } from '../engine/native-base64.ts';
import { blockFormat } from './block/format.ts';
import type { Format } from './define.ts';
import { type CharAt, isAmong, needsOption } from './diagnose.ts';
import { codecFamily, diagnoseCodec, type Family } from './family.ts';
import { groupedSpec } from './grouped/spec.ts';
import {
  type LayoutOptions,
  PADDED,
  type PaddingOptions,
  paddingOption,
  type Readers,
  type Settings,
  type SpareBitsOptions,
  spareBitsOption,
} from './options.ts';

export interface Base64Options extends LayoutOptions, PaddingOptions, SpareBitsOptions {
  /** `'any'` reads both `+/` and `-_`, and writes as before. */
  alphabet?: 'own' | 'any';
}

const STANDARD = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const URL_SAFE = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

const alphabetOption: Readers = {
  alphabet: (value, name) => ({ anyAlphabet: checkChoice(value, name, ['own', 'any']) === 'any' }),
};

function base64Format(url: boolean, settings: Settings): Format {
  const [name, own, other] = url ? ['base64url', URL_SAFE, STANDARD] : ['base64', STANDARD, URL_SAFE];
  const spec = settings.anyAlphabet
    ? groupedSpec(name, [own, other], bitGroupsKernel, settings, '=')
    : groupedSpec(name, [own], base64Kernel, settings, '=');
  return blockFormat({
    ...spec,
    writer: () => base64Writer(url, settings.writesPadding === true),
    reader: settings.anyAlphabet ? undefined : () => base64Reader(url),
  });
}

function diagnoseBase64(
  charAt: CharAt,
  position: number,
  family: Family,
  format: Format,
): ErrorDetail | undefined {
  const url = family.name === 'base64url';
  const char = charAt(position) ?? 0;
  // Skipping a space that stands for a plus sign would give other bytes.
  if (!url && isAmong(char, ' '))
    return needsOption(
      'holds whitespace, unless a URL turned a plus sign into a space',
      'whitespace',
      'ignore',
    );
  const shared = diagnoseCodec(charAt, position, family, format);
  if (shared) return shared;
  if (isAmong(char, url ? '+/' : '-_')) {
    const other = url ? 'base64' : 'base64url';
    const text = `use ${other}, or with({ alphabet: 'any' })`;
    return { problem: `holds a character of the ${other} alphabet`, advice: { about: 'alphabet', text } };
  }
  return isAmong(char, '.')
    ? { problem: 'holds a dot, as a JSON Web Token does: decode each part alone' }
    : undefined;
}

function base64Family(url: boolean, initial: Settings): Codec<Base64Options> {
  return codecFamily(
    {
      name: url ? 'base64url' : 'base64',
      options: { ...paddingOption, ...spareBitsOption, ...alphabetOption },
      build: (settings) => base64Format(url, settings),
      diagnose: diagnoseBase64,
    },
    initial,
  );
}

/** Base 64 of RFC 4648, padded. */
export const base64: Codec<Base64Options> = /* @__PURE__ */ base64Family(false, PADDED);

/** `base64` without padding. */
export const base64nopad: Codec<Base64Options> = /* @__PURE__ */ base64Family(false, {});

/** Base 64 with the URL-safe alphabet of RFC 4648, padded. */
export const base64url: Codec<Base64Options> = /* @__PURE__ */ base64Family(true, PADDED);

/** `base64url` without padding, as in JSON Web Tokens. */
export const base64urlnopad: Codec<Base64Options> = /* @__PURE__ */ base64Family(true, {});
