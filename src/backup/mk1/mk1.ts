import { rewording } from '../../bech32/common/errors.ts';
import type { Text } from '../../bech32/common/read.ts';
import { type Bech32CaseOptions, checkCase } from '../../bech32/common/write.ts';
import { type Repair, repairAsStrings, repairText } from '../../bech32/repair/suggest.ts';
import { checkFlag, checkInteger, checkOptions, itemsOf } from '../../core/arguments.ts';
import { asBytes, asText, type Bytes, type BytesLike } from '../../core/bytes.ts';
import type { EncodedText } from '../../core/codec.ts';
import { HardbytesError } from '../../core/errors.ts';
import { type KeyCard, readCard, writeCard } from './card.ts';
import { cut, join, MAX_CHUNKS, type Mk1Chunk, REPAIR_RULES, readChunk, writeChunk } from './chunks.ts';

/** Options of `mk1.encode`. */
export interface Mk1EncodeOptions extends Bech32CaseOptions {
  /** The 20-bit id that ties the strings together. By default it comes from a hash of the content. */
  readonly id?: number | undefined;
}

/** Options of `mk1.decode`. */
export interface Mk1DecodeOptions {
  /** Correct each string first, and report the changes in `repairs`. */
  readonly repair?: boolean;
}

/** What decoding learns beside the content. */
export interface Mk1Report {
  /** The id of the set; `undefined` for a string that stands alone. */
  readonly id: number | undefined;
  /** One entry for each string that was changed. `index` is its place in the list given. */
  readonly repairs: readonly (Repair & { readonly index: number })[];
}

/** Mnemonic Key cards. They hold public keys, so nothing here is secret or constant-time. Every result is a copy. */
export interface Mk1 {
  /** The strings of a card. Throws `invalid-key` for an xpub that is off the curve or disagrees with the path. */
  encode(card: KeyCard<BytesLike>, options?: Mk1EncodeOptions): string[];
  /** A card from all its strings, in any order. Throws `invalid-shares` for a set that is not whole. */
  decode(strings: readonly EncodedText[], options?: Mk1DecodeOptions): KeyCard & Mk1Report;
  /** The string layer alone: up to 1,692 bytes of any content. Throws `too-long`. */
  encodeBytes(bytes: BytesLike, options?: Mk1EncodeOptions): string[];
  /** As `decode`, without reading the bytes as a card. */
  decodeBytes(
    strings: readonly EncodedText[],
    options?: Mk1DecodeOptions,
  ): { readonly bytes: Bytes } & Mk1Report;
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

/** Mnemonic Key cards: an xpub, its origin and its policies, in strings that can be engraved and repaired. */
export const mk1: Mk1 = /* @__PURE__ */ Object.freeze<Mk1>({
  encode: (card, options) => encodeBytes(writeCard(card), options),
  decode(strings, options) {
    const { bytes, ...report } = decodeBytes(strings, options);
    return { ...readCard(bytes), ...report };
  },
  encodeBytes,
  decodeBytes,
  decodeChunk: (text) => readChunk(asText(text)),
  repair: ((text: EncodedText) => repairText(asText(text), REPAIR_RULES)) as Mk1['repair'],
});
