// Whole texts to and from their data, in plain TypeScript and for any checksum. It is the one source of errors, and
// has no branch on, or index by, a symbol.

import { checkRoom } from '../../core/arguments.ts';
import { scratchBytes, withScratchScope } from '../../core/scratch.ts';
import { readAscii } from '../../engine/strings.ts';
import type { Checksum } from '../common/checksum.ts';
import { explained } from '../common/errors.ts';
import {
  type Framing,
  findChecksum,
  type Parts,
  readParts,
  type Text,
  withoutChecksum,
} from '../common/read.ts';
import { type Bech32Bytes, byteCount, checkPadding, NOT_BYTES, regroup, toBytes } from '../common/symbols.ts';
import { type Layout, scratchSymbols, writeText } from '../common/write.ts';

/** Is shown the data of a valid text, which lasts only for the call. It must not run a kernel. */
export type Take<T> = (data: Parts, checksum: Checksum) => T;

/** The work that a kernel or tables can take over. A writer is told the `length` of the text, which has been checked. */
export interface Transcoder {
  /** The text whose data is `symbols` and then `bytes`. */
  write(
    layout: Layout,
    symbols: Uint8Array | undefined,
    bytes: Uint8Array | undefined,
    length: number,
  ): string;
  writeInto(layout: Layout, bytes: Uint8Array, out: Uint8Array, length: number): void;
  /** Validates `text` against each of `checksums` in turn. */
  read<T>(checksums: readonly Checksum[], text: Text, framing: Framing, take: Take<T>): T;
  readBytes(checksum: Checksum, text: Text, framing: Framing): Bech32Bytes;
  readInto(layout: Layout, text: Uint8Array, out: Uint8Array): number;
}

function read<T>(checksums: readonly Checksum[], text: Text, framing: Framing, take: Take<T>): T {
  return withScratchScope(() => {
    let parts: Parts;
    let checksum: Checksum;
    try {
      parts = readParts(text, framing);
      checksum = findChecksum(parts, checksums);
    } catch (error) {
      throw explained(error, text);
    }
    return take(withoutChecksum(parts, checksum), checksum);
  });
}

export const portableTranscoder: Transcoder = {
  write: (layout, symbols, bytes, length) =>
    withScratchScope(() => {
      const out = scratchBytes(length);
      writeText(layout, bytes === undefined ? (symbols as Uint8Array) : scratchSymbols(bytes, symbols), out);
      return readAscii(out, 0, length);
    }),
  writeInto: (layout, bytes, out) => withScratchScope(() => writeText(layout, scratchSymbols(bytes), out)),
  read,
  readBytes: (checksum, text, framing) => read([checksum], text, framing, toBytes),
  readInto: (layout, text, out) =>
    read([layout.checksum], text, layout, ({ start, symbols }) => {
      checkPadding(symbols, 5, 8, start, NOT_BYTES);
      const count = byteCount(symbols.length);
      checkRoom(out, count);
      regroup(symbols, 5, 8, out, count);
      return count;
    }),
};
