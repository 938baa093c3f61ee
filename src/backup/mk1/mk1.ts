import { rewording } from '../../bech32/common/errors.ts';
import type { Text } from '../../bech32/common/read.ts';
import { asGroups, type Symbols } from '../../bech32/common/symbols.ts';
import { symbolsToText } from '../../bech32/common/transcode.ts';
import { type Bech32CaseOptions, checkCase } from '../../bech32/common/write.ts';
import { type Repair, repairAsStrings, repairText } from '../../bech32/repair/suggest.ts';
import { checkFlag, checkInteger, checkOptions, itemsOf } from '../../core/arguments.ts';
import { asBytes, asText, type Bytes, type BytesLike } from '../../core/bytes.ts';
import type { EncodedText } from '../../core/codec.ts';
import { HardbytesError } from '../../core/errors.ts';
import { type KeyCard, readCard, writeCard } from './card.ts';
import { cut, join, MAX_CHUNKS, type Mk1Chunk, REPAIR_RULES, readChunk, writeChunk } from './chunks.ts';
import { layoutFor, MAX_REGULAR_SYMBOLS, SYMBOL_RULES, withSymbols } from './symbols.ts';

/** Options of `mk1.encode`. */
export interface Mk1EncodeOptions extends Bech32CaseOptions {
  /** The 20-bit id that ties the strings together. By default it comes from a hash of the content. */
  readonly id?: number | undefined;
}

/** Options of `mk1.decode`. */
export interface Mk1DecodeOptions {
  /**
   * Correct each string first, and report the changes. The hash across a set checks the result. A string that stands
   * alone has none, so it takes only a certain repair.
   */
  readonly repair?: boolean;
}

/** What decoding learns beside the content. */
export interface Mk1Report {
  /** The id of the set; `undefined` for a string that stands alone. */
  readonly id: number | undefined;
  /** One entry for each string that was changed. `index` is its place in the list given. */
  readonly repairs: readonly (Repair & { readonly index: number })[];
}

/** What the checksum layer reads from one string. */
export interface Mk1Symbols {
  /** Whole numbers below 32, without the checksum. */
  readonly symbols: Bytes;
  /** The code that the length of the string chose: 13 check symbols, or 15. */
  readonly checksum: 'regular' | 'long';
  /** What was changed, if anything was. */
  readonly repair: Repair | undefined;
}

/** Mnemonic Key cards. They hold public keys, so nothing here is secret or constant-time. Every result is a copy. */
export interface Mk1 {
  /**
   * The strings of a card. Throws `wrong-version` for anything but an `xpub` or `tpub`, and `invalid-key` for one that
   * is off the curve or whose depth or child number disagrees with the path.
   */
  encode(card: KeyCard<BytesLike>, options?: Mk1EncodeOptions): string[];
  /**
   * A card from all its strings, in any order. A missing, repeated or foreign string throws `invalid-shares`, with its
   * place in the list as the position.
   */
  decode(strings: readonly EncodedText[], options?: Mk1DecodeOptions): KeyCard & Mk1Report;
  /** The string layer alone: up to 1,692 bytes of any content. Throws `too-long`. */
  encodeBytes(bytes: BytesLike, options?: Mk1EncodeOptions): string[];
  /** As `decode`, without reading the bytes as a card. */
  decodeBytes(
    strings: readonly EncodedText[],
    options?: Mk1DecodeOptions,
  ): { readonly bytes: Bytes } & Mk1Report;
  /**
   * The checksum layer alone: one string of 1 to 93 symbols, with no header and no rule on padding. Up to 80 take
   * the regular checksum. Throws `out-of-range`, `invalid-length` or `too-long`.
   *
   * @example
   * ```ts
   * import { mk1 } from 'hardbytes/backup';
   *
   * const text = mk1.encodeSymbols([31, 0, 7]);
   * const { symbols, repair } = mk1.decodeSymbols(text.replace('mk1l', 'mk1x'), { repair: true });
   * console.log(symbols, repair?.edits); // 31, 0, 7 and one replacement at position 3
   * ```
   */
  encodeSymbols(symbols: Symbols, options?: Bech32CaseOptions): string;
  /**
   * The symbols of one string, whatever they mean. With `repair`, it corrects up to four wrong characters or eight
   * marked with `?`. It takes only a certain repair, and otherwise throws `invalid-checksum`.
   */
  decodeSymbols(text: EncodedText, options?: Mk1DecodeOptions): Mk1Symbols;
  /** Validates one string, and says where in its set it belongs. */
  decodeChunk(text: EncodedText): Mk1Chunk;
  /** Suggests valid strings near `text`, as `bech32.repair` does. */
  repair(text: string): Repair<string>[];
  repair(text: BytesLike): Repair<Bytes>[];
  repair(text: EncodedText): Repair<string | Bytes>[];
}

function encodeBytes(bytes: BytesLike, options?: Mk1EncodeOptions): string[] {
  const given = checkOptions(options, ['id', 'case']);
  const id = given.id === undefined ? undefined : checkInteger(given.id, 'id', 0, 0xf_ffff);
  const upper = checkCase(given.case);
  return cut(asBytes(bytes, 'bytes'), id).map((chunk) => writeChunk(chunk, upper));
}

/**
 * The hash across a set confirms an uncertain repair. A string that stands alone has none, so it takes no
 * such repair.
 */
function bestRepair(text: Text): Repair {
  const [best] = repairAsStrings(text, REPAIR_RULES);
  if (
    best !== undefined &&
    (best.certain || best.edits.length === 0 || readChunk(best.text).id !== undefined)
  )
    return best;
  // Damage is not the only cause: a sound string of an unknown version has no repair either.
  readChunk(text);
  throw new HardbytesError('invalid-checksum', 'the string is damaged beyond repair');
}

function decodeBytes(
  strings: readonly EncodedText[],
  options?: Mk1DecodeOptions,
): { bytes: Bytes } & Mk1Report {
  const repair = checkFlag(checkOptions(options, ['repair']).repair, 'repair');
  const list: readonly unknown[] = Array.isArray(strings) ? itemsOf(strings, MAX_CHUNKS) : [strings];
  if (list.length > MAX_CHUNKS)
    throw new HardbytesError('invalid-shares', `a set has at most ${MAX_CHUNKS} strings: give each once`);
  const repairs: (Repair & { index: number })[] = [];
  const chunks = Array.from(list, (value, index) => {
    const text = asText(value, `strings[${index}]`);
    return rewording(`strings[${index}]`, () => {
      if (!repair) return readChunk(text);
      const best = bestRepair(text);
      if (best.edits.length > 0) repairs.push({ index, ...best });
      return readChunk(best.text);
    });
  });
  return { bytes: join(chunks), id: chunks[0].id, repairs };
}

function encodeSymbols(symbols: Symbols, options?: Bech32CaseOptions): string {
  const upper = checkCase(checkOptions(options, ['case']).case);
  const groups = asGroups(symbols, 'symbols');
  return symbolsToText(layoutFor(groups.length, upper), groups);
}

function readSymbols(text: Text, repair?: Repair): Mk1Symbols {
  return withSymbols(text, (symbols) => ({
    symbols: symbols.slice(),
    checksum: symbols.length <= MAX_REGULAR_SYMBOLS ? 'regular' : 'long',
    repair,
  }));
}

function decodeSymbols(input: EncodedText, options?: Mk1DecodeOptions): Mk1Symbols {
  const text = asText(input);
  if (!checkFlag(checkOptions(options, ['repair']).repair, 'repair')) return readSymbols(text);
  const [best] = repairAsStrings(text, SYMBOL_RULES);
  if (best?.edits.length === 0) return readSymbols(best.text);
  if (best?.certain) return readSymbols(best.text, best);
  // Without any suggestion, the strict reader's error says more: another prefix, or a reserved length.
  if (best === undefined) return readSymbols(text);
  throw new HardbytesError(
    'invalid-checksum',
    'no repair of the string is certain: check it for a dropped, extra or swapped character',
  );
}

/**
 * Mnemonic Key cards: an xpub, its origin and its policies, in strings that can be engraved and repaired.
 *
 * @example
 * ```ts
 * import { mk1 } from 'hardbytes/backup';
 *
 * const [first, second] = mk1.encode({
 *   xpub: 'xpub6DYLKsxfR6wLsxkQ35yRdkv8Y4YWbN5pdWWJE2auZPHTdWVvz6W2DLbrgY52zn5mYsbpxddvP3FFCbKwvDwgeFpZYvKeHHHxLYP9Rz2hWK5',
 *   path: "m/48'/0'/0'/2'",
 *   stubs: [Uint8Array.of(1, 2, 3, 4)],
 * });
 * const scratched = `${first.slice(0, 30)}?${first.slice(31)}`;
 * const { xpub, path, repairs } = mk1.decode([second, scratched], { repair: true });
 * ```
 */
export const mk1: Mk1 = /* @__PURE__ */ Object.freeze<Mk1>({
  encode: (card, options) => encodeBytes(writeCard(card), options),
  decode(strings, options) {
    const { bytes, ...report } = decodeBytes(strings, options);
    return { ...readCard(bytes), ...report };
  },
  encodeBytes,
  decodeBytes,
  encodeSymbols,
  decodeSymbols,
  decodeChunk: (text) => readChunk(asText(text)),
  repair: ((text: EncodedText) => repairText(asText(text), REPAIR_RULES)) as Mk1['repair'],
});
