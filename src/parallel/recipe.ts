// A codec is made of closures, which cannot be sent to a thread. A recipe can: it makes a format that treats whole
// blocks alike. Prefix, padding and the wording of errors stay with the calling thread and the caller's own codec.

import { base32, base32crockford, base32hex } from '../codecs/base32.ts';
import { base58xmr } from '../codecs/base58xmr.ts';
import { base64, base64url } from '../codecs/base64.ts';
import { binary } from '../codecs/binary.ts';
import { createCodec } from '../codecs/custom.ts';
import type { Format } from '../codecs/define.ts';
import { type Family, type Parts, partsOf } from '../codecs/family.ts';
import { hex } from '../codecs/hex.ts';
import type { Settings } from '../codecs/options.ts';
import type { Codec } from '../core/codec.ts';

/** One codec of each family that works in blocks, by the name of the family. */
const MEMBERS: Readonly<Record<string, Codec>> = {
  hex,
  binary,
  base32,
  base32hex,
  base32crockford,
  base64,
  base64url,
  base58xmr,
};

export interface Recipe {
  readonly name: string;
  /** Set for a family that `createCodec` made. */
  readonly alphabet: string | undefined;
  readonly settings: Settings;
}

/** The recipe for a block codec. It reads no padding, which belongs in the last block alone. */
export function recipeFor({ name, alphabet }: Family, settings: Settings): Recipe {
  return { name, alphabet, settings: { ...settings, padding: 'none', writesPadding: false } };
}

/** The format that `recipe` describes. */
export function formatFrom({ name, alphabet, settings }: Recipe): Format {
  const member = alphabet === undefined ? MEMBERS[name] : createCodec(alphabet);
  const { family } = partsOf.get(member) as Required<Parts>;
  return family.build(settings);
}
