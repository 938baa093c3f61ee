// The engine's own base64: Node's, or that of ECMAScript 2026.

import { allocatePinned } from '../../core/allocate.ts';
import { checkChoice } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { Codec } from '../../core/codec.ts';
import type { ErrorDetail } from '../../core/errors.ts';
import { base64Kernel } from '../../engine/generated/base64.ts';
import { bitGroupsKernel } from '../../engine/generated/bit-groups.ts';
import { bufferMethod, builtIn, guessEngine, passes } from '../../engine/natives.ts';
import type { Native } from '../../engine/route.ts';
import { isLatin1 } from '../../engine/strings.ts';
import type { Format } from '../define.ts';
import { type CharAt, isAmong, needsOption } from '../errors.ts';
import { codecFamily, diagnoseCodec, type Family } from '../family.ts';
import {
  type LayoutOptions,
  PADDED,
  type PaddingOptions,
  paddingOption,
  type Readers,
  type Settings,
  type SpareBitsOptions,
  spareBitsOption,
} from '../options.ts';
import { blockFormat } from '../power-of-two/driver.ts';
import { groupedSpec } from '../power-of-two/spec.ts';

type Write = (bytes: Uint8Array) => string;

/** Reads text with sound padding after `count` characters, and gives `undefined` unless it is strictly right. */
type Read = (text: string, count: number) => Bytes | undefined;

/** Reads text that should hold `length` bytes. It drops spare bits, and skips some junk, which leaves it short. */
type LooseRead = (text: string, length: number) => Bytes | undefined;

/** Node 26: `base64Slice` is 35 ns faster than `toBase64` for a key, and a quarter slower at 64 KiB. */
const STANDARD_FROM = 512;

/** From here Node keeps the string outside V8's heap, which maps fresh pages for each large one (1 MiB: 0.1 ms, 0.9 ms). */
const STANDARD_BELOW = 774_000;

/** Node pads base64 and leaves base64url bare. */
function writeByBuffer(url: boolean, padded: boolean): Write | undefined {
  const slice = bufferMethod(url ? 'base64urlSlice' : 'base64Slice');
  if (slice === undefined) return undefined;
  const write: Write = (bytes) => slice.call(bytes, 0, bytes.length);
  const padding = (bytes: Uint8Array): number => (3 - (bytes.length % 3)) % 3;
  if (url && padded) return (bytes) => write(bytes) + '='.repeat(padding(bytes));
  if (!url && !padded) return (bytes) => write(bytes).slice(0, -padding(bytes) || undefined);
  return write;
}

function writeByStandard(url: boolean, padded: boolean): Write | undefined {
  const toBase64 = builtIn<(this: Uint8Array, options?: object) => string>(Uint8Array.prototype, 'toBase64');
  // Reading options costs Chromium 156 about 40 ns.
  const options =
    url || !padded ? { alphabet: url ? 'base64url' : 'base64', omitPadding: !padded } : undefined;
  return toBase64 && ((bytes) => toBase64.call(bytes, options));
}

function base64Writer(url: boolean, padded: boolean): Native<Write> | undefined {
  const expected = (url ? '-_8' : '+/8') + (padded ? '=' : '');
  const [first, standard = first] = [writeByBuffer(url, padded), writeByStandard(url, padded)].filter(
    (write) => passes(() => write?.(Uint8Array.of(0xfb, 0xff)) === expected),
  );
  if (first === undefined || standard === undefined) return undefined;
  const either: Write = (bytes) =>
    bytes.length >= STANDARD_FROM && bytes.length < STANDARD_BELOW ? standard(bytes) : first(bytes);
  return { form: first === standard ? first : either };
}

/** Node's reader also takes the other alphabet, and cuts wide characters to their low byte. */
function readByBuffer(url: boolean): LooseRead | undefined {
  const write = bufferMethod('base64Write');
  if (write === undefined) return undefined;
  const [foreign62, foreign63] = url ? '+/' : '-_';
  return (text, length) => {
    if (!isLatin1(text) || text.includes(foreign62) || text.includes(foreign63)) return undefined;
    const bytes = allocatePinned(length);
    const written = write.call(bytes, text, 0, length);
    return written === length ? bytes : bytes.subarray(0, written);
  };
}

function readByStandard(url: boolean): LooseRead | undefined {
  const fromBase64 = builtIn<(text: string, options?: object) => Bytes>(Uint8Array, 'fromBase64');
  const options = url ? { alphabet: 'base64url' } : undefined;
  return fromBase64 && ((text) => passes(() => fromBase64(text, options)) || undefined);
}

/** The last characters whose spare bits are zero, after two and after three characters of a block. */
const CLEAN_ENDS: readonly string[] = ['AQgw', 'AEIMQUYcgkosw048'];

function tightened(read: LooseRead): Read {
  return (text, count) => {
    if (count % 4 > 0 && !CLEAN_ENDS[(count % 4) - 2].includes(text[count - 1])) return undefined;
    const length = Math.floor((count * 3) / 4);
    const bytes = read(text, length);
    if (bytes?.length === length) return bytes;
    bytes?.fill(0);
    return undefined;
  };
}

/** Characters beside the alphabets, in the other one, and past ASCII. The last has `A` as its low byte. */
const JUNK = '\0\n *,.:=@[^`{\x7f\x80\xc1\u0141';

function isStrict(read: Read, url: boolean): boolean {
  const [own, foreign] = url ? ['-_', '+/'] : ['+/', '-_'];
  const refuses = (char: string): boolean => read(`QUJD${char}UJD`, 8) === undefined;
  return read(`${own}8=`, 3)?.join() === '251,255' && [...JUNK, ...foreign].every(refuses);
}

export function base64Reader(url: boolean): Native<Read> | undefined {
  const form = [readByStandard(url), readByBuffer(url)]
    .map((read) => read && tightened(read))
    .find((read) => read && passes(() => isStrict(read, url)));
  // Where the native overtakes the kernel, in characters: Node 20 and 26 pass a string in 35 ns, and Chromium in 500.
  return form && { form, from: guessEngine().nodeLike ? 1024 : 88 };
}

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
