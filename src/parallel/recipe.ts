// A codec is made of closures, which cannot be sent to a thread. A recipe can: it makes a codec that treats whole
// blocks alike. Prefix, padding and the wording of errors stay with the calling thread and the caller's own codec.

import { base32crockford, base32hexnopad, base32nopad } from '../codecs/base32.ts';
import { base58xmr } from '../codecs/base58xmr.ts';
import { base64nopad, base64urlnopad } from '../codecs/base64.ts';
import { createCodec } from '../codecs/custom.ts';
import type { Format } from '../codecs/define.ts';
import { type Parts, partsOf } from '../codecs/family.ts';
import { base16, hex } from '../codecs/hex.ts';
import { invalidArgument } from '../core/arguments.ts';
import { attempt } from '../core/attempt.ts';
import type { Codec } from '../core/codec.ts';

/** The codecs that `createCodec` cannot make, or makes on a slower kernel. None reads padding. */
const NAMED: readonly Codec<object>[] = [
  hex,
  base16,
  base32nopad,
  base32hexnopad,
  base32crockford,
  base64nopad,
  base64urlnopad,
  base58xmr,
];

export interface Recipe {
  /** A place in `NAMED`, or an alphabet for `createCodec`. */
  readonly base: number | string;
  /** The options of one `with` after another. */
  readonly steps: readonly object[];
}

/** The format that `recipe` describes. */
export function formatFrom({ base, steps }: Recipe): Format {
  let codec: Codec<object> = typeof base === 'string' ? createCodec(base) : NAMED[base];
  for (const options of steps) codec = codec.with(options);
  return (partsOf.get(codec) as Parts).format;
}

/** What a block of one repeated character means, and which character writes it. */
interface Reading {
  readonly char: number;
  readonly firstByte: number;
  readonly written: string;
}

/** A reading for each character that `format` accepts, by value. Equal readings mean agreement on all whole blocks. */
function readingsOf(format: Format, blockChars: number): Reading[] {
  const readings: Reading[] = [];
  const text = new Uint8Array(blockChars);
  const bytes = new Uint8Array(format.maxDecodedLength(blockChars));
  for (let char = 0x21; char < 0x7f; char++) {
    if (!attempt(() => format.decodeInto(text.fill(char), bytes)).ok) continue;
    format.encodeInto(bytes, text);
    readings.push({ char, firstByte: bytes[0], written: String.fromCharCode(text[0]) });
  }
  return readings.sort((a, b) => a.firstByte - b.firstByte);
}

/** A codec does not record which one it was derived from, so each candidate is held against it. */
function findRecipe({ format, settings }: Parts, blockChars: number): Recipe {
  const steps = [
    ...(settings.writtenCase ? [{ case: settings.writtenCase }] : []),
    ...(settings.anyCase ? [{ case: 'any' }] : []),
    ...(settings.anyAlphabet ? [{ alphabet: 'any' }] : []),
  ];
  const readings = readingsOf(format, blockChars);
  const alphabet = [...new Set(readings.map(({ written }) => written))].join('');
  for (const base of [...NAMED.keys(), alphabet]) {
    const candidate = attempt(() => formatFrom({ base, steps }));
    if (!candidate.ok || candidate.value.blockChars !== blockChars) continue;
    if (JSON.stringify(readingsOf(candidate.value, blockChars)) === JSON.stringify(readings))
      return { base, steps };
  }
  throw invalidArgument('this codec cannot be made on another thread: use the synchronous call');
}

const recipes: WeakMap<Parts, Recipe> = /* @__PURE__ */ new WeakMap();

/** The recipe for a block codec, found at first need. */
export function recipeFor(parts: Parts, blockChars: number): Recipe {
  const recipe = recipes.get(parts) ?? findRecipe(parts, blockChars);
  recipes.set(parts, recipe);
  return recipe;
}
