// Parsing in stages. Each has its own type, so a function can ask for text that has come far enough.

import { invalidArgument } from '../core/arguments.ts';
import type { Bytes } from '../core/bytes.ts';
import { asText } from '../core/bytes.ts';
import type { EncodedText } from '../core/codec.ts';
import { withScratchScope } from '../core/scratch.ts';
import type { Checksum } from './common/checksum.ts';
import { BECH32, BECH32M } from './common/checksum.ts';
import { explaining } from './common/errors.ts';
import {
  type Bech32DecodeOptions,
  findChecksum,
  type Parts,
  readFrame,
  readParts,
  toFraming,
} from './common/read.ts';
import { type Bech32Bytes, toBytes, toSymbols } from './common/symbols.ts';
import { readEither } from './common/transcode.ts';
import { type Bech32, checksumOf } from './formats/bech32.ts';

/** Stage 1: the length, case, prefix and characters are valid. No checksum has been looked at. */
export interface UncheckedBech32 {
  readonly stage: 'characters';
  /** In lower case. */
  readonly prefix: string;
  /** Every symbol after the separator, with any checksum. */
  readonly symbols: Bytes;
  /** Tries each format's checksum in turn; with none given, bech32 and bech32m. Throws `invalid-checksum`. */
  verify(...formats: Bech32[]): CheckedBech32;
}

/** Stage 2: the checksum is valid. `segwit.fromChecked` is stage 3. */
export interface CheckedBech32 {
  readonly stage: 'checksum';
  /** In lower case. */
  readonly prefix: string;
  /** The data, without the checksum. */
  readonly symbols: Bytes;
  /** The `name` of the format that matched. */
  readonly variant: string;
  /** Copies the data into bytes. Throws `invalid-padding`. */
  toBytes(): Bytes;
}

function verify(parts: Parts, checksums: readonly Checksum[]): CheckedBech32 {
  // A scheme ends up in the prefix, so it shows only now.
  const { name, length } = explaining(parts.prefix, () =>
    findChecksum(parts, checksums.length > 0 ? checksums : [BECH32, BECH32M]),
  );
  const data = toSymbols({ ...parts, symbols: parts.symbols.subarray(0, -length) });
  return Object.freeze({
    stage: 'checksum',
    ...data,
    variant: name,
    toBytes: (): Bytes => toBytes({ ...parts, ...data }).bytes,
  });
}

/**
 * Validates everything but the checksum, for code that has to choose one. Each step returns a type of its own, so a
 * function can ask for text that has come far enough. Throws as `bech32.decode` does.
 *
 * @example
 * ```ts
 * import { parseBech32, segwit } from 'hardbytes/bech32';
 *
 * const checked = parseBech32('bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4').verify();
 * console.log(checked.variant, segwit.fromChecked(checked).version); // bech32 0
 * ```
 */
export function parseBech32(text: EncodedText, options?: Bech32DecodeOptions): UncheckedBech32 {
  const framing = toFraming(options);
  const source = asText(text);
  const data = explaining(source, () => withScratchScope(() => toSymbols(readParts(source, framing))));
  const parts = { ...data, start: data.prefix.length + 1 };
  return Object.freeze({
    stage: 'characters',
    ...data,
    verify: (...formats: Bech32[]): CheckedBech32 =>
      verify(
        parts,
        formats.map((format) => {
          const checksum = checksumOf(format);
          if (checksum === undefined)
            throw invalidArgument('verify takes bech32, bech32m or a result of createBech32');
          return checksum;
        }),
      ),
  });
}

/**
 * Decodes bech32 or bech32m, and says which it was. Throws as `bech32.decode` does.
 *
 * @example
 * ```ts
 * import { bech32m, detectBech32 } from 'hardbytes/bech32';
 *
 * detectBech32(bech32m.encode('a', Uint8Array.of(1))).variant; // 'bech32m'
 * ```
 */
export function detectBech32(
  text: EncodedText,
  options?: Bech32DecodeOptions,
): Bech32Bytes & { readonly variant: 'bech32' | 'bech32m' } {
  return readEither(asText(text), toFraming(options), (data, checksum) => {
    const { prefix, bytes } = toBytes(data);
    return { prefix, bytes, variant: checksum === BECH32 ? 'bech32' : 'bech32m' };
  });
}

/**
 * The prefix of `text` in lower case, to choose a decoder by. It checks neither the data nor the checksum.
 *
 * @example
 * ```ts
 * import { readPrefix } from 'hardbytes/bech32';
 *
 * readPrefix('NPUB1QYPQX'); // 'npub'
 * ```
 */
export function readPrefix(text: EncodedText, options?: Bech32DecodeOptions): string {
  const framing = toFraming(options);
  const source = asText(text);
  return explaining(source, () => readFrame(source, framing).prefix);
}
