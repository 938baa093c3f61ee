// Codecs by name, set up from the command line. Each family is loaded when it is named.

import { invalidArgument } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import type { Codec } from '../../core/codec.ts';
import type { Arguments, Options } from '../arguments.ts';
import { type Label, refuseWifOptions, WIF_OPTIONS, wifLabel } from './label.ts';

type AnyCodec = Codec<object>;

const FAMILIES: readonly (readonly [string, () => Promise<Record<string, unknown>>])[] = [
  ['hex base16', () => import('../../codecs/formats/hex.ts')],
  [
    'base32 base32nopad base32hex base32hexnopad base32crockford',
    () => import('../../codecs/formats/base32.ts'),
  ],
  ['base36', () => import('../../codecs/formats/base36.ts')],
  ['base58 base58flickr base58xrp', () => import('../../codecs/formats/base58.ts')],
  ['base58check', () => import('../../codecs/formats/base58check.ts')],
  ['base58xmr', () => import('../../codecs/formats/base58xmr.ts')],
  ['base64 base64nopad base64url base64urlnopad', () => import('../../codecs/formats/base64.ts')],
  ['binary', () => import('../../codecs/formats/binary.ts')],
];

/** The codecs that need no prefix or version. */
export const PLAIN_CODECS: readonly string[] = FAMILIES.flatMap(([names]) => names.split(' '));
export const CODEC_LIST: string = [...PLAIN_CODECS, 'bech32', 'bech32m', 'wif', 'bip39'].join(', ');

export const LAYOUT_OPTIONS = {
  prefix: { short: 'p', value: 'TEXT', help: 'the bech32 prefix, or a hex prefix such as 0x' },
  wrap: { short: 'w', value: 'N', help: 'break lines after N characters; coreutils uses 76' },
  case: { value: 'CASE', help: 'write in upper or lower case' },
  limit: { value: 'N', help: 'allow N bytes in base58/36, N characters in bech32' },
  ...WIF_OPTIONS,
} satisfies Options;

export function isBech32(name: string): name is 'bech32' | 'bech32m' {
  return name === 'bech32' || name === 'bech32m';
}

/** Whether the codec called `name` is made for keys, and not for data of any kind. */
export function isKeyCodec(name: string | undefined): boolean {
  return ['wif', 'bip39', 'bech32', 'bech32m', 'base58check'].includes(name ?? '');
}

export async function plainCodec(name: string): Promise<AnyCodec> {
  if (name === 'bip39') return (await import('../../bip39/codec.ts')).bip39 as AnyCodec;
  const family = FAMILIES.find(([names]) => names.split(' ').includes(name));
  if (family === undefined) throw invalidArgument(`the codec must be one of: ${CODEC_LIST}`);
  return (await family[1]())[name] as AnyCodec;
}

/** `codec` with each of `options` that it has. */
export function withAny(codec: AnyCodec, options: Record<string, unknown>): AnyCodec {
  return Object.entries(options).reduce((current, [option, value]) => {
    const next = attempt(() => current.with({ [option]: value }));
    return next.ok ? next.value : current;
  }, codec);
}

export async function bech32Maker(name: 'bech32' | 'bech32m'): Promise<(prefix: string) => AnyCodec> {
  const format = (await import('../../bech32/formats/bech32.ts'))[name];
  return (prefix) => {
    const made = attempt(() => format.codec(prefix.toLowerCase()));
    if (!made.ok) throw invalidArgument('--prefix must be 1 to 83 printable ASCII characters');
    return made.value;
  };
}

/** The label that `name` is written under, for bytes that were read under `source`. */
export function targetLabel(
  name: string,
  args: Arguments,
  prefix: string | undefined,
  source: Label | undefined,
): Label | undefined {
  if (name === 'wif') return wifLabel(args, source);
  if (!isBech32(name)) return name === 'bip39' ? { format: name } : undefined;
  if (prefix === undefined) throw invalidArgument(`${name} needs --prefix, such as --prefix npub`);
  return { format: name, prefix };
}

async function bareCodec(name: string, label: Label | undefined): Promise<AnyCodec> {
  if (label?.format === 'wif') {
    const { version, compressed } = label;
    return (await import('../../codecs/formats/wif.ts')).wif.codec({ version, compressed });
  }
  if (label === undefined || !('prefix' in label)) return plainCodec(name);
  return (await bech32Maker(label.format))(label.prefix);
}

/** The codec that writes `name` as the layout options ask. Throws `invalid-argument` for one that it lacks. */
export async function writingCodec(
  name: string,
  args: Arguments,
  prefix: string | undefined,
  source?: Label,
): Promise<Codec> {
  if (name !== 'wif') refuseWifOptions(args);
  // An age key is written in capitals, and its prefix is given so.
  const capitals = isBech32(name) && prefix !== prefix?.toLowerCase() && prefix === prefix?.toUpperCase();
  const layout = {
    prefix: isBech32(name) ? undefined : prefix,
    wrap: args.integer('wrap', 0) || undefined,
    case: args.choice('case', ['upper', 'lower']) ?? (capitals ? 'upper' : undefined),
  };
  let codec = withAny(await bareCodec(name, targetLabel(name, args, prefix, source)), {
    limit: args.integer('limit', 1),
  });
  for (const [option, value] of Object.entries(layout)) {
    if (value === undefined) continue;
    const next = attempt(() => codec.with({ [option]: value }));
    if (!next.ok) throw invalidArgument(`${name} cannot be written with this --${option}`);
    codec = next.value;
  }
  return codec;
}
