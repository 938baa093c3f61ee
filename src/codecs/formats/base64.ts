// Base64 in its two alphabets. Strings may go to the engine's own base64, Node's or that of ECMAScript 2026, once it has been
// made strict and a probe has shown it right.

import { checkChoice } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { Codec } from '../../core/codec.ts';
import type { ErrorDetail } from '../../core/errors.ts';
import { equalTo } from '../../core/masks.ts';
import { bufferReader, bufferWriter } from '../../engine/buffer-codecs.ts';
import { base64Kernel } from '../../engine/generated/base64.ts';
import { bitGroupsKernel } from '../../engine/generated/bit-groups.ts';
import { bufferMethod, builtIn, guessEngine, passes } from '../../engine/natives.ts';
import type { Native } from '../../engine/route.ts';
import type { Convert, Format } from '../define.ts';
import { isAmong, needsOption } from '../errors.ts';
import { codecFamily } from '../family.ts';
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
import { drivenFormat, type ReadString } from '../power-of-two/driver.ts';
import { alphabetSpec } from '../power-of-two/spec.ts';

type Write = (bytes: Uint8Array) => string;

/** Reads text that should hold `length` bytes. It drops spare bits, and may skip junk, which leaves it short. */
type LooseRead = (text: string, length: number) => Bytes | undefined;

/** Node 26: `base64Slice` is 35 ns faster than `toBase64` for a key, and a quarter slower at 64 KiB. */
const STANDARD_FROM = 512;

/** Node pads base64 and leaves base64url bare. */
function writeByBuffer(url: boolean, padded: boolean): Write | undefined {
  const slice = bufferMethod(url ? 'base64urlSlice' : 'base64Slice');
  if (slice === undefined) return undefined;
  const write = bufferWriter((bytes, length) => slice.call(bytes, 0, length));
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
  const either: Write = (bytes) => (bytes.length >= STANDARD_FROM ? standard(bytes) : first(bytes));
  return { form: first === standard ? first : either };
}

/** Node's reader also takes the other alphabet. */
function readByBuffer(url: boolean): LooseRead | undefined {
  const read = bufferReader('base64Write');
  const [foreign62, foreign63] = url ? '+/' : '-_';
  return (
    read &&
    ((text, length) =>
      text.includes(foreign62) || text.includes(foreign63) ? undefined : read(text, length))
  );
}

function readByStandard(url: boolean): LooseRead | undefined {
  const fromBase64 = builtIn<(text: string, options?: object) => Bytes>(Uint8Array, 'fromBase64');
  const options = url ? { alphabet: 'base64url' } : undefined;
  return fromBase64 && ((text) => passes(() => fromBase64(text, options)) || undefined);
}

/** The last characters whose spare bits are zero, after two and after three characters of a block. */
const CLEAN_ENDS: readonly string[] = ['AQgw', 'AEIMQUYcgkosw048'];

function tightened(read: LooseRead): ReadString {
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

function isStrict(read: ReadString, url: boolean): boolean {
  const [own, foreign] = url ? ['-_', '+/'] : ['+/', '-_'];
  const refuses = (char: string): boolean => read(`QUJD${char}UJD`, 8) === undefined;
  return read(`${own}8=`, 3)?.join() === '251,255' && [...JUNK, ...foreign].every(refuses);
}

export function base64Reader(url: boolean): Native<ReadString> | undefined {
  const form = [readByStandard(url), readByBuffer(url)]
    .map((read) => read && tightened(read))
    .find((read) => read && passes(() => isStrict(read, url)));
  // Where the native overtakes the kernel, in characters: Node 20 and 26 pass a string in 35 ns, and Chromium in 500.
  const sizes = guessEngine().nodeLike
    ? { from: 1024, withoutKernelFrom: 0 }
    : { from: 88, withoutKernelFrom: 88 };
  return form && { form, ...sizes };
}

/** The options of `with` for the base64 codecs. */
export interface Base64Options extends LayoutOptions, PaddingOptions, SpareBitsOptions {
  /**
   * Which characters are read for the values 62 and 63. Writing stays the same.
   *
   * - `'own'`, the default, reads only those that the codec writes.
   * - `'either'` reads text with `+/` or with `-_`. The first character that mixes them is `invalid-character`. The
   *   worker threads of `hardbytes/parallel` refuse this value.
   * - `'any'` also reads text that mixes them, as `Buffer` does, so one value has many spellings.
   */
  alphabet?: 'own' | 'either' | 'any';
}

const STANDARD = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const URL_SAFE = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

const alphabetOption: Readers = {
  alphabet: (value, name) => ({ alphabet: checkChoice(value, name, ['own', 'either', 'any']) }),
};

const PLUS = 0x2b;
const SLASH = 0x2f;
const DASH = 0x2d;
const UNDERSCORE = 0x5f;

const SEEN_STANDARD = 1;
const SEEN_URL_SAFE = 2;

/** The alphabet that `char` alone belongs to, or 0, with no branch. */
function alphabetOf(char: number): number {
  const standard = equalTo(char, PLUS) | equalTo(char, SLASH);
  const urlSafe = equalTo(char, DASH) | equalTo(char, UNDERSCORE);
  return (standard & SEEN_STANDARD) | (urlSafe & SEEN_URL_SAFE);
}

/**
 * Reads either alphabet. From bytes it does not choose one first, which would show whether a key holds one of the four
 * characters. It reads both, and only text that mixes them goes to the alphabet that came first, to be refused there.
 */
function eitherFormat(url: boolean, settings: Settings): Format {
  const name = nameOf(url);
  const both = base64Format(url, { ...settings, alphabet: 'any' });
  const standard = base64Format(false, { ...settings, alphabet: 'own' }, name);
  const urlSafe = base64Format(true, { ...settings, alphabet: 'own' }, name);

  function startDecoding(): Convert {
    let before = 0;
    return (text, out) => {
      let seen = before;
      for (let i = 0; i < text.length; i++) seen |= alphabetOf(text[i]);
      if (seen === (SEEN_STANDARD | SEEN_URL_SAFE)) {
        const first = before || alphabetOf(text[text.findIndex((char) => alphabetOf(char) !== 0)]);
        return (first === SEEN_STANDARD ? standard : urlSafe).decodeInto(text, out);
      }
      before = seen;
      return both.decodeInto(text, out);
    };
  }

  return {
    ...both,
    startDecoding,
    decodeInto: (text, out) => startDecoding()(text, out),
    decodeString: (text) =>
      (text.includes('-') || text.includes('_') ? urlSafe : standard).decodeString?.(text),
  };
}

function nameOf(url: boolean): string {
  return url ? 'base64url' : 'base64';
}

function base64Format(url: boolean, settings: Settings, name: string = nameOf(url)): Format {
  if (settings.alphabet === 'either') return eitherFormat(url, settings);
  const [own, other] = url ? [URL_SAFE, STANDARD] : [STANDARD, URL_SAFE];
  const readsBoth = settings.alphabet === 'any';
  const spec = readsBoth
    ? alphabetSpec(name, [own, other], () => bitGroupsKernel, settings, '=')
    : alphabetSpec(name, [own], () => base64Kernel, settings, '=');
  return drivenFormat({
    ...spec,
    writer: () => base64Writer(url, settings.writesPadding === true),
    reader: readsBoth ? undefined : () => base64Reader(url),
  });
}

function diagnoseBase64(
  url: boolean,
  char: number,
  shared: ErrorDetail | undefined,
  { reads }: Format,
): ErrorDetail | undefined {
  // Skipping a space that stands for a plus sign would give other bytes.
  if (!url && isAmong(char, ' '))
    return needsOption(
      'holds whitespace, unless a URL turned a plus sign into a space',
      'whitespace',
      'ignore',
    );
  if (shared) return shared;
  if (alphabetOf(char) !== 0) {
    if (reads?.(char)) return needsOption('mixes the two base64 alphabets', 'alphabet', 'any');
    const other = nameOf(!url);
    const text = `use ${other}, or with({ alphabet: 'either' })`;
    return { problem: `holds a character of the ${other} alphabet`, advice: { about: 'alphabet', text } };
  }
  return isAmong(char, '.')
    ? { problem: 'holds a dot, as a JSON Web Token does: decode each part alone' }
    : undefined;
}

function base64Family(url: boolean, initial: Settings): Codec<Base64Options> {
  return codecFamily(
    {
      name: nameOf(url),
      options: { ...paddingOption, ...spareBitsOption, ...alphabetOption },
      build: (settings) => base64Format(url, settings),
      diagnose: (charAt, position, shared, format) =>
        diagnoseBase64(url, charAt(position) ?? 0, shared, format),
    },
    initial,
  );
}

/**
 * Base 64 of RFC 4648, padded.
 *
 * @example
 * ```ts
 * import { base64 } from 'hardbytes/codecs';
 *
 * base64.encode(Uint8Array.of(0xfb, 0xff)); // '+/8='
 * base64.with({ wrap: 4 }).encode(new Uint8Array(4)); // 'AAAA\nAA=='
 * base64.with({ alphabet: 'either', padding: 'optional' }).decode('-_8'); // Uint8Array [0xfb, 0xff]
 * ```
 */
export const base64: Codec<Base64Options> = /* @__PURE__ */ base64Family(false, PADDED);

/**
 * `base64` without padding.
 *
 * @example
 * ```ts
 * import { base64nopad } from 'hardbytes/codecs';
 *
 * base64nopad.encode(Uint8Array.of(0xfb, 0xff)); // '+/8'
 * ```
 */
export const base64nopad: Codec<Base64Options> = /* @__PURE__ */ base64Family(false, {});

/**
 * Base 64 with the URL-safe alphabet of RFC 4648, padded. What Node calls `base64url` is {@link base64urlnopad}.
 *
 * @example
 * ```ts
 * import { base64url } from 'hardbytes/codecs';
 *
 * base64url.encode(Uint8Array.of(0xfb, 0xff)); // '-_8='
 * ```
 */
export const base64url: Codec<Base64Options> = /* @__PURE__ */ base64Family(true, PADDED);

/**
 * `base64url` without padding, as in JSON Web Tokens.
 *
 * @example
 * ```ts
 * import { base64urlnopad } from 'hardbytes/codecs';
 *
 * base64urlnopad.encode(Uint8Array.of(0xfb, 0xff)); // '-_8'
 * ```
 */
export const base64urlnopad: Codec<Base64Options> = /* @__PURE__ */ base64Family(true, {});
