import { checkInteger, checkOptions } from '../core/arguments.ts';
import { asBytes, asText, type Bytes, type BytesLike } from '../core/bytes.ts';
import type { Codec, EncodedText } from '../core/codec.ts';
import type { Checksum } from './checksum.ts';
import { createCodec } from './codec.ts';
import { bytesToText, laneFor, readData, symbolsToText } from './lane.ts';
import { type Bech32Bytes, type Bech32Symbols, toSymbols } from './payload.ts';
import { checkExpectedPrefix } from './prefix.ts';
import { type Bech32DecodeOptions, toFraming } from './read.ts';
import { searchRules } from './repair/rules.ts';
import { type Repair, repairText } from './repair/suggest.ts';
import type { Symbols } from './symbols.ts';
import { type Bech32EncodeOptions, toLayout } from './write.ts';
import { type Bech32Writer, createWriter } from './writer.ts';

/** Options of `repair`. */
export interface Bech32RepairOptions {
  /** The prefix that the text should have. Damage to it is then mended outright. */
  readonly prefix?: string;
  /** The characters in the original, such as 63 for a Nostr key. Strings of other lengths are then ruled out. */
  readonly length?: number;
}

/** A string format of prefix, `1`, data and checksum. Its methods work detached, and change no input. */
export interface Bech32 {
  readonly name: string;
  /** Writes `bytes` under `prefix`. Throws `too-long` past the limit. */
  encode(prefix: string, bytes: BytesLike, options?: Bech32EncodeOptions): string;
  /** Reads `text` into a new array. Throws with the code and position of the first fault, and never repairs. */
  decode(text: EncodedText, options?: Bech32DecodeOptions): Bech32Bytes;
  /** As `encode`, from 5-bit symbols. Throws `out-of-range` for a value above 31. */
  encodeSymbols(prefix: string, symbols: Symbols, options?: Bech32EncodeOptions): string;
  /** As `decode`, for data that is not whole bytes. */
  decodeSymbols(text: EncodedText, options?: Bech32DecodeOptions): Bech32Symbols;
  /** A codec for one prefix, which `Secret` uses without making a string. It reads either case. */
  codec(prefix: string, options?: Bech32EncodeOptions): Codec<Bech32EncodeOptions>;
  /** Starts a string that is written in pieces. */
  writer(prefix: string, options?: Bech32EncodeOptions): Bech32Writer;
  /**
   * Suggests valid strings near `text`, best first; none if there is none. Not constant-time, and not for
   * addresses: see `segwit.locateErrors`. Throws `too-long` past 1,024 characters.
   */
  repair(text: string, options?: Bech32RepairOptions): Repair<string>[];
  repair(text: BytesLike, options?: Bech32RepairOptions): Repair<Bytes>[];
  repair(text: EncodedText, options?: Bech32RepairOptions): Repair<string | Bytes>[];
}

const checksums: WeakMap<Bech32, Checksum> = /* @__PURE__ */ new WeakMap();

/** The checksum behind a format of ours. */
export function checksumOf(format: Bech32): Checksum | undefined {
  return checksums.get(format);
}

export function createFormat(checksum: Checksum): Bech32 {
  function repair(text: EncodedText, options?: Bech32RepairOptions): Repair<string | Bytes>[] {
    const { prefix, length } = checkOptions(options, ['prefix', 'length']);
    const count = length === undefined ? undefined : checkInteger(length, 'length', 1);
    const rules = searchRules(checksum, checkExpectedPrefix(prefix), count);
    return repairText(asText(text), rules);
  }
  const format: Bech32 = {
    name: checksum.name,
    encode: (prefix, bytes, options) =>
      bytesToText(toLayout(checksum, prefix, options), asBytes(bytes, 'bytes')),
    decode(text, options) {
      const framing = toFraming(options);
      const source = asText(text);
      return laneFor(checksum, source.length).readBytes(checksum, source, framing);
    },
    encodeSymbols: (prefix, symbols, options) => symbolsToText(toLayout(checksum, prefix, options), symbols),
    decodeSymbols: (text, options) => readData(checksum, asText(text), toFraming(options), toSymbols),
    codec: (prefix, options) => createCodec(toLayout(checksum, prefix, options)),
    writer: (prefix, options) => createWriter(toLayout(checksum, prefix, options)),
    repair: repair as Bech32['repair'],
  };
  checksums.set(format, checksum);
  return Object.freeze(format);
}
