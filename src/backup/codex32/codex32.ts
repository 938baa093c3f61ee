import { ALPHABET } from '../../bech32/common/alphabet.ts';
import { byteCount } from '../../bech32/common/symbols.ts';
import { type Bech32CaseOptions, checkCase } from '../../bech32/common/write.ts';
import { type Repair, repairText, suggest } from '../../bech32/repair/suggest.ts';
import { checkChoice, checkInteger, checkOptions, itemsOf } from '../../core/arguments.ts';
import type { Bytes, BytesLike } from '../../core/bytes.ts';
import { withScratchScope } from '../../core/scratch.ts';
import type { SecretOptions } from '../../secret/make.ts';
import { chooseMemory, memoryOption } from '../../secret/make.ts';
import { findCell } from '../../secret/registry.ts';
import type { Secret } from '../../secret/secret.ts';
import { fillSecret } from '../../secret/trusted.ts';
import {
  checkSymbolText,
  INDEXES,
  MAX_SHARES,
  readShares,
  recover,
  secretShare,
  splitShare,
} from './shamir.ts';
import {
  HEADER_LENGTH,
  INDEX_AT,
  type Output,
  REPAIR_RULES,
  readShare,
  SECRET_INDEX,
  type Share,
  seedOf,
  thresholdOf,
  withText,
  writeShare,
} from './share.ts';

/** Options of `codex32.encode`. */
export interface Codex32EncodeOptions extends Bech32CaseOptions, SecretOptions {
  /**
   * A public name for the backup: four digits or letters, but not `1`, `b`, `i` or `o`. Give each split its own, since
   * shares of two splits with one id can combine to a wrong seed.
   */
  readonly id: string;
  /** 0, the default, for a seed that is not split; or the 2 to 9 of the shares that it belongs with. */
  readonly threshold?: number;
}

/** Options of `codex32.split`. */
export interface Codex32SplitOptions extends Codex32EncodeOptions {
  /** How many shares recover the seed, 2 to 9. */
  readonly threshold: number;
  /** How many to make, from the threshold to 31. */
  readonly count: number;
}

/** Options of `codex32.derive`. */
export interface Codex32DeriveOptions extends Bech32CaseOptions, SecretOptions {
  /** One character of the bech32 alphabet. `s` gives the unsplit string. */
  readonly index: string;
}

/** What one string says. All is public but `seed`. */
export interface Codex32Fields {
  /** In lower case. */
  readonly id: string;
  readonly threshold: number;
  /** In lower case; `s` for the unsplit string. */
  readonly index: string;
  /** The size of the seed in bytes. */
  readonly length: number;
  /** A new secret, if this is the unsplit string. */
  readonly seed: Secret | undefined;
}

/**
 * Seed backups by BIP 93. No call changes or wipes its input. Every `Secret` returned is new and yours to wipe, and
 * lives in `memory` or else where the first `Secret` passed in lives. A seed of a named kind must be `serializable`.
 * Only `repair` takes whitespace, dashes or mixed case.
 */
export interface Codex32 {
  /** The unsplit string of a seed of 16, 20, 24, 28, 32 or 64 bytes, as ASCII. Throws `invalid-length`. */
  encode(seed: Secret | BytesLike, options: Codex32EncodeOptions): Secret;
  /** Validates one string and reads its fields. Throws with the code and position of the error, and never repairs. */
  decode(share: Share, options?: SecretOptions): Codex32Fields;
  /** `count` shares as ASCII, of which any `threshold` recover the seed and fewer tell nothing of it. */
  split(seed: Secret | BytesLike, options: Codex32SplitOptions): Secret[];
  /**
   * The seed, from enough shares or from the unsplit string. An error inside one share keeps its code and position,
   * and its message starts with `shares[i]`. A set that breaks a rule throws `invalid-shares`, with the share's place
   * in the list as the position: there are too few, they are from different backups, one is repeated, or one past the
   * threshold does not agree with those before it.
   */
  combine(shares: Share | readonly Share[], options?: SecretOptions): Secret;
  /**
   * A further share of the same backup, from enough others. It has their size, even one that `split` refuses.
   * Throws as `combine` does.
   */
  derive(shares: readonly Share[], options: Codex32DeriveOptions): Secret;
  /**
   * Suggests valid strings near `share`, best first, each in the form that `share` has. For a `Secret` or bytes, an
   * edit holds no character, and you should wipe the text of every suggestion. It is not constant-time. Throws
   * `too-long`.
   */
  repair(share: string): Repair<string>[];
  repair(share: Secret, options?: SecretOptions): Repair<Secret>[];
  repair(share: BytesLike): Repair<Bytes>[];
  repair(share: Share, options?: SecretOptions): Repair<string | Secret | Bytes>[];
}

function toOutput(options: Bech32CaseOptions & SecretOptions, source: unknown): Output {
  return { upper: checkCase(options.case), memory: chooseMemory(options.memory, source) };
}

function toList(shares: Share | readonly Share[]): readonly Share[] {
  return Array.isArray(shares) ? itemsOf(shares, MAX_SHARES) : [shares as Share];
}

/** Results live in the memory of the first share that is a `Secret`. */
function firstSecret(shares: readonly Share[]): Share | undefined {
  return shares.find((share) => findCell(share) !== undefined);
}

function repair(share: Share, options?: SecretOptions): Repair<string | Secret | Bytes>[] {
  const memory = memoryOption(options, share);
  return withText(share, 'share', 'codex32.repair', (text): Repair<string | Secret | Bytes>[] => {
    if (findCell(share) === undefined) return repairText(text, REPAIR_RULES);
    return suggest(
      text,
      REPAIR_RULES,
      (ascii) => fillSecret(ascii.length, (out) => out.set(ascii), { memory }),
      (secret) => secret.wipe(),
    );
  });
}

/**
 * Seed backups with a strong checksum, which can be split into shares and repaired (BIP 93).
 *
 * @example
 * ```ts
 * import { codex32 } from 'hardbytes/backup';
 * import { Secret } from 'hardbytes/secret';
 *
 * const seed = Secret.random(16);
 * const [a, , c] = codex32.split(seed, { id: 'cash', threshold: 2, count: 3 });
 * codex32.combine([a, c]).equals(seed); // true
 * ```
 */
export const codex32: Codex32 = /* @__PURE__ */ Object.freeze<Codex32>({
  encode(seed, options) {
    const given = checkOptions(options, ['id', 'threshold', 'case', 'memory']);
    const threshold = checkChoice(given.threshold ?? 0, 'threshold', [0, 2, 3, 4, 5, 6, 7, 8, 9]);
    const output = toOutput(given, seed);
    return withScratchScope(() =>
      writeShare(secretShare(seed, threshold, given.id, 'codex32.encode'), output),
    );
  },
  decode(share, options) {
    const memory = memoryOption(options, share);
    return withScratchScope(() => {
      const symbols = withText(share, 'share', 'codex32.decode', readShare);
      return {
        id: Array.from(symbols.subarray(1, INDEX_AT), (symbol) => ALPHABET[symbol]).join(''),
        threshold: thresholdOf(symbols),
        index: ALPHABET[symbols[INDEX_AT]],
        length: byteCount(symbols.length - HEADER_LENGTH),
        seed: symbols[INDEX_AT] === SECRET_INDEX ? seedOf(symbols, memory) : undefined,
      };
    });
  },
  split(seed, options) {
    const given = checkOptions(options, ['id', 'threshold', 'count', 'case', 'memory']);
    const threshold = checkInteger(given.threshold, 'threshold', 2, 9);
    const count = checkInteger(given.count, 'count', threshold, INDEXES.length);
    const output = toOutput(given, seed);
    return withScratchScope(() =>
      splitShare(secretShare(seed, threshold, given.id, 'codex32.split'), count, output),
    );
  },
  combine(shares, options) {
    const list = toList(shares);
    const memory = memoryOption(options, firstSecret(list));
    return withScratchScope(() => seedOf(recover(readShares(list, 'codex32.combine'), SECRET_INDEX), memory));
  },
  derive(shares, options) {
    const given = checkOptions(options, ['index', 'case', 'memory']);
    const [index] = checkSymbolText(given.index, 'index', 1);
    const list = toList(shares);
    const output = toOutput(given, firstSecret(list));
    return withScratchScope(() => writeShare(recover(readShares(list, 'codex32.derive'), index), output));
  },
  repair: repair as Codex32['repair'],
});
