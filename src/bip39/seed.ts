// BIP 39, "From mnemonic to seed".

import { pbkdf2 } from '@noble/hashes/pbkdf2.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { checkOptions, invalidArgument } from '../core/arguments.ts';
import { type BytesLike, isBytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { warnOnce } from '../core/warn.ts';
import { chooseMemory, type SecretOptions } from '../secret/make.ts';
import { findCell } from '../secret/registry.ts';
import type { Secret } from '../secret/secret.ts';
import { fillSecret, withBytes } from '../secret/trusted.ts';
import { utf8 } from '../text/utf8.ts';
import { isEntropyLength, withIntegers, withSpelling } from './mnemonic.ts';
import { withPhrase } from './phrase.ts';

// NFKD (Unicode Standard Annex 15) for a passphrase, without making a string of it.
//
// Only strings can be normalized. So the engine is asked about every character of a block of 4,096, and the one that
// is wanted is looked up in the answers. The strings that stay behind tell the block, and not the character.

const BLOCK_BITS = 12;
/** U+FDFA becomes 33 bytes from 3, and no character grows by more. */
const MAX_GROWTH = 11;
/** The one mark of the highest combining class: canonical ordering moves every other mark before it. */
const LAST_MARK = '\u0345';

interface Character {
  readonly parts: readonly number[];
  /** Whether its combining class is above zero. Meaningful for a character that does not decompose. */
  readonly isMark: boolean;
}

type Lookup = (point: number) => Character;

function describeBlock(block: number): Character[] {
  return Array.from({ length: 1 << BLOCK_BITS }, (_, low) => {
    const char = String.fromCodePoint((block << BLOCK_BITS) | low);
    return {
      parts: Array.from(char.normalize('NFKD'), (part) => part.codePointAt(0) as number),
      isMark: char === LAST_MARK || !(LAST_MARK + char).normalize('NFD').startsWith(LAST_MARK),
    };
  });
}

function newLookup(): Lookup {
  const blocks: Character[][] = [];
  return (point) => {
    blocks[point >> BLOCK_BITS] ??= describeBlock(point >> BLOCK_BITS);
    return blocks[point >> BLOCK_BITS][point & ((1 << BLOCK_BITS) - 1)];
  };
}

/** The one step that makes a string from the passphrase: two combining marks that stand side by side. */
function areOutOfOrder(first: number, second: number): boolean {
  return String.fromCodePoint(first, second).normalize('NFD').codePointAt(0) !== first;
}

/** Writes the decomposed code points of valid UTF-8 in canonical order, and returns their count. */
function decompose(text: Uint8Array, points: Int32Array): number {
  const lookUp = newLookup();
  let count = 0;
  for (let at = 0; at < text.length; ) {
    const size = Math.max(1, Math.clz32(~text[at] << 24));
    let point = text[at++] & (size === 1 ? 0x7f : 0x7f >> size);
    for (let k = 1; k < size; k++) point = (point << 6) | (text[at++] & 0x3f);
    const { parts } = lookUp(point);
    for (let k = 0; k < parts.length; k++) {
      let place = count++;
      const { isMark } = lookUp(parts[k]);
      while (
        isMark &&
        place > 0 &&
        lookUp(points[place - 1]).isMark &&
        areOutOfOrder(points[place - 1], parts[k])
      ) {
        points[place] = points[place - 1];
        place--;
      }
      points[place] = parts[k];
    }
  }
  return count;
}

function writeUtf8(points: Int32Array, out: Uint8Array): number {
  let at = 0;
  for (let i = 0; i < points.length; i++) {
    const point = points[i];
    const rest = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x1_0000 ? 2 : 3;
    out[at++] = rest === 0 ? point : (0xff80 >> rest) | (point >> (6 * rest));
    for (let k = rest - 1; k >= 0; k--) out[at++] = 0x80 | ((point >> (6 * k)) & 0x3f);
  }
  return at;
}

/** Lends the NFKD of `text`, which is valid UTF-8. For ASCII that is `text` itself, in time that its length decides. */
export function withNfkd<T>(text: Uint8Array, fn: (normalized: Uint8Array) => T): T {
  let bits = 0;
  for (let i = 0; i < text.length; i++) bits |= text[i];
  if (bits < 0x80) return fn(text);
  const room = MAX_GROWTH * text.length;
  return withScratch(room, (out) => {
    const length = withIntegers(room, (points) =>
      writeUtf8(points.subarray(0, decompose(text, points)), out),
    );
    return fn(out.subarray(0, length));
  });
}

/** Options of `bip39Seed`. */
export interface Bip39SeedOptions extends SecretOptions {
  /** Text of up to 1,024 bytes in UTF-8, empty by default. Every passphrase gives a valid seed, each of another wallet. */
  readonly passphrase?: Secret | BytesLike | string | undefined;
}

const SALT_PREFIX = 'mnemonic';
const ROUNDS = 2048;
const SEED_LENGTH = 64;
const MAX_PASSPHRASE = 1024;

function withText<T>(text: unknown, name: string, fn: (text: string | Uint8Array) => T): T {
  if (typeof text === 'string') return fn(text);
  if (isBytesLike(text) || findCell(text))
    return withBytes(text as Secret | BytesLike, name, 'bip39Seed', fn);
  throw invalidArgument(`${name} must be a string, a Uint8Array, a ByteArray or a Secret`);
}

function checkPassphrase(bytes: Uint8Array): Uint8Array {
  if (bytes.length > MAX_PASSPHRASE) {
    throw new HardbytesError('too-long', `the passphrase exceeds the limit of ${MAX_PASSPHRASE} bytes`);
  }
  if (!utf8.isValid(bytes))
    throw new HardbytesError('invalid-character', 'the passphrase must be text in UTF-8');
  const last = bytes[bytes.length - 1];
  const hasMark = bytes.length > 2 && ((bytes[0] << 16) | (bytes[1] << 8) | bytes[2]) === 0xefbbbf;
  if (last === 0x0a || last === 0x0d || hasMark) {
    warnOnce(
      'HARDBYTES_PASSPHRASE_FROM_FILE',
      'The BIP 39 passphrase holds a final line end or a byte-order mark, so it opens another wallet than it does ' +
        'when typed. Read it with readSecret(path, { text: true }).',
    );
  }
  return bytes;
}

function withSalt<T>(passphrase: string | Uint8Array, fn: (salt: Uint8Array) => T): T {
  if (typeof passphrase === 'string') {
    return withScratch(utf8.byteLength(passphrase), (bytes) => {
      utf8.toBytesInto(passphrase, bytes);
      return withSalt(bytes, fn);
    });
  }
  return withNfkd(checkPassphrase(passphrase), (normalized) =>
    withScratch(SALT_PREFIX.length + normalized.length, (salt) => {
      salt.set(normalized, utf8.toBytesInto(SALT_PREFIX, salt));
      return fn(salt);
    }),
  );
}

/** Node has a faster PBKDF2, but OpenSSL frees its copy of the salt unwiped, and this salt holds the passphrase. */
function stretch(phrase: Uint8Array, salt: Uint8Array): Uint8Array {
  return pbkdf2(sha512, phrase, salt, { c: ROUNDS, dkLen: SEED_LENGTH });
}

/**
 * The 64-byte seed of an English BIP 39 phrase, which may be written in any way that `bip39` reads. Unless `memory`
 * is given, the seed lives where the phrase does. Throws as `bip39.decode` does, `invalid-argument` for entropy in
 * place of a phrase, and `invalid-character` or `too-long` for the passphrase.
 *
 * @example
 * ```ts
 * import { bip39, bip39Seed } from 'hardbytes/bip39';
 * import { Secret } from 'hardbytes/secret';
 *
 * const entropy = Secret.random(16);
 * const phrase = entropy.encode(bip39);
 * const seed = bip39Seed(phrase, { passphrase: 'correct horse' });
 * for (const secret of [entropy, phrase, seed]) secret.wipe();
 * ```
 */
export function bip39Seed(phrase: Secret | BytesLike | string, options?: Bip39SeedOptions): Secret {
  const { passphrase = '', memory } = checkOptions(options, ['passphrase', 'memory']);

  function derive(indexes: Int32Array, salt: Uint8Array, out: Uint8Array): void {
    const seed = withSpelling(indexes, (canonical) => stretch(canonical, salt));
    out.set(seed);
    seed.fill(0);
  }

  function fill(out: Uint8Array): void {
    withText(phrase, 'phrase', (text) => {
      // The shortest phrase has 47 characters.
      if (typeof text !== 'string' && isEntropyLength(text.length)) {
        throw invalidArgument(
          'phrase has the length of entropy, and a seed comes from the words: pass entropy.encode(bip39), or bip39.encode(entropy)',
        );
      }
      withPhrase(text, (indexes) =>
        withText(passphrase, 'passphrase', (given) => withSalt(given, (salt) => derive(indexes, salt, out))),
      );
    });
  }

  return fillSecret(SEED_LENGTH, fill, { memory: chooseMemory(memory, phrase) });
}
