import { defineCodec } from '../codecs/define.ts';
import { checkRoom, invalidArgument } from '../core/arguments.ts';
import { asBytes, asText, type Bytes } from '../core/bytes.ts';
import type { Codec } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import {
  isEntropyLength,
  MAX_ENTROPY,
  MAX_PHRASE_LENGTH,
  spell,
  withEntropy,
  withIndexes,
} from './mnemonic.ts';
import { withPhrase } from './phrase.ts';
import { checkTextLength } from './written-words.ts';

function encodeInto(entropy: Uint8Array, out: Uint8Array): number {
  if (!isEntropyLength(entropy.length)) {
    const hint = entropy.length === 64 ? ': a seed cannot be turned back into its words' : '';
    throw new HardbytesError(
      'invalid-length',
      `BIP 39 takes 16, 20, 24, 28 or 32 bytes of entropy, not ${entropy.length}${hint}`,
    );
  }
  return withIndexes(entropy, (indexes) => spell(indexes, out));
}

function decodeInto(text: string | Uint8Array, out: Uint8Array): number {
  return withPhrase(text, (indexes) =>
    withEntropy(indexes, (entropy) => {
      checkRoom(out, entropy.length);
      out.set(entropy);
      return entropy.length;
    }),
  );
}

function decodeString(text: string): Bytes {
  return withPhrase(text, (indexes) => withEntropy(indexes, (entropy) => entropy.slice()));
}

function makeCodec(): Codec {
  const codec = defineCodec<never>(
    {
      encodeInto,
      decodeInto,
      decodeString,
      checkCharCount: checkTextLength,
      maxEncodedLength: () => MAX_PHRASE_LENGTH,
      maxDecodedLength: () => MAX_ENTROPY,
    },
    (options) => {
      if (Object.keys(options ?? {}).length > 0) throw invalidArgument('bip39 has no options');
      return bip39;
    },
  );
  // Other codecs narrow a string to one byte a character, which would lose ligatures and wide spaces.
  return Object.freeze<Codec>({
    ...codec,
    decodeInto: (text, out) => decodeInto(asText(text), asBytes(out, 'out')),
  });
}

/**
 * Between 16, 20, 24, 28 or 32 bytes of entropy and their English BIP 39 phrase. It writes lower-case words with one
 * space between them, and reads phrases as people write them: numbered, in columns, in capitals, or cut to four
 * letters. Bytes are read as UTF-8. The entropy is not the wallet's seed: `bip39Seed` derives that.
 *
 * @example
 * ```ts
 * import { bip39 } from 'hardbytes/bip39';
 * import { Secret } from 'hardbytes/secret';
 *
 * const entropy = Secret.decode(bip39, 'LEGA WINN THAN YEAR WAVE SAUS WORT USEF LEGA WINN THAN YELL');
 * const phrase = entropy.encode(bip39); // a Secret that holds "legal winner thank ..."
 * entropy.wipe();
 * phrase.wipe();
 * ```
 */
export const bip39: Codec = /* @__PURE__ */ makeCodec();
