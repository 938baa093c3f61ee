// How a codec spells keys, and so which parts of a text cannot be the key. A codec may be the caller's own, so the only
// way to know whether `#`, a quote or `0x` could belong to a key is to let it write some public ones.

import type { Codec } from '../core/codec.ts';
import { rethrowOverflow } from '../core/stack.ts';
import { HASH, LINE_FEED, SPACE } from '../reader/characters.ts';
import { startOf, startsWith, trim, trimComments, unquote } from '../reader/layout.ts';

/** Some codecs take one size only. The first fills no whole number of blocks, so that padding shows too. */
const SAMPLE_SIZES: readonly number[] = [32, 16, 20, 64];
/** Some 2,500 characters, of which an alphabet of 94 expects 26 of each. */
const SAMPLES = 64;
const SAMPLE_ROOM = 1024;

export interface Spelling {
  /** The characters that the codec wrote. */
  readonly ever: ReadonlySet<number>;
  /** Those that it wrote for some keys and not for others, unlike the characters of a prefix. */
  readonly varying: ReadonlySet<number>;
  /** Whether it reads a key that goes on over several lines. */
  readonly joinsLines: boolean;
}

/** The result of a call to a codec, or `undefined` if that refuses its input. */
function unlessRefused<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    rethrowOverflow(error);
    return undefined;
  }
}

function joinsLines(codec: Codec, text: Uint8Array): boolean {
  const cut = text.includes(SPACE) ? text.indexOf(SPACE) : text.length >> 1;
  const wrapped = Uint8Array.of(...text.subarray(0, cut), LINE_FEED, ...text.subarray(cut));
  return unlessRefused(() => codec.decodeInto(wrapped, new Uint8Array(SAMPLE_ROOM))) !== undefined;
}

function spellingAt(codec: Codec, size: number): Spelling | undefined {
  const counts = new Map<number, number>();
  let text = new Uint8Array(0);
  let state = 1;
  for (let i = 0; i < SAMPLES; i++) {
    const sample = new Uint8Array(size).map(() => {
      state = Math.imul(state, 1664525) + 1013904223;
      return state >>> 24;
    });
    const out = new Uint8Array(SAMPLE_ROOM);
    const count = unlessRefused(() => codec.encodeInto(sample, out));
    if (typeof count !== 'number') return undefined;
    text = out.subarray(0, count);
    for (const code of new Set(text)) counts.set(code, (counts.get(code) ?? 0) + 1);
  }
  const ever = [...counts.keys()];
  return {
    ever: new Set(ever),
    varying: new Set(ever.filter((code) => counts.get(code) !== SAMPLES)),
    joinsLines: joinsLines(codec, text),
  };
}

/** Gives `undefined` for a codec that writes no key of a usual size. */
export function spellingOf(codec: Codec): Spelling | undefined {
  return SAMPLE_SIZES.reduce<Spelling | undefined>(
    (found, size) => found ?? spellingAt(codec, size),
    undefined,
  );
}

/** `text` without a label that only repeats the codec's name: hex's `0x`, or the `base64:` of Laravel's keys. */
export function withoutLabel(text: Uint8Array, { ever }: Spelling): Uint8Array {
  const alphabet = String.fromCharCode(...[...ever].sort((a, b) => a - b)).trim();
  const isHex = alphabet.toLowerCase() === '0123456789abcdef';
  const labels = isHex ? ['0x', '0X'] : /^\+\/0123456789=?[A-Za-z]{52}$/.test(alphabet) ? ['base64:'] : [];
  return text.subarray(labels.find((label) => startsWith(text, label))?.length);
}

/** The key in plain text, without the comments, quotes and label around it. */
export function keyIn(plain: Uint8Array, spelling: Spelling): Uint8Array {
  const { ever, joinsLines } = spelling;
  const text = ever.has(HASH) ? trim(plain) : trimComments(plain, joinsLines ? 'spaced' : 'all');
  const inner = unquote(text);
  const isData = text.subarray(0, startOf(inner, text)).some((code) => code > SPACE && ever.has(code));
  return withoutLabel(isData ? text : inner, spelling);
}
