import { defineCodec } from '../../codecs/define.ts';
import { checkStringLength } from '../../core/allocate.ts';
import { checkInteger, checkLimit, checkOptions, checkRoom } from '../../core/arguments.ts';
import { asBytes, asText, type Bytes, type BytesLike } from '../../core/bytes.ts';
import type { Codec, EncodedText } from '../../core/codec.ts';
import { HardbytesError } from '../../core/errors.ts';
import { scratchBytes, withScratchScope } from '../../core/scratch.ts';
import { readAscii } from '../../engine/strings.ts';
import { characterOf } from '../common/alphabet.ts';
import { afterPrefix, BECH32, BECH32M, type Checksum } from '../common/checksum.ts';
import { checkExpectedPrefix } from '../common/prefix.ts';
import { type Bech32DecodeOptions, checkTextLength, toFraming } from '../common/read.ts';
import {
  asGroups,
  type Bech32Bytes,
  type Bech32Symbols,
  byteCount,
  countOf,
  type Symbols,
  symbolCount,
  toSymbols,
} from '../common/symbols.ts';
import { bytesToText, readData, symbolsToText, transcoderFor } from '../common/transcode.ts';
import { type Bech32EncodeOptions, checkCase, type Layout, textLength, toLayout } from '../common/write.ts';
import { searchRules } from '../repair/rules.ts';
import { type Repair, repairText } from '../repair/suggest.ts';

function encodeInto(layout: Layout, bytes: Uint8Array, out: Uint8Array): number {
  const length = textLength(layout, symbolCount(bytes.length));
  checkRoom(out, length);
  transcoderFor(layout.checksum, length).writeInto(layout, bytes, out, length);
  return length;
}

/** The codec of one prefix. */
function createCodec(layout: Layout): Codec<Bech32EncodeOptions> {
  const { checksum } = layout;
  const overhead = layout.prefix.length + 1 + checksum.length;
  return defineCodec<Bech32EncodeOptions>(
    {
      encodeInto: (bytes, out) => encodeInto(layout, bytes, out),
      decodeInto: (text, out) => transcoderFor(checksum, text.length).readInto(layout, text, out),
      encodeString: (bytes) => bytesToText(layout, bytes),
      decodeString: (text) => transcoderFor(checksum, text.length).readBytes(checksum, text, layout).bytes,
      maxEncodedLength: (count) => overhead + symbolCount(count),
      maxDecodedLength: (count) => byteCount(Math.max(0, count - overhead)),
      checkByteCount: (count) => textLength(layout, symbolCount(count)),
      checkCharCount: (count) => checkTextLength(count, layout.limit),
    },
    (options) => {
      const given = checkOptions(options, ['limit', 'case']);
      const upper = given.case === undefined ? layout.upper : checkCase(given.case);
      return createCodec({ ...layout, upper, limit: checkLimit(given.limit, layout.limit) });
    },
  );
}

/**
 * Writes one string in pieces, in constant memory. Each call returns the characters that it completes, and the
 * pieces join to the whole. A call that throws (`too-long`, or `not-allowed` after `finish`) has taken nothing.
 */
export interface Bech32Writer {
  /** Adds bytes. Bits that do not fill a symbol wait for the next call. */
  write(bytes: BytesLike): string;
  /** Pads waiting bits with zeros, then adds symbols. */
  writeSymbols(symbols: Symbols): string;
  /** Pads waiting bits with zeros, and ends with the checksum. */
  finish(): string;
}

function createWriter(layout: Layout): Bech32Writer {
  const { checksum, prefix, upper } = layout;
  const register = afterPrefix(checksum, prefix);
  let head = `${upper ? prefix.toUpperCase() : prefix}1`;
  let totalBits = 0;
  let pending = 0;
  let finished = false;
  /** Set while the register is ahead of what was returned, so that a stack overflow cannot lose a piece unseen. */
  let interrupted = false;

  /** Appends `values` of `width` bits. Symbols start on a symbol boundary; bytes follow on. */
  function append(values: Uint8Array, width: number): string {
    if (finished) throw new HardbytesError('not-allowed', 'the writer has finished: make a new one');
    if (interrupted)
      throw new HardbytesError('not-allowed', 'the writer failed within a piece: make a new one');
    let bits = totalBits % 5;
    const padding = width === 5 ? (5 - bits) % 5 : 0;
    const added = padding + values.length * width;
    textLength(layout, Math.ceil((totalBits + added) / 5));
    const count = Math.floor((bits + added) / 5);
    checkStringLength(head.length + count + checksum.length);

    const piece = withScratchScope(() => {
      const out = scratchBytes(count);
      interrupted = true;
      pending <<= padding;
      bits += padding;
      let next = 0;
      for (let at = 0; at < count; at++) {
        for (; bits < 5; bits += width) pending = ((pending << width) | values[next++]) & 0xfff;
        bits -= 5;
        const symbol = (pending >> bits) & 31;
        register.feed(symbol);
        out[at] = characterOf(symbol, upper);
      }
      totalBits += added;
      return head + readAscii(out, 0, count);
    });
    head = '';
    interrupted = false;
    return piece;
  }

  function finish(): string {
    let piece = append(new Uint8Array(0), 5);
    finished = true;
    register.finish();
    for (let i = 0; i < checksum.length; i++)
      piece += String.fromCharCode(characterOf(register.shift(), upper));
    return piece;
  }

  return Object.freeze({
    write: (bytes: BytesLike): string => append(asBytes(bytes, 'bytes'), 8),
    writeSymbols(symbols: Symbols): string {
      checkStringLength(countOf(symbols));
      return append(asGroups(symbols, 'symbols'), 5);
    },
    finish,
  });
}

/** Options of `repair`. */
export interface Bech32RepairOptions {
  /** The prefix that the text should have. Damage to it is then corrected outright. */
  readonly prefix?: string;
  /**
   * The number of characters in the original: 63 for a Nostr key, and 74 for an age identity. Pass it where you know
   * it, since it rules out rivals of other lengths.
   */
  readonly length?: number;
}

/** A string format of prefix, `1`, data and checksum. Its methods work detached, and change no input. */
export interface Bech32 {
  /** `bech32`, `bech32m`, or the name that `createBech32` was given. */
  readonly name: string;
  /** Writes `bytes` under `prefix`. Throws `too-long` past the limit. */
  encode(prefix: string, bytes: BytesLike, options?: Bech32EncodeOptions): string;
  /**
   * Reads a string, or its ASCII bytes, in one case. It never repairs. If it refuses a URI, quotes or whitespace, the
   * message says so. It throws:
   *
   * - `too-long` past `limit`
   * - `invalid-character` or `mixed-case`, with the position
   * - `invalid-format` if there is no separator, or the prefix is empty or too long
   * - `wrong-prefix` if the prefix is not the one expected
   * - `invalid-length` if the data is shorter than a checksum
   * - `invalid-checksum`, whose message says if the string is valid in the other variant
   * - `invalid-padding` if the data is not whole bytes followed by up to four zero bits
   */
  decode(text: EncodedText, options?: Bech32DecodeOptions): Bech32Bytes;
  /** As `encode`, from 5-bit symbols. Throws `out-of-range` for a value above 31. */
  encodeSymbols(prefix: string, symbols: Symbols, options?: Bech32EncodeOptions): string;
  /** As `decode`, for data that is not whole bytes, such as a BOLT 11 invoice. */
  decodeSymbols(text: EncodedText, options?: Bech32DecodeOptions): Bech32Symbols;
  /**
   * A codec for one prefix, which takes a key between its text and a `Secret` without making a string. It reads either
   * case. The time of its `encodeInto` and `decodeInto` can show the length, the prefix, and the place and kind of an
   * error, but not the data.
   *
   * @example
   * ```ts
   * import { bech32 } from 'hardbytes/bech32';
   * import { Secret } from 'hardbytes/secret';
   *
   * const nsec = bech32.codec('nsec');
   * const text = Secret.random(32).encode(nsec); // a Secret that holds "nsec1..."
   * const key = Secret.decode(nsec, text);
   * ```
   */
  codec(prefix: string, options?: Bech32EncodeOptions): Codec<Bech32EncodeOptions>;
  /**
   * Starts a string that is written in pieces.
   *
   * @example
   * ```ts
   * import { bech32m } from 'hardbytes/bech32';
   *
   * const writer = bech32m.writer('bc');
   * const address = writer.writeSymbols([1]) + writer.write(new Uint8Array(32)) + writer.finish();
   * ```
   */
  writer(prefix: string, options?: Bech32EncodeOptions): Bech32Writer;
  /**
   * Suggests valid strings near `text`, best first, or none. Write `?` for a character that you cannot read. Show the
   * edits to a person, or check the result against something that you know, such as a public key. Bytes give bytes. It
   * is not constant-time, and not for addresses: see `segwit.locateErrors`. Throws `too-long`.
   *
   * @example
   * ```ts
   * import { bech32 } from 'hardbytes/bech32';
   *
   * const key = bech32.encode('nsec', new Uint8Array(32).fill(7));
   * const typed = `${key.slice(0, 12)}?${key.slice(13)}`;
   * const [best] = bech32.repair(typed, { prefix: 'nsec', length: 63 });
   * console.log(best.text === key, best.certain, best.edits); // true, true, one replacement at 12
   * ```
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

/** The calls of the format that has `checksum`. */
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
      return transcoderFor(checksum, source.length).readBytes(checksum, source, framing);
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

/**
 * The format of BIP 173, used for Nostr keys, age keys, Lightning invoices and Cosmos addresses. For Bitcoin
 * addresses, use `segwit`.
 *
 * @example
 * ```ts
 * import { bech32 } from 'hardbytes/bech32';
 *
 * const text = bech32.encode('note', Uint8Array.of(1, 2, 3));
 * const { bytes } = bech32.decode(text, { prefix: 'note' }); // 1, 2, 3
 * ```
 */
export const bech32: Bech32 = /* @__PURE__ */ createFormat(BECH32);

/**
 * The format of BIP 350. Unlike bech32, it detects a `q` that is added or dropped near the end, so choose it for a new
 * format.
 *
 * @example
 * ```ts
 * import { bech32m } from 'hardbytes/bech32';
 *
 * const text = bech32m.encode('ticket', Uint8Array.of(1, 2, 3), { case: 'upper' }); // TICKET1QYPQX...
 * ```
 */
export const bech32m: Bech32 = /* @__PURE__ */ createFormat(BECH32M);
